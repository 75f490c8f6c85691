namespace Sastro.Problems.Tests.Constraints;

public class ConstrainedResultTests
{
    [Fact]
    public void The_library_states_grids_and_constraints_and_no_call_leaves_them()
    {
        OptimizationProblem problem = new()
        {
            Variables =
            {
                new("n", 9, 1, 20) { IsInteger = true },
                DecisionVariable.Among("pipe", 25, 32, 40, 50),
                DecisionVariable.Between("price", 1, 2) with { Step = 0.05 },
            },
            Constraints = { "n*price <= 8.1" },
            Confidence = 0.95,
            Budget = 3000,
        };
        List<(double N, double Pipe, double Price)> calls = [];
        RunResult result = Optimizer.Solve(problem, call =>
        {
            calls.Add((call["n"], call["pipe"], call["price"]));
            return Math.Pow(call["n"] - 4, 2) + Math.Abs(call["pipe"] - 41) + Math.Pow(call["price"] - 1.16, 2);
        });

        Assert.Equal([4, 40, 1.15], result.Solution.Values);
        Assert.Equal(["n", "pipe", "price"], result.Discrete);
        Assert.True(result.Feasible);
        Assert.Equal(
            new() { Formula = "n*price <= 8.1", Value = 4.6, Low = 4.6, High = 4.6, Holds = true },
                Assert.Single(result.Constraints));
        Assert.All(calls, call => Assert.True(
            double.IsInteger(call.N) && call.Pipe is 25 or 32 or 40 or 50 && call.Price == Math.Round(call.Price * 20) / 20
            && call.N * call.Price <= 8.1 + 1e-12));
        Assert.Equal(0.95, Files.ParseText(new OptimizationProblem
        {
            Variables = problem.Variables,
            Minimize = "n",
            Confidence = problem.Confidence,
        }.ToJson()).Plan.Aim.Confidence);
    }

    [Fact]
    public void A_binding_constraint_has_its_Lagrange_multiplier_as_its_price_and_a_slack_one_has_none()
    {
        RunResult result = Optimizer.Solve(new OptimizationProblem
        {
            Variables = { new("x", 5), new("y", 1) },
            Minimize = "x^2 + y^2",
            Constraints = { "x + y >= 4", "x <= 9" },
        });
        Assert.Equal(8, result.Estimate!.Mean, 1e-4);
        Assert.Equal(4, result.Constraints[0].Price!.Value, 0.05);
        Assert.Null(result.Constraints[1].Price);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_run_that_finds_nothing_feasible_says_so_first_and_gives_the_nearest_point(bool isInteger)
    {
        RunResult result = Optimizer.Solve(Stock("mean(demand - stock) <= 0", isInteger, budget: 3000));
        Assert.False(result.Feasible);
        Assert.False(result.Constraints[0].Holds);
        Assert.Equal(12, result.Solution["stock"], 1e-3);
        Assert.StartsWith("No point was found that meets the constraints", result.Warnings[0]);
        Assert.Contains("mean(demand - stock) <= 0", result.Warnings[0]);
    }

    [Fact]
    public void A_run_that_never_measured_a_constraint_does_not_call_its_point_feasible()
    {
        RunResult result = Optimizer.Solve(Stock("mean(demand - stock) <= 0", isInteger: false, budget: 1));
        Assert.NotEqual(true, result.Feasible);
        Assert.Contains(result.Warnings, warning => warning.Contains("mean(demand - stock) <= 0", StringComparison.Ordinal));
    }

    private static OptimizationProblem Stock(string constraint, bool isInteger, long budget) => new()
    {
        Variables = { new("stock", 5, 0, 12) { IsInteger = isInteger } },
        Inputs = { Input.Normal("demand", 20, 2) },
        Minimize = "stock",
        Constraints = { constraint },
        Budget = budget,
    };
}
