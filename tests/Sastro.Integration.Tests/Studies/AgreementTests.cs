using System.Text.Json.Nodes;
using Sastro.Core.Solving;
using Sastro.Reports.Pages;
using Sastro.Reports.Studies;

namespace Sastro.Integration.Tests.Studies;

public class AgreementTests
{
    private static readonly Variable Bounded = new("x", 5, 0, 10);

    [Fact]
    public void Seeds_at_two_optima_do_not_agree_and_a_failed_one_is_not_counted()
    {
        Study study = Of(Bounded, ("one", [2.01, 2.123, 1.95, double.NaN]), ("two", [2, 8, 8.1, 2.1]));

        JsonNode results = JsonNode.Parse(study.ToJson())["problems"][0]["results"];
        Assert.Equal(
            """{"answers":3,"agreeing":3,"differing":[],"solution":{"x":{"median":2.01,"low":1.95,"high":2.123}},"agree":true}""",
            results[0]["agreement"].ToJsonString());
        Assert.Equal((false, 2), ((bool)results[1]["agreement"]["agree"], (int)results[1]["agreement"]["agreeing"]));
        Assert.All(
            ["With one, the seeds agree", "With two, the seeds do not agree: they differ in x.", "2 of 4", "2.01 (1.95 to 2.12)",
                "2.10 (2.00 to 8.10)"],
            words => Assert.Contains(words, StudyPage.Of(study)));
    }

    [Fact]
    public void Closeness_goes_by_ratios_for_a_log_variable_and_ignores_bounds_that_stand_for_none()
    {
        Variable log = new("x", 1e-3, 1e-9, 1) { Log = true };
        Assert.False(AgreementOf(log, 1e-8, 1e-6).Agree);
        Assert.True(AgreementOf(log, 0.5, 0.7).Agree);
        Assert.False(AgreementOf(new("x", 1, -1e20, 1e20), 1, 5).Agree);
    }

    [Fact]
    public void One_answer_agrees_with_nothing_and_none_has_no_table()
    {
        Assert.Null(AgreementOf(Bounded, 3, double.NaN).Agree);
        Assert.Empty(AgreementText.Table(Of(Bounded, ("a", [double.NaN])).Problems[0]));
    }

    [Fact]
    public void A_discrete_variables_median_is_on_its_grid() =>
        Assert.Equal(["x", "5 (5 to 6)"], AgreementText.Table(Of(Bounded with { Step = 1 }, ("a", [5, 6])).Problems[0])[1]);

    [Theory]
    [InlineData(0.0123, "0.012", "25.000")]
    [InlineData(1.23e-7, "1.2e-7", "2.5e+1")]
    public void All_gaps_of_a_study_have_one_format(double small, string first, string second) =>
        Assert.Equal(["p", first, second], StudyText.MedianGaps(Of(Bounded, ("a", [small]), ("b", [25])))[1]);

    private static Agreement AgreementOf(Variable variable, params double[] ends) =>
        Of(variable, ("a", ends)).Problems[0].Results[0].Agreement;

    /// <summary>Each run scores where it ends. One that ends at NaN has failed.</summary>
    private static Study Of(Variable variable, params (string Solver, double[] Ends)[] solvers)
    {
        StudyProblem problem = Made.Problem("minimize", 100, 0) with { Variables = [variable] };
        IEnumerable<StudyRun> runs =
            from solver in solvers
            from end in solver.Ends
            select double.IsNaN(end) ? Made.Failed(problem, solver.Solver)
                : Made.Run(problem, solver.Solver, new Score(10, end)) with { Solution = new Dictionary<string, double> { ["x"] = end } };
        return StudyAnalysis.Of([problem], [.. runs], [0.1]);
    }
}
