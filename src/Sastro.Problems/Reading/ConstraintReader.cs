using Sastro.Core;
using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;
using static System.FormattableString;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>constraints</c> and <c>confidence</c>, and refuses those that no point can meet.</summary>
internal static class ConstraintReader
{
    public const int MostConstraints = 200;

    /// <summary>Their statistics go into the table.</summary>
    public static (Constraint[] Constraints, Operand[] Uses) Read(Node root, InputModel inputs, StatisticTable table)
    {
        Node[] entries = Entries(root);
        if (entries.Length > MostConstraints)
        {
            throw entries[MostConstraints].Error(
                $"a problem may have {UserText.Count(MostConstraints)} constraints. "
                + "Give limits on single variables as min and max.");
        }

        (List<Constraint> constraints, List<Operand> uses) = ([], []);
        foreach (Node entry in entries)
        {
            (Formula left, Relation relation, Formula right, int? quantile) =
                FormulaReader.ReadConstraint(entry, inputs.Scope, table);
            constraints.Add(new(
                UserText.Escape(entry.Text), ExpressionWriter.Write(left, inputs), relation,
                    ExpressionWriter.Write(right, inputs), quantile));
            uses.AddRange([.. left.Uses, .. right.Uses]);
            if (constraints[^1] is { IsRandom: true, Relation: Relation.Equal })
            {
                throw entry.Error($"{UserText.Quote(entry.Text)} asks a statistic to equal a value, which no sample can show. "
                    + "Give it a range, as two constraints with >= and <=, or calibrate to it with \"fit\".");
            }
        }

        CheckRanges(entries, constraints, table.Statistics);
        return ([.. constraints], [.. uses]);
    }

    public static double Confidence(Node root) =>
        root.Find("confidence")?.AsNumber(share => share is >= 0.5 and <= 0.9999, "from 0.5 to 0.9999, such as 0.95")
        ?? Aim.DefaultConfidence;

    /// <summary>The plan with a start that meets the known constraints, and a note if it had to be moved.</summary>
    public static (SearchPlan Plan, string[] Notes) Admit(Node root, SearchPlan plan)
    {
        Variable? discrete = plan.Variables.FirstOrDefault(variable => variable.IsDiscrete);
        if (plan.Aim.Constraints.Length == 0 && discrete is null)
        {
            return (plan, []);
        }

        Node place = plan.Aim.Constraints.Length > 0 ? root.Find("constraints")! : root.Find("variables")!;
        if (plan.Settings.Preset != Presets.Auto)
        {
            string what = plan.Aim.Constraints is [var first, ..] ? $"constraints, such as {UserText.Quote(first.Text)}"
                : $"discrete variables, such as {UserText.Quote(discrete!.Name)}";
            throw place.ErrorAtKey(
                $"the preset {plan.Settings.Preset} cannot take {what}. Use the preset auto, which is the default.");
        }

        if (plan.Variables.Count(variable => !variable.IsFixed) > Searches.MostLimitedVariables)
        {
            throw place.ErrorAtKey(
                $"with constraints or discrete variables, up to {UserText.Count(Searches.MostLimitedVariables)} "
                + "variables may be free. Hold some fixed, by giving them an equal min and max.");
        }

        double[] start = AllowedStart.Find(plan) ?? throw Contradiction(root, plan);
        string[] moved =
        [
            .. from each in plan.Variables.Zip(start)
               where Math.Abs(each.Second - each.First.Start) > 1e-9 * Math.Abs(each.First.Start)
                   || (each.First.IsDiscrete && each.Second != each.First.Start)
               select $"{UserText.Brief(each.First.Name)} = "
                   + (each.First.IsDiscrete ? ExactDoubleConverter.Format(each.Second) : Invariant($"{each.Second:G6}")),
        ];
        string[] broken = [.. plan.Aim.Constraints.Where(each => !each.IsRandom && each.Breach(plan.Start()) > 0)
            .Select(each => UserText.Quote(each.Text))];
        return (
            plan with { Variables = [.. plan.Variables.Zip(start, MovedTo)] },
            moved.Length == 0 ? [] : [$"the start breaks {UserText.List(broken)}, so it is moved to {UserText.List(moved)}."]);
    }

