using System.Text.Json.Nodes;

namespace Sastro.Problems.Tests.DotNet;

public sealed class WholeProblemTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_problem_in_code_can_state_every_key_and_gives_the_bits_of_its_run_file_and_of_a_class()
    {
        string rows = Path.Combine(folder, "rows.csv");
        File.WriteAllText(rows, "a;b\n1,5;2\n3;4\n;1\n0;1\n");
        OptimizationProblem problem = new()
        {
            Name = "all",
            Variables = { DecisionVariable.Between("x", 0.01, 100) with { Log = true } },
            Data = new(rows)
            {
                SkipMissing = true,
                Columns = ["a"],
                Separator = ';',
                DecimalMark = ',',
                OrderBy = "a",
                HeaderLine = 1,
                Census = false
            },
            Inputs = { Input.Normal("p", 0, 1), Input.Normal("q", 0, 1) },
            Correlation = [[1, 0.5], [0.5, 1]],
            Derived = { ["target"] = "a + p*q" },
            Simulator = SimulatorSource.Assembly(typeof(Misses).Assembly.Location, typeof(Misses).FullName) with { Retries = 0 },
            Outputs = { "miss", new("both", 2) },
            Minimize = "mean(miss^2) + 0*quantile(both[2], 0.5)",
            Constraints = { "x <= 50" },
            Confidence = 0.95,
            Budget = 6000,
            Validation = 1000,
            Seed = 3,
            Record = false,
            SolverConstants = { ["sampler"] = "sobol", ["shareDraws"] = true, ["minSampleSize"] = 8 },
        };
        string file = Path.Combine(folder, "run.json");
        File.WriteAllText(file, problem.ToJson());

        RunResult[] results = [Optimizer.Solve(problem), Optimizer.Solve(file), Optimizer.Solve(file, new Misses().Simulate)];

        Assert.Equal(2, results[0].Solution["x"], 0.1);
        Assert.Equal(2, results[0].Outputs["both"].Items[1].Mean, 0.2);
        Assert.Single(results.Select(run => (run.Solution["x"], run.Estimate, run.Gain, run.Outputs["miss"].High)).Distinct());

        // A time limit makes a run unrepeatable, so it is only written.
        OptimizationProblem timed = new() { MaxTime = TimeSpan.FromMinutes(90), Parallel = 8, IsGlobal = true };
        Assert.Equal(
            ["$schema", "fit", "goal", "maximize", "objective"],
            RunFileReader.Keys
                .Except(new[] { problem, timed }.SelectMany(each => JsonNode.Parse(each.ToJson()).AsObject()).Select(key => key.Key))
                .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_hundred_outputs_and_a_list_of_ten_thousand_are_estimated()
    {
        string[] names = [.. Enumerable.Range(0, 100).Select(i => $"o{i}")];
        RunResult result = Optimizer.Solve(
            new OptimizationProblem
            {
                Variables = { new("x", 1) },
                Outputs = [.. names, "long"],
                Minimize = "mean(o99^2)",
                Budget = 400
            },
            call =>
            {
                SimulatorOutputs outputs = new() { ["long"] = Enumerable.Range(0, 10_000).Select(i => (double)i).ToArray() };
                Array.ForEach(names, name => outputs[name] = call["x"] - 3);
                return outputs;
            });
        Assert.Equal((101, 9999), (result.Outputs.Count, result.Outputs["long"].Items[^1].Mean));
        Assert.Equal(3, result.Solution["x"], 1e-6);
    }
}

public sealed class Misses : IMultiOutputSimulator
{
    public SimulatorOutputs Simulate(SimulatorCall request) =>
        new() { ["miss"] = request["x"] - request["target"], ["both"] = new[] { request["x"], request["target"] } };
}
