using System.Text.Json;
using Sastro.Core.Distributions;

namespace Sastro.Problems.Tests.DotNet;

public class OptimizerTests
{
    internal static readonly string BakeryFile = Files.ExampleSource("bakery").FileName;

    private static readonly OptimizationProblem Bakery = new()
    {
        Goal = Goal.Maximize,
        Variables = { new("order", 10, 0, 500) },
        Inputs = { Input.Lognormal("demand", 4, 0.3) },
    };

    internal static string Essence(RunResult run) =>
        JsonSerializer.Serialize(new { run.Status, run.Solution, run.Estimate, run.Calls, run.History });

    private static OptimizationProblem Bowl(params Input[] inputs) => new() { Variables = { new("x", 1) }, Inputs = inputs };

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_delegate_gives_the_result_of_the_same_formula(int slots)
    {
        long calls = 0;
        double Counted(SimulatorCall call)
        {
            Interlocked.Increment(ref calls);
            return new Profit().Simulate(call);
        }

        RunResult result = Optimizer.Solve(Bakery, Counted, new() { Slots = slots });
        Assert.Equal(Essence(Optimizer.Solve(BakeryFile)), Essence(result));
        Assert.Equal(Essence(result), Essence(Optimizer.Solve(BakeryFile, call => (9 * call["sold"]) - (5 * call["order"]))));
        Assert.Equal(calls, result.Calls);
        Assert.Empty(result.Warnings);
        Assert.Equal(Math.Exp(4 - (0.3 * 0.13971)), result.Solution["order"], 3.0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_simulator_may_use_its_seed_with_or_without_inputs(int inputs)
    {
        RunResult result = Optimizer.Solve(
            Bowl([.. Enumerable.Repeat(Input.Uniform("u", 0, 2), inputs)]),
            call => Math.Pow(call.Variables["x"] - 3 - call.Inputs.Values.Sum(), 2) + new Random(call.Seed).NextDouble());
        Assert.Equal(3 + inputs, result.Solution["x"], 0.3);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void An_exception_is_retried_with_the_same_draw_and_counted()
    {
        List<SimulatorCall> calls = [];
        RunResult result = Optimizer.Solve(Bakery, call =>
        {
            calls.Add(call);
            return calls.Count == 3 ? throw new OperationCanceledException("its own") : new Profit().Simulate(call);
        });
        Assert.Equal((RunStatus.Completed, calls.Count, 1), (result.Status, result.Calls, result.FailedCalls));
        Assert.Equal(2, calls.TakeWhile(call => call["order"] == 10)
            .Count(call => call.Seed == calls[2].Seed && call.Inputs.SequenceEqual(calls[2].Inputs)));
    }

    [Fact]
    public void An_input_that_cannot_be_drawn_never_reaches_the_simulator()
    {
        int calls = 0;
        RunResult result = Optimizer.Solve(Bowl(Input.Normal("n", 0, "-x")), _ => ++calls);
        Assert.Equal((RunStatus.Failed, 0), (result.Status, calls));
        Assert.Contains("the input \"n\" cannot be drawn", result.Message);
    }

    [Fact]
    public void Cancelling_ends_the_run_after_the_call_in_progress()
    {
        using CancellationTokenSource source = new();
        int calls = 0;
        double Cancel(SimulatorCall call)
        {
            source.Cancel();
            return calls += call.CancellationToken.IsCancellationRequested ? 1 : 100;
        }

        Assert.ThrowsAny<OperationCanceledException>(() => Optimizer.Solve(Bakery, Cancel, cancellationToken: source.Token));
        Assert.Equal(1, calls);
    }

    [Fact]
    public void A_bad_problem_is_refused_by_the_rules_of_run_files()
    {
        (OptimizationProblem Problem, string Expected)[] cases =
        [
            (new(), "problem: variables: the list is empty"),
            (new() { Variables = { new("x", 9, 0, 1) } }, "problem: variables[0].start: the start 9"),
            (new() { Variables = { new("x", 0, Max: double.NaN) } }, "problem: variables[0].max: expected a number"),
            (new() { Variables = { new("x", 0) }, Budget = 0 }, "problem: budget: "),
            (new() { Variables = { new("x", 0) }, Solver = "fast" }, "problem: solver: unknown"),
            (Bowl(Input.Normal("n", 0, -1)), "problem: inputs[0].sd: "),
            (Bowl(Input.Normal("n", double.NaN, 1)), "problem: inputs[0].mean: "),
            (Bowl(Input.Normal("x", 0, 1)), "problem: inputs[0].name: "),
        ];
        Assert.All(cases, each =>
            Assert.StartsWith(
                each.Expected, Assert.Throws<BadInputException>(() => Optimizer.Solve(each.Problem, _ => 0)).Message));
    }

    [Fact]
    public void Every_distribution_has_a_method_with_its_parameters_in_order() => Assert.All(DistributionFamily.All, family =>
    {
        System.Reflection.MethodInfo method = typeof(Input).GetMethod(char.ToUpperInvariant(family.Name[0]) + family.Name[1..]);
        Assert.Equal(["name", .. family.Parameters], method.GetParameters().Select(parameter => parameter.Name));
        object[] values = [.. family.Parameters.Select(key => family.TakesLists ? (object)new[] { 1.0 } : (InputParameter)key)];
        var entry = ((Input)method.Invoke(null, ["n", .. values])).ToJson();
        Assert.Equal(family.Name, (string)entry["distribution"]);
        Assert.All(family.Parameters, key => Assert.Equal(family.TakesLists ? "[1]" : $"\"{key}\"", entry[key].ToJsonString()));
    });

    [Fact]
    public void Every_member_reaches_the_plan_and_an_infinity_leaves_an_end_open()
    {
        Problem problem = Files.ParseText(
            new OptimizationProblem
            {
                Name = "all",
                Variables = { new("x", 0.1 + 0.2, double.NegativeInfinity, 4, 2) },
                Inputs = { Input.Exponential("e", 1).Truncate("x", double.PositiveInfinity) },
                Budget = 900,
                Validation = 7,
                Seed = long.MaxValue,
                Simulator = SimulatorSource.Command("sim"),
            }.ToJson());
        Assert.Equal(
            ("all", 900, 7, long.MaxValue), (problem.Name, problem.Plan.Budget, problem.Plan.Validation, problem.Plan.Seed));
        Assert.Equal(new("x", 0.1 + 0.2, null, 4, 2), problem.Plan.Variables[0]);
        Assert.Equal(double.PositiveInfinity, problem.Inputs.Random[0].Parameters[2].Constant);
    }
}
