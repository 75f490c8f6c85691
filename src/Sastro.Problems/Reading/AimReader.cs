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
        Expression expression = ExpressionWriter.Write(formula, inputs);
        if (table.Columns.Count == 0)
        {
            // Searches work on calls, so a formula that needs none is taken as its own mean.
            table.Add(StatisticKind.Mean, 0, formula, "", null);
            expression = Expression.FirstStatistic;
        }

        return new(goal, new(table.Statistics, expression, UserText.Escape(text.Text)), table, [.. formula.Uses, .. table.Uses]);
    }

    /// <summary>Refuses an aim that a preset of the paper cannot take.</summary>
    public static void CheckPreset(Node root, Aim aim, SolverSettings settings)
    {
        if (settings.Preset != Presets.Auto && !aim.IsOneMean)
        {
            throw Find(root)!.Error($"the preset {settings.Preset} takes only an aim that is one mean(…), with nothing "
                + "outside it. Use the preset auto, which is the default.");
        }
    }

    private static bool IsShort(IReadOnlyList<Output> outputs) => ReferenceEquals(outputs[0], Output.Value);
}
