using Sastro.Core.Solving;
using Sastro.Reports.Plots;
using static Sastro.Reports.Figures;

namespace Sastro.Reports.Pages;

/// <summary>The part of a run's page that ranks the variables, and plots the modelled aim along each.</summary>
internal static class MattersSection
{
    private const int MostPlots = 12;

    public static bool HasContents(RunResult run) => FindingsText.Ranked(run).Length > 0;

    public static void Write(Page page, RunResult run, IReadOnlyList<Variable> variables)
    {
        page.Heading("What matters");
        KeyValuePair<string, VariableResult>[] ranked = FindingsText.Ranked(run);
        string[][] table = FindingsText.Table(run);
        page.LongTable(
            table[0], table[1..], "more variable", table[0][^1] == FindingsText.NotesHeader ? TableLook.Notes : TableLook.Plain);
        string?[] legend =
        [
            ranked.Any(each => each.Value.Effect is not null)
                ? "The effect is how much worse the aim gets when that variable alone is moved to the value shown, a step of one scale." : null,
            ranked.Any(each => each.Value.Low is not null) ? "A range holds the true optimum about 95 times in 100." : null,
            ranked.Any(each => each.Value.TradesWith.Count > 0)
                ? "Variables that trade off can make up for each other, so only a mix of them is well known." : null,
        ];
        if (string.Join(' ', legend.OfType<string>()) is [_, ..] text)
        {
            page.Aside(text);
        }

        Slices(page, run, variables, [.. ranked.Where(each => each.Value.Slice.Count > 1)]);
    }

    private static void Slices(
        Page page, RunResult run, IReadOnlyList<Variable> variables, KeyValuePair<string, VariableResult>[] sliced)
    {
        if (sliced.Length == 0)
        {
            return;
        }

        KeyValuePair<string, VariableResult>[] shown = [.. sliced.Take(MostPlots)];

        // One axis for all, or a variable that does not matter would look as steep as the one that matters most.
        var losses = Scale.Fit(shown.SelectMany(each => each.Value.Slice).Select(point => point.Loss).Append(0), mayBeLog: false);
        page.Tiles(() => Array.ForEach(shown, each => page.Figure(
            each.Key, ChartOf(variables.First(variable => variable.Name == each.Key), each.Value, run.Solution[each.Key], losses))));
        string?[] legend =
        [
            "These curves are modelled, not measured, and are rough far from the solution.",
            "They show how much worse the aim is when one variable moves and the others stay.",
            shown.Any(each => each.Value.Low < each.Value.High)
                ? "The dot is the solution, and the shade is the range of the optimum." : "The dot is the solution.",
            run.Constraints.Count > 0 ? "The curves ignore the constraints: where one falls below 0, a limit holds the answer back."
                : null,
            sliced.Length > MostPlots ? $"Only the {Count(MostPlots)} of {Count(sliced.Length)} that matter most are plotted."
                : null,
        ];
        page.Aside(string.Join(' ', legend.OfType<string>()));
    }

    private static Chart ChartOf(Variable variable, VariableResult found, double solution, Scale losses)
    {
        Line[] lines =
        [
            new(null, [.. found.Slice.Select(point => new Mark(point.At, point.Loss))]) { IsSmooth = !variable.IsDiscrete },
            new(null, [new(solution, 0)]) { IsDots = true, DotSize = 4.5 },
        ];
        IEnumerable<double> along = lines.SelectMany(line => line.Marks).Select(mark => mark.X);
        return new Chart("value", "modelled loss", lines)
        {
            X = Scale.Fit(along, mayBeLog: variable.Log),
            Y = losses,
            Shaded = found is { Low: { } low, High: { } high } && low < high ? (low, high) : null,
        }.AsTile();
    }
}