    /// <summary>A start also tells the scale, which a move to all but zero must not change.</summary>
    public static Variable MovedTo(Variable variable, double start) =>
        start == variable.Start || variable is { Log: true } or { Min: not null, Max: not null }
            || Math.Abs(start) > SearchBox.ScaleOf(variable)
            ? variable with { Start = start }
            : variable with { Start = start, Scale = SearchBox.ScaleOf(variable) };

    private static Node[] Entries(Node root) => [.. root.Find("constraints")?.AsList() ?? []];

    private static BadInputException Contradiction(Node root, SearchPlan plan)
    {
        Constraint[] conflict = AllowedStart.Conflict(plan);
        string names = UserText.List([.. conflict.Select(constraint => UserText.Quote(constraint.Text))]);
        bool isCertain = conflict.All(constraint => constraint.Excess.IsLinear()) && !plan.Variables.Any(each => each.IsDiscrete);
        string within = plan.Variables.Any(each => each.IsDiscrete) ? "on the variables' grids" : "within the variables' bounds";
        return Entries(root)[Array.IndexOf(plan.Aim.Constraints, conflict[^1])].Error(
            $"no point {within} {(isCertain ? "meets" : "was found that meets")} "
            + $"{names}{(conflict.Length > 1 ? " together" : "")}. "
            + $"Ease a constraint or a bound{(isCertain ? "" : ", or give a start that meets them")}.");
    }

    /// <summary>Limits on one formula of statistics that leave it no value, as a floor above a ceiling does.</summary>
    private static void CheckRanges(Node[] entries, List<Constraint> constraints, Statistic[] statistics)
    {
        static bool IsNumber(Expression side) => side.Terms is [{ Operation: Operation.Constant }];
        var limits =
            from each in constraints.Zip(entries)
            where each.First.IsRandom && (IsNumber(each.First.Left) || IsNumber(each.First.Right))
            let isPlain = IsNumber(each.First.Right)
            select (Entry: each.Second, Formula: isPlain ? each.First.Left : each.First.Right,
                Limit: (isPlain ? each.First.Right : each.First.Left).Terms[0].Value,
                    IsCeiling: each.First.Relation == Relation.AtMost == isPlain);
        foreach ((Node entry, Expression formula, double limit, bool isCeiling) in limits)
        {
            StatisticKind? kind = formula.Terms is [{ Operation: Operation.Statistic } only] ? statistics[only.First].Kind : null;
            if (isCeiling ? limit < 0 && kind is StatisticKind.Prob or StatisticKind.Sd or StatisticKind.Variance
                : limit > 1 && kind == StatisticKind.Prob)
            {
                throw entry.Error($"{UserText.Quote(entry.Text)} can never be met. "
                    + (kind == StatisticKind.Prob ? "A probability lies from 0 to 1, so write 80% as 0.8."
                        : "A spread is never negative."));
            }

            // It would always hold, and the user who meant a percentage would get an answer with no limit at all.
            if (isCeiling && limit > 1 && kind == StatisticKind.Prob)
            {
                throw entry.Error(
                    $"{UserText.Quote(entry.Text)} limits nothing. A probability lies from 0 to 1, so write 5% as 0.05.");
            }

            if (isCeiling && limits.FirstOrDefault(other =>
                !other.IsCeiling && other.Limit >= limit && other.Formula.Terms.SequenceEqual(formula.Terms)).Entry is { } floor)
            {
                throw entry.Error(
                    $"{UserText.Quote(floor.Text)} and {UserText.Quote(entry.Text)} leave no room between them. Ease one.");
            }
        }
    }
}
