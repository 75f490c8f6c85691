using Sastro.Core;
using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>minimize</c> or <c>maximize</c>, or else <c>goal</c>, which asks for the mean of <c>value</c>.</summary>
internal static class AimReader
{
    private static readonly string[] Keys = ["minimize", "maximize", "fit"];

    /// <summary>The value of <c>minimize</c>, <c>maximize</c> or <c>fit</c>, if the file has one.</summary>
    public static Node? Find(Node root) => Keys.Select(root.Find).OfType<Node>().ToArray() switch
    {
        [var first, var second, ..] => throw second.ErrorAtKey(
            $"\"{first.Key}\" is given too, on line {UserText.Number(first.Line)}. "
            + (root.Find("fit") is null
                ? "Keep one aim, and weigh the other in it, as in mean(cost) - 20*mean(served)."
                : "A fit is an aim of its own, so keep one of the two.")),
        var given => given.FirstOrDefault(),
    };

    public static StatedAim Read(Node root, InputModel inputs, IReadOnlyList<Output> outputs)
    {
        StatisticTable table = new(inputs.Scope, outputs);
        Goal? written = root.Find("goal")?.AsChoice<Goal>("goal");
        if (Find(root) is not { } text)
        {
            table.AddMean(new OutputRead(table.FindOutput(Output.Value.Name) ?? throw root.Missing(
                "minimize",
                $"it or \"maximize\" a formula of the simulator's outputs, "
                + $"such as \"mean({UserText.Brief(outputs[0].Name)})\"")));
            return new(
                written ?? Goal.Minimize, Aim.MeanValue with { Text = IsShort(outputs) ? null : "mean(value)" }, table, []);
        }

        Goal goal = root.Find("maximize") is null ? Goal.Minimize : Goal.Maximize;
        if (written is not null && written != goal)
        {
            throw root.Find("goal")!.Error($"\"{Words.Of(goal)}\" says otherwise. Remove \"goal\".");
        }

        Formula formula = FormulaReader.Read(text, inputs.Scope, table);
        Aim aim = new(table.Statistics, ExpressionWriter.Write(formula, inputs), UserText.Escape(text.Text));
        return new(goal, aim, table, [.. formula.Uses, .. table.Uses]) { Formula = formula };
    }

    /// <summary>Adds the file's constraints to an aim, however that was stated.</summary>
    public static StatedAim Constrain(Node root, InputModel inputs, StatedAim stated)
    {
        (Constraint[] constraints, Operand[] uses) = ConstraintReader.Read(root, inputs, stated.Table);
        Aim aim = stated.Aim with { Constraints = constraints, Confidence = ConstraintReader.Confidence(root) };
        if (stated.Table.Columns.Count == 0)
        {
            // Searches work on calls, so a formula that needs none is taken as its own mean.
            stated.Table.Add(StatisticKind.Mean, 0, stated.Formula!, "", null);
            aim = aim with { Formula = Expression.FirstStatistic };
        }

        return stated with
        {
            Aim = aim with { Statistics = stated.Table.Statistics },
            Uses = constraints.Length == 0 ? stated.Uses : [.. stated.Uses, .. uses, .. stated.Table.Uses],
        };
    }

    /// <summary>Refuses an aim that a preset of the paper cannot take.</summary>
    public static void CheckPreset(Node root, Aim aim, SolverSettings settings)
    {
        if (settings.Preset != Presets.Auto && !aim.IsOneMean && aim.Constraints.Length == 0)
        {
            throw Find(root)!.Error($"the preset {settings.Preset} takes only an aim that is one mean(…), with nothing "
                + "outside it. Use the preset auto, which is the default.");
        }
    }

    private static bool IsShort(IReadOnlyList<Output> outputs) => ReferenceEquals(outputs[0], Output.Value);
}
