using System.Net;
using System.Text.RegularExpressions;
using Sastro.Cli.Output;
using Sastro.Core.Solving;
using Sastro.Reports;
using Sastro.Reports.Pages;

namespace Sastro.Integration.Tests.Studies;

/// <summary>The terminal and the page answer a reader's questions in the same order.</summary>
public class ResultOrderTests
{
    private static readonly Variable[] Variables = [new("idle", 1), new("weak", 1), new("strong", 1), new("held", 7, 7, 7)];

    private static readonly RunResult Run = Made.Result(Variables, 4, k => k) with
    {
        StopReason = StopReason.Budget,
        Message = "the budget ended the search",
        Aim = "mean(cost) + sd(cost)",
        Gain = new(12.345, 11.1, 13.6),
        Statistics = new Dictionary<string, Interval> { ["sd(cost)"] = new(2, 1, 3) },
        Constraints = [new() { Formula = "weak <= 5", Value = 5, Low = 5, High = 5, Holds = true }],
        Settled = false,
        Advice = ["sastro resume run --budget 4000 # it still gains", "sastro report run # to see it"],
        Variables = new Dictionary<string, VariableResult>
        {
            ["idle"] = new() { Effect = 1e-17, Matters = false },
            ["weak"] = new() { Effect = 0.123, AtBound = true, Matters = true, Slice = [new(4, 0.123), new(5, 0)] },
            ["strong"] = new()
            {
                Effect = 45.6,
                Low = 6.512,
                High = 7.234,
                Matters = true,
                TradesWith = ["weak"],
                Slice = [new(6, -3), new(7, 0), new(8, 45.6)],
            },
            ["held"] = new(),
        },
    };

    [Fact]
    public void The_terminal_gives_the_answer_then_limits_effects_outputs_advice_and_the_search()
    {
        string text = ResultText.Describe(Run);
        Assert.Equal(
            ["Run", "Not", "solution", "minimize", "estimate", "gain", "constraints", "what", "statistics", "next", "ended",
                "calls",
                "solver"],
            text.Split('\n').Select(line => line.Split(' ')[0]).Where(label => label.Length > 0));
        Assert.Matches(
            @"strong +46 +8.0 +6.51 to 7.23 +trades off with weak\n +weak +0.12 +4.0 +- +at a bound\n +idle +0 .*does not matter\n\n",
            text);
        Assert.Contains("12.3, 95% interval 11.1 to 13.6", text);
        Assert.Matches(@"next +# it still gains\n +sastro resume run --budget 4000\n", text);
    }

    [Fact]
    public void The_page_has_that_order_and_calls_its_slices_modelled()
    {
        string page = WebUtility.HtmlDecode(RunPage.Of(Run, Variables));
        Assert.Equal(
            ["The answer", "Constraints", "What matters", "At the solution", "What to do next", "The search", "The run",
                "Inside the solver"],
            page.Split("<h2>").Skip(1).Select(part => part.Split('<')[0]));
        Assert.All(
            ["modelled, not measured", "ignore the constraints", "It still gains:", "<pre>sastro resume run --budget 4000</pre>"],
            words => Assert.Contains(words, page));
        Assert.DoesNotContain("sastro report", page);
    }

    [Fact]
    public void A_result_that_knows_nothing_of_its_variables_leaves_those_parts_out()
    {
        RunResult[] bare =
        [
            Run with { Variables = null, Settled = null, Advice = [] },
            Run with { Variables = Variables.ToDictionary(each => each.Name, _ => new VariableResult()), Advice = [] },
        ];
        Assert.All(bare, run => Assert.DoesNotMatch(
            new Regex("what matters|(?m:^next)|do next", RegexOptions.IgnoreCase),
            ResultText.Describe(run) + RunPage.Of(run, Variables)));
    }

    [Fact]
    public void Each_way_of_ending_has_its_own_sentence_and_an_unfinished_run_has_none()
    {
        RunResult[] runs =
        [
            Run, Run with { Settled = true }, Run with { Settled = null }, Run with { StopReason = StopReason.Time },
            Run with { StopReason = StopReason.Converged }, Run with { StopReason = StopReason.Converged, Settled = null },
            Run with { StopReason = StopReason.Flat }, Run with { Feasible = false, Settled = true },
        ];
        Assert.Distinct(runs.Select(run => ResultText.Describe(run).Split('\n')[1]));
        Assert.StartsWith("Settled", FindingsText.Verdict(runs[1]));
        Assert.Equal(
            "It broke", ResultText.Describe(Run with { Status = RunStatus.Failed, Message = "it broke" }).Split('\n')[1]);
    }

    [Fact]
    public void A_warning_that_there_is_no_gain_comes_before_the_answer()
    {
        RunResult run = Run with { Warnings = ["The solution is no better than the start."], Settled = true };
        Assert.StartsWith("warning: The solution is no better", ResultText.Describe(run));
        Assert.Matches("(?s)no better than the start.*class=\"headline\"", RunPage.Of(run, Variables));
    }

    [Theory]
    [InlineData("sastro resume a # why # not", "sastro resume a", "why # not")]
    [InlineData(@"sastro run 'it'\''s # 1.json' # why", @"sastro run 'it'\''s # 1.json'", "why")]
    [InlineData("sastro resume a", "sastro resume a", null)]
    public void Advice_is_split_where_the_shell_would_start_its_comment(string advice, string command, string? reason) =>
        Assert.Equal((command, reason), FindingsText.Split(advice));

    [Fact]
    public async Task The_spread_of_an_output_is_that_of_the_final_estimates_calls()
    {
        Needs.Programs("python3");
        using Workplace place = new();
        place.Write("sim.py", """
            import json, sys
            for line in sys.stdin:
                call = json.loads(line)
                outputs = {"path": [1, 2], "cost": (call["variables"]["x"] - 1) ** 2 + call["inputs"]["u"]}
                print(json.dumps({"id": call["id"], "outputs": outputs}), flush=True)
            """);
        string file = place.Write("run.json", """
            {
              "variables": [{"name": "x", "start": 9}], "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}],
              "simulator": {"command": ["python3", "sim.py"], "outputs": ["path", "cost"]}, "minimize": "mean(cost)",
              "budget": 400, "validation": 100
            }
            """);
        await place.JsonAsync("run", file, "--id", "a");
        using var store = Sastro.Storage.Store.Open(place.StoreFolder);
        RunResult run = await new Client.RunArchive(store).ResultAsync("a");

        (string name, double[] values) =
            Assert.Single(await FinalCalls.ReadAsync(store.Runs, (await store.Runs.ReadAsync("a")).Record, run));
        Assert.Equal(("cost", run.Estimate.Calls), (name, values.Length));
        Assert.Equal(run.Outputs["cost"].Mean, values.Average(), 1e-9);
    }
}
