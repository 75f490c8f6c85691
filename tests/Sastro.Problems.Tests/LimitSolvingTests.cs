using MathNet.Numerics.Distributions;
using Sastro.Core.Solving;

namespace Sastro.Problems.Tests;

/// <summary>Problems with constraints and grids whose optima are known in closed form.</summary>
public class LimitSolvingTests
{
    private const string Demands =
        """
        "inputs": [{"name": "A", "distribution": "normal", "mean": 10, "sd": 2},
          {"name": "B", "distribution": "normal", "mean": 10, "sd": 2}]
        """;

    /// <summary>Problem 71 of Hock and Schittkowski (1981), whose first multiplier is 0.5523.</summary>
    [Theory]
    [InlineData("a*b*c*d")]
    [InlineData("mean(a*b*c*d)")]
    public void A_curved_equality_and_an_inequality_are_met_exactly_and_the_inequality_is_priced(string product)
    {
        SolverState end = Solve($$"""
            "variables": [{"name": "a", "start": 1, "min": 1, "max": 5}, {"name": "b", "start": 5, "min": 1, "max": 5},
              {"name": "c", "start": 5, "min": 1, "max": 5}, {"name": "d", "start": 1, "min": 1, "max": 5}],
            "minimize": "mean(a*d*(a + b + c) + c)",
            "constraints": ["{{product}} >= 25", "a^2 + b^2 + c^2 + d^2 == 40"], "budget": 150
            """, 1)[0];
        Assert.Equal(17.0140173, end.Latest.Value, 1e-5);
        Assert.InRange(end.Incumbent.Aggregate((a, b) => a * b), 25 - 1e-13, 25.0001);
        Assert.Equal(0.5523, end.Standing.Constraints[0].Easing.Price, 0.01);
        Assert.Null(end.Standing.Constraints[1].Easing);
    }

    [Theory]
    [InlineData(2, 0.9)]
    [InlineData(30, 0.99)]
    public void A_limit_on_zeros_and_ones_is_truly_met_from_either_side(int start, double confidence)
    {
        SolverState[] ends = Solve(FormattableString.Invariant($$"""
            "variables": [{"name": "a", "start": {{start}}, "min": 0, "max": 40},
              {"name": "b", "start": {{start}}, "min": 0, "max": 40}],
            {{Demands}}, "minimize": "a + b", "constraints": ["mean(A > a or B > b) <= 0.1"], "confidence": {{confidence}},
            "solver": {"sampler": "plain"}, "budget": 6000
            """), 100);
        double best = 2 * Normal.InvCDF(10, 2, Math.Sqrt(0.9));
        Assert.InRange(ends.Average(end => end.Incumbent.Aggregate(1.0, (p, x) => p * Normal.CDF(10, 2, x)) >= 0.9 ? 1 : 0),
            confidence - 0.05, 1);
        Assert.InRange(ends.Select(end => end.Incumbent.Sum()).Order().ElementAt(50), best, 1.03 * best);
    }

    [Fact]
    public void A_chance_constraint_is_priced_by_its_probability()
    {
        SolverState[] ends = Solve($$"""
            "variables": [{"name": "a", "start": 1}], {{Demands}}, "minimize": "3*a",
            "constraints": ["prob(A > a) <= 0.1"], "budget": 20000,
            "solver": {"sampler": "plain"}
            """, 9);
        double edge = Normal.InvCDF(10, 2, 0.9);
        Assert.All(ends, end => Assert.Equal(edge, end.Incumbent[0], 0.2));
        Assert.InRange(ends.Select(end => end.Standing.Constraints[0].Easing.Price).Order()
            .ElementAt(4) * Normal.PDF(10, 2, edge) / 3, 0.75, 1.33);
    }

