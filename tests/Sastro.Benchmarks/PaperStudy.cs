using System.Text.Json.Nodes;

namespace Sastro.Benchmarks;

/// <summary>The command of docs/experiments.md against one run of the portfolio. Each starts on an empty store.</summary>
internal static class PaperStudy
{
    private static readonly string[] Baselines = ["astro-df-c", "astro-df-b", "tro-df"];

    public static async Task MeasureAsync(Scoreboard board)
    {
        string[] command =
        [
            "compare", .. Directory.GetFiles(Workplace.Example("paper"), "*.json").Order(),
            "--solvers", $"sastro-df,sastro-df-3,{string.Join(',', Baselines)}", "--repeats", "20",
            "--out", "paper.html", "--plots", "plots", "--json",
        ];
        List<Measured> runs = [];
        List<Measured> studies = [];
        for (int repeat = 0; repeat < 3; repeat++)
        {
            using Workplace alone = new(), together = new();
            runs.Add(await Measured.RunAsync(alone, "run", Workplace.Example("portfolio.json")));
            studies.Add(await Measured.RunAsync(together, command));
        }

        double oneRun = Scoreboard.Median(runs.Select(run => run.Seconds));
        double wholeStudy = Scoreboard.Median(studies.Select(study => study.Seconds));
        Scoreboard.Note("seconds for one run of the portfolio", oneRun);
        board.AtMost("the paper's study of 500 runs, over that", wholeStudy / oneRun, 10);
        Scoreboard.Note("its peak memory, MB", studies.Max(study => study.PeakMegabytes));
        foreach (JsonNode problem in studies[0].Outcome.Json["problems"].AsArray())
        {
            var gaps = problem["results"].AsArray()
                .ToDictionary(each => (string)each["solver"], each => (double)each["medianGap"]["value"]);
            string what = $"{(string)problem["name"]}: median gap of sastro-df over the best baseline's";
            double ratio = gaps["sastro-df"] / Baselines.Min(baseline => gaps[baseline]);

            // The noise of ex2 vanishes at its optimum, where a fixed sample is best. It has no target.
            if ((string)problem["name"] == "ex2")
            {
                Scoreboard.Note(what, ratio);
            }
            else
            {
                board.AtMost(what, ratio, 1 / 3.0);
            }
        }
    }
}
