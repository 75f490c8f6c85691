namespace Sastro.Reports.Pages;

/// <summary>The part of a run's page that sets the other optima of a global search beside the answer.</summary>
internal static class OptimaSection
{
    public static bool HasContents(RunResult run) => run.Alternatives is [_, ..] || OptimaText.Verdict(run) is not null;

    public static void Write(Page page, RunResult run)
    {
        page.Heading("Other optima");
        if (OptimaText.Verdict(run) is { } verdict)
        {
            page.Paragraph($"{char.ToUpperInvariant(verdict[0])}{verdict[1..]}.");
        }

        if (run.Alternatives is not [_, ..] others)
        {
            return;
        }

        page.Aside("These lost the comparison on fresh draws; the best comes first. Their places and values are rougher than "
            + "the answer's.");
        string[][] rows =
        [
            Row("The answer", run.Estimate?.Mean ?? run.Value, run.Solution),
            .. others.Select((other, i) => Row($"Other {Figures.Count(i + 1)}", other.Value, other.Solution)),
        ];
        page.LongTable(["Optimum", "Objective", .. run.Solution.Keys], rows, "more row");

        string[] Row(string label, double? value, IReadOnlyDictionary<string, double> point) =>
        [
            label, Figures.Number(value),
            .. run.Solution.Keys.Select(name => Figures.Setting(point[name], run.Discrete.Contains(name), OptimaText.Digits)),
        ];
    }
}
