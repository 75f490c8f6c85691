using Sastro.Core.Aims;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests.Constraints;

public class ConstraintReadingTests
{
    private const string Plane = "'variables': [{'name': 'x', 'start': 1, 'min': 0, 'max': 10}, "
        + "{'name': 'y', 'start': 1, 'min': 0, 'max': 10}], "
        + "'inputs': [{'name': 'z', 'distribution': 'uniform', 'min': 0, 'max': 1}], 'minimize': 'mean(x + y + z)'";

    [Theory]
    [InlineData("'x + y <= 3', 'y <= 9', 'x + y >= 5'", "meets \"x + y <= 3\", \"x + y >= 5\" together")]
    [InlineData("'x + y >= 21'", "no point within the variables' bounds meets \"x + y >= 21\"")]
    [InlineData("'x^2 + y^2 <= -1'", "was found that meets")]
    [InlineData("'1 >= 2'", "\"1 >= 2\"")]
    [InlineData("'mean(z*x) == 1'", "asks a statistic to equal")]
    [InlineData("'x < 3'", "Write <=")]
    [InlineData("'x > 3'", "Write >=")]
    [InlineData("'x != 3'", "expected <=, >= or ==")]
    [InlineData("'x + y'", "expected <=, >= or ==")]
    [InlineData("'x = 3'", "==")]
    [InlineData("'1 <= x <= 3'", "List each on its own")]
    [InlineData("'x <= 3 and y <= 3'", "List each on its own")]
    [InlineData("'x <= 3 or y <= 3'", "min(a, b)")]
    [InlineData("'x*z <= 3'", "mean(")]
    [InlineData("'x + w <= 3'", "\"w\"")]
    [InlineData("'prob(z < x) >= 80'", "write 80% as 0.8")]
    [InlineData("'prob(z > x) <= 5'", "write 5% as 0.05")]
    [InlineData("'prob(z > x) <= 5%'", "0.05 for 5%")]
    [InlineData("'sd(z*x) <= -1'", "never negative")]
    [InlineData("'mean(z*x) <= 1', 'mean(z*x) >= 2'", "leave no room")]
    [InlineData("3", "text")]
    public void A_bad_constraint_is_refused_with_its_place_and_the_mend(string constraints, string expected)
    {
        string refusal = Files.Refusal(With(constraints));
        Assert.Contains("constraints[", refusal);
        Assert.Contains(expected, refusal);
    }

    [Fact]
    public void Too_many_constraints_or_free_variables_are_refused()
    {
        Assert.Contains("may have 200 constraints", Files.Refusal(With(string.Join(", ", Enumerable.Repeat("'x <= 5'", 201)))));
        string variables = string.Join(", ", Enumerable.Range(0, 101).Select(i => $"{{'name': 'v{i}', 'start': 1}}"));
        Assert.Contains(
            "up to 100 variables", Files.Refusal($"'variables': [{variables}], 'minimize': 'v0^2', 'constraints': ['v1 <= 2']"));
    }

    [Theory]
    [InlineData("'x <= 5'")]
    [InlineData("'mean(x*z) <= 5'")]
    public void A_preset_of_the_paper_refuses_constraints_and_names_auto(string constraint)
    {
        string refusal = Files.Refusal(With(constraint), new(Solver: "tro-df"));
        Assert.Contains($"cannot take constraints, such as {constraint.Replace('\'', '"')}", refusal);
        Assert.Contains("auto", refusal);
    }

    [Theory]
    [InlineData("0.4")]
    [InlineData("1")]
    [InlineData("95")]
    public void Confidence_is_a_probability(string confidence) =>
        Assert.Contains("from 0.5 to 0.9999", Files.Refusal($"{With("'mean(x*z) <= 1'")}, 'confidence': {confidence}"));

    [Theory]
    [InlineData("x + y >= 6", 3, 3)]
    [InlineData("x - y == 4", 4, 0)]
    public void A_start_that_breaks_a_known_constraint_moves_to_the_nearest_point_with_a_note(
        string constraint, double x, double y)
    {
        Problem problem = Files.Parse(With($"'{constraint}'"));
        double[] start = problem.Plan.Start();
        Assert.Equal(x, start[0], 1e-3);
        Assert.Equal(y, start[1], 1e-3);
        Assert.Equal(0, problem.Plan.Aim.Constraints[0].Breach(start));
        Assert.Contains($"the start breaks \"{constraint}\", so it is moved to x = ", Assert.Single(problem.Warnings));
    }

    [Fact]
    public void A_start_that_breaks_a_curved_constraint_moves_to_an_allowed_point_nearby()
    {
        double[] start = Files.Parse(With("'x*y >= 4'")).Plan.Start();
        Assert.All(start, value => Assert.InRange(value, 2, 3));
    }

    [Fact]
    public void A_start_that_is_allowed_or_breaks_only_a_random_constraint_stays()
    {
        Problem problem = Files.Parse(With("'x + y <= 2', 'mean(x*z) >= 0.9'"));
        Assert.Equal([1, 1], problem.Plan.Start());
        Assert.Empty(problem.Warnings);
        Assert.Equal([false, true], problem.Plan.Aim.Constraints.Select(constraint => constraint.IsRandom));
    }

    /// <summary>With z uniform, each of these says that x is at least 0.8, or at most 0.2.</summary>
    [Theory]
    [InlineData("prob(z > x) <= 0.2", 0.81, 0.79)]
    [InlineData("prob(z < x) >= 0.8", 0.81, 0.79)]
    [InlineData("prob(z <= x) <= 0.2", 0.19, 0.21)]
    [InlineData("prob(z >= x) >= 0.8", 0.19, 0.21)]
    [InlineData("0.2 >= prob(max(z, 0) > x)", 0.81, 0.79)]
    public void A_chance_constraint_has_a_quantile_that_is_at_most_zero_where_it_holds(string text, double holds, double fails)
    {
        Problem problem = Files.Parse(With($"'{text}'"));
        Statistic quantile = problem.Plan.Aim.Statistics[problem.Plan.Aim.Constraints[0].Quantile!.Value];
        Assert.Equal((StatisticKind.Quantile, null), (quantile.Kind, quantile.Text));
        Assert.Equal(-0.01, QuantileAt(holds), 0.008);
        Assert.Equal(0.01, QuantileAt(fails), 0.008);

        double QuantileAt(double x)
        {
            SearchPlan plan = problem.Plan with
            {
                Variables = [problem.Plan.Variables[0] with { Start = x }, problem.Plan.Variables[1]],
                EstimateOnly = true,
                Budget = 60_000,
                Validation = 60_000,
            };
            return InProcessDriver.Run(plan, problem.CreateEvaluator).State.Findings!
                .Statistics[plan.Aim.Constraints[0].Quantile!.Value].Mean;
        }
    }

    [Theory]
    [InlineData("prob(z > x and z < y) <= 0.2")]
    [InlineData("prob(z > x) <= y/10")]
    [InlineData("2*prob(z > x) <= 0.2")]
    public void Any_other_limit_on_a_probability_has_none(string text) =>
        Assert.Null(Files.Parse(With($"'{text}'")).Plan.Aim.Constraints[0].Quantile);

    private static string With(string constraints) => $"{Plane}, 'constraints': [{constraints}]";
}
