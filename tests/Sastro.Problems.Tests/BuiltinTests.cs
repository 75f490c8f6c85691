using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class BuiltinTests
{
    private static Problem Builtin(string name, string more = "") => Parse($"'objective': {{'builtin': '{name}'}}, {more}");

    // The figures come from an independent adaptive quadrature, whose constants had more digits than the built-in's.
    [Theory]
    [InlineData(0, 0, 0.9522876827, 1e-10)]
    [InlineData(1, 1, 0.9825812044, 1e-7)]
    [InlineData(-0.462358, -0.369839, 0.9493673238, 1e-7)]
    public void Portfolio_has_its_reference_values(double put, double call, double expected, double tolerance) =>
        Assert.Equal(expected, Builtin("portfolio").Truth!([put, call]), tolerance);

    [Theory]
    [InlineData("ex1", 0, 0)]
    [InlineData("ex2", 0, 0)]
    [InlineData("ex3", 1.99997, 1e-6)]
    [InlineData("portfolio", 0.9493673238, 1e-7)]
    public void The_optimum_has_its_value_and_no_neighbour_is_better(string name, double value, double tolerance)
    {
        Problem problem = Builtin(name);
        Assert.Equal(value, problem.OptimalValue!.Value, tolerance);
        foreach (double angle in Enumerable.Range(0, 16).Select(step => step * Math.PI / 8))
        {
            double[] near = [problem.Optimum![0] + (1e-5 * Math.Cos(angle)), problem.Optimum[1] + (1e-5 * Math.Sin(angle))];
            Assert.True(problem.Truth!(near) > problem.OptimalValue);
        }
    }

    [Theory]
    [InlineData("ex1")]
    [InlineData("ex2")]
    [InlineData("ex3")]
    [InlineData("portfolio")]
    public void The_mean_of_the_calls_is_the_truth(string name)
    {
        Problem problem = Builtin(name);
        Assert.All<double[]>(
            [[0, 0], [1, 1], [-0.5, -0.4], [2, -0.7]], point => Assert.Equal(problem.Truth!(point), problem.Mean(point), 1e-5));
    }

    [Theory]
    [InlineData("ex1")]
    [InlineData("ex2")]
    [InlineData("ex3")]
    public void A_built_in_and_its_example_file_run_alike(string name)
    {
        Problem written = Example(name);
        Assert.Equal(written.Plan.Variables, Builtin(name).Plan.Variables);
        Assert.Equal(written.Call([1.5, -2], 0.3), Builtin(name).Call([1.5, -2], 0.3));
        Assert.Null(written.Truth);
    }

    [Fact]
    public void A_file_overrides_starts_and_bounds_by_name()
    {
        Problem problem = Builtin("portfolio", "'goal': 'minimize', 'variables': [{'name': 'call', 'start': 1, 'min': -1}]");
        Assert.Equal([new Variable("put", 0, -5, 5), new Variable("call", 1, -1, 5)], problem.Plan.Variables);
        Assert.NotNull(problem.OptimalValue);
    }

    [Fact]
    public void Bounds_that_leave_out_the_optimum_leave_it_unknown()
    {
        Problem problem = Builtin("portfolio", "'variables': [{'name': 'put', 'min': 1, 'max': 1}]");
        Assert.Equal(1, problem.Plan.Variables[0].Start);
        Assert.Null(problem.OptimalValue);
        Assert.NotNull(problem.Truth);
    }

    [Theory]
    [InlineData("'variables': [{'name': 'calll'}]", "Did you mean \"call\"?")]
    [InlineData("'variables': [{'name': 'put'}, {'name': 'put'}]", "used twice")]
    [InlineData("'variables': [{'name': 'put', 'min': 1}]", "Give a start from 1 to 5")]
    [InlineData("'variables': [{'name': 'put', 'min': 6}]", "min 6 is above max 5")]
    [InlineData("'goal': 'maximize'", "expected \"minimize\"")]
    [InlineData("'inputs': []", "brings its own")]
    [InlineData("'derived': []", "brings its own")]
    public void A_file_cannot_change_what_the_built_in_is(string members, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Builtin("portfolio", members)).Message);

    [Theory]
    [InlineData("bakery")]
    [InlineData("chain10")]
    [InlineData("newsvendor")]
    [InlineData("portfolio")]
    [InlineData("rosenbrock")]
    public void An_example_has_no_warning_and_can_be_called(string name)
    {
        Problem problem = Example(name);
        Assert.Empty(problem.Warnings);
        double[] start = [.. problem.Plan.Variables.Select(variable => variable.Start)];
        Assert.True(double.IsFinite(problem.Call(start, [.. Enumerable.Repeat(0.3, problem.Plan.NoiseDimensions)])));
    }

    [Theory]
    [InlineData("newsvendor", new[] { 0.18779 }, 0.463943)]
    [InlineData("rosenbrock", new[] { 0.587848, 0.345565 }, 0.2927384537)]
    public void An_example_has_its_reference_optimum(string name, double[] optimum, double value) =>
        Assert.Equal(value, Example(name).Mean(optimum), 2e-6);

    [Fact]
    public void The_portfolio_example_is_solved()
    {
        Problem problem = Example("portfolio");
        (SolverState state, _) = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator);
        double gap = problem.Truth!(state.Incumbent) - problem.OptimalValue!.Value;
        Assert.InRange(gap, 0, (problem.Truth([0, 0]) - problem.OptimalValue.Value) / 4);
    }
}