    [Fact]
    public void Where_nothing_is_feasible_the_nearest_point_is_given_and_not_vouched_for() => Assert.All(
        Solve($$"""
            "variables": [{"name": "a", "start": 2, "min": 0, "max": 11}], {{Demands}}, "minimize": "a",
            "constraints": ["prob(A > a) <= 0.05"], "budget": 3000
            """, 5),
        end => Assert.True(
            end is { Standing: { IsAssured: false, Constraints: [{ Excess.Mean: > 0.2 }] }, Incumbent: [> 10.5] }));

    [Fact]
    public void Whole_numbers_under_a_chance_constraint_are_found_from_a_start_that_always_fails() => Assert.All(
        Solve($$"""
            "variables": [{"name": "a", "start": 0, "min": 0, "max": 40, "type": "integer"},
              {"name": "b", "start": 0, "min": 0, "max": 40, "type": "integer"}],
            {{Demands}}, "minimize": "3*a + 2*b", "constraints": ["prob(A > a or B > b) <= 0.1"], "budget": 5000
            """, 5),
        end => Assert.Equal([13, 14], end.Incumbent));

    [Theory]
    [InlineData("valley", new[] { 4.0, 2, 8, 4, 3, 8 })]
    [InlineData("staff", new[] { 21.0, 14, 12, 0 })]
    public void The_best_grid_point_is_found_where_rounding_misses_it(string name, double[] best)
    {
        Problem problem =
            RunFileReader.Parse(RunSource.Read(Path.Combine(AppContext.BaseDirectory, $"problems/integer/{name}.json")), new());
        Assert.Equal(best, InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State.Incumbent);
    }

    [Fact]
    public void A_knapsack_without_noise_is_filled_as_well_as_by_trying_all()
    {
        (int[] weights, int[] values) = ([12, 7, 11, 8, 9, 6, 14, 5, 13, 10], [24, 13, 23, 15, 16, 12, 25, 9, 27, 19]);
        static string Each(string separator, Func<int, string> text) =>
            string.Join(separator, Enumerable.Range(0, 10).Select(text));
        SolverState end = Solve($$"""
            "variables": [{{Each(",", i => $$"""{"name": "y{{i}}", "start": 0, "min": 0, "max": 1, "type": "integer"}""")}}],
            "maximize": "mean({{Each("+", i => $"{values[i]}*y{i}")}})",
            "constraints": ["{{Each("+", i => $"{weights[i]}*y{i}")}} <= 42"],
            "budget": 1000
            """, 1)[0];
        static int Sum(int[] items, int chosen) => items.Where((_, i) => ((chosen >> i) & 1) == 1).Sum();
        Assert.Equal(Enumerable.Range(0, 1024).Where(chosen => Sum(weights, chosen) <= 42).Max(chosen => Sum(values, chosen)),
            end.Latest.Value);
        Assert.Equal(StopReason.Converged, end.Stop.Reason);
    }

    /// <summary>Far outside, the excess levels off, so a penalty alone would let the aim carry the search away.</summary>
    [Fact]
    public void A_search_does_not_run_off_along_a_breach_that_levels_off()
    {
        SolverState[] ends = Solve($$"""
            "variables": [{"name": "a", "start": 9, "min": 0, "max": 60}, {"name": "b", "start": 9, "min": 0, "max": 60}],
            {{Demands}}, "maximize": "a^2 + b^2",
            "constraints": ["mean(1 - 1/(1 + (a/A)^4 + (b/B)^4 + 2*(a*b/A/B)^2)) <= 0.5"], "budget": 1500
            """, 10);
        Assert.All(ends, end => Assert.InRange(Math.Sqrt(end.Incumbent.Sum(x => x * x)), 8.5, 10));
    }

    private static SolverState[] Solve(string keys, int seeds)
    {
        Problem problem = Files.Parse(keys);
        return [.. Enumerable.Range(1, seeds).Select(seed =>
            InProcessDriver.Run(problem.Plan with { Seed = seed, Validation = 0 }, problem.CreateEvaluator).State)];
    }
}
