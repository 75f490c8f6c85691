using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Reports;
using Sastro.Reports.Pages;
using Sastro.Reports.Studies;

namespace Sastro.Integration.Tests.Studies;

public class ConstrainedPageTests
{
    private static readonly Variable[] Variables = [new("n", 1234567891, 0, 2e9) { Step = 1 }];
    private static readonly RunResult Run = Made.Result(Variables, 1, _ => 1) with { Feasible = true, Discrete = ["n"] };

    [Theory]
    [InlineData("prob(a == 1) <= 0.05", 0.045, 20, null, "easing it by 0.001 would gain about 0.02")]
    [InlineData("a + b <= 200", 200, 0.5, null, "easing it by 1 would gain about 0.5")]
    [InlineData("a - b <= 0", 1e-17, 3, null, "easing it by 1 would gain about 3")]
    [InlineData("a + b == 1", 1, -20, null, "lowering its right side by 0.01 would gain about 0.2")]
    [InlineData("a + b <= 13", 13, 1.5, 2.0, "easing it by about 2 would let in a better point, and gain about 3")]
    public void A_price_is_told_for_an_easing_that_suits_the_limit(
        string text, double value, double price, double? least, string words)
    {
        ConstraintResult constraint = new() { Formula = text, Value = value, Price = price, LeastEasing = least };
        Assert.Equal(words, ConstraintText.Easing(Run, constraint));
        Assert.Null(ConstraintText.Easing(Run with { Feasible = false }, constraint));
    }

    [Fact]
    public void A_page_shows_constraints_as_text_and_grid_values_in_full()
    {
        ConstraintResult close = new() { Formula = "mean([<b>]) <= 5", Value = 4.9, Low = 4.7, High = 5.1, Price = 2 };
        string page = RunPage.Of(Run with { Constraints = [close], Warnings = ["diet.json: it is moved."] }, Variables);
        Assert.DoesNotContain("<b>", page);
        Assert.All(
            ["The answer", "1234567892", "0 to 2000000000, whole numbers", "interval spans the limit", "mean([<b>]) <= 5 binds",
                "diet.json"],
            words => Assert.Contains(words, WebUtility.HtmlDecode(page)));
    }

    [Fact]
    public void A_page_explains_a_loss_on_a_start_that_is_not_allowed_and_gives_a_count_no_interval()
    {
        ConstraintResult met = new() { Formula = "mean(a) <= 5", Value = 4, Low = 3.5, High = 4.5, Holds = true };
        string page =
            RunPage.Of(Run with { Constraints = [met], Estimate = new(19, 19, 19, 200, 0), Gain = new(-4, -4, -4) }, Variables);
        Assert.Contains("Gain on the start: -4; the start does not meet the constraints.", page);
        Assert.DoesNotContain("19 to 19", page);
    }

    [Fact]
    public void A_page_gives_no_headline_to_a_point_that_is_not_allowed()
    {
        string page = RunPage.Of(Run with { Feasible = false, Gain = new(1, 1, 1) }, Variables);
        Assert.Contains("<h2>No feasible point was found</h2>", page);
        Assert.All(["The answer", "class=\"headline\"", "Gain on the start"], words => Assert.DoesNotContain(words, page));
    }

    [Fact]
    public void The_JSON_of_an_earlier_release_reads_as_a_result_without_constraints()
    {
        JsonObject json = JsonSerializer.SerializeToNode(Run, ResultJson.Default.RunResult).AsObject();
        Assert.All(["constraints", "feasible", "discrete"], key => Assert.True(json.Remove(key)));
        RunResult read = json.Deserialize(ResultJson.Default.RunResult);
        Assert.Empty(read.Constraints);
        Assert.Contains("The answer", RunPage.Of(read, Variables));
    }

    [Theory]
    [InlineData("minimize", 1)]
    [InlineData("maximize", -1)]
    public void In_a_study_an_answer_that_is_not_allowed_never_ranks_above_one_that_is(string goal, int sign)
    {
        StudyProblem problem = Made.Problem(goal, sign, null) with { Constraints = ["mean(a) <= 0"] };
        Score start = new(0, sign, Feasible: false);
        StudyRun honest = Made.Run(problem, "honest") with
        {
            Value = 10 * sign,
            Feasible = true,
            Progress = [start, new(300, 20 * sign), new(600, 10 * sign)],
        };
        StudyRun cheap = Made.Run(problem, "cheap") with
        {
            Value = null,
            Feasible = false,
            Progress = [start, new(100, 2 * sign, Feasible: false)],
        };

        Study study = StudyAnalysis.Of([problem], [cheap, honest], [0.1]);
        (SolverSummary refused, SolverSummary allowed) = (study.Problems[0].Results[0], study.Problems[0].Results[1]);
        Assert.Equal(10 * sign, study.Problems[0].Best);
        Assert.Equal((0, 1, null, null), (refused.Failed, refused.Infeasible, refused.MedianGap, refused.MeanValue));
        Assert.Equal(0, allowed.MedianGap.Value);
        Assert.Equal(20 * sign, allowed.Curve[0].Mean);
        Assert.Equal(0, study.Profiles[0].Solved.Max());
        Assert.Equal(60, study.Profiles[1].Solved.ToList().IndexOf(1));
        Assert.Contains("1 of 2 runs gave no answer that is allowed", Assert.Single(study.Warnings));
        Assert.Contains(",1000,,,false,", StudyCsv.Of(study));
        Assert.Contains("Not allowed", StudyPage.Of(study));
    }
}
