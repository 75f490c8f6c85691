using Sastro.Core.Aims;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests.Aims;

public sealed class FitTests : IDisposable
{
    private const string Model = OneVariable + ", 'derived': [{'name': 'twice', 'formula': '2*x'}], "
        + "'simulator': {'command': ['sim'], 'outputs': ['cost', 'flow', {'name': 'pair', 'length': 2}]}";

    private const string NoFile = "(none)";
    private const string FromFile = "{'output': 'flow', 'observed': {'file': 'obs.csv', 'column': 'q'}}";
    private readonly string folder = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void The_aim_is_the_weighted_sum_of_the_squared_misses_of_what_was_observed()
    {
        Aim aim = Parse(Model + ", 'fit': [{'output': 'cost', 'observed': 10, 'weight': 0.5},"
            + "{'output': 'flow', 'observed': [1, null, 3], 'weight': [2, 100, 3]},"
            + "{'output': 'cost', 'observed': 15}]").Plan.Aim;

        Assert.Equal(3, aim.Statistics.Length);
        Assert.Equal((0.5 * 4) + (2 * 1) + (3 * 16) + 9, aim.Formula.Evaluate([1], [12, 2, 7]));
    }

    [Theory]
    [InlineData("", "fit", "the list is empty")]
    [InlineData("{'output': 'cots', 'observed': 1}", "fit[0].output", "Did you mean \"cost\"?")]
    [InlineData("{'output': 'cost'}", "fit[0]", "\"observed\" is missing")]
    [InlineData("{'output': 'cost', 'observed': 'obs.csv'}", "fit[0].observed", "{\"file\": \"obs.csv\", \"column\": \"q\"}")]
    [InlineData("{'output': 'flow', 'observed': []}", "fit[0].observed", "from 1 to 10,000")]
    [InlineData("{'output': 'flow', 'observed': [null]}", "fit[0].observed", "from 1 to 10,000")]
    [InlineData("{'output': 'flow', 'observed': [1, 'two']}", "fit[0].observed[1]", "expected a number")]
    [InlineData("{'output': 'cost', 'observed': 1, 'weight': -1}", "fit[0].weight", "at least 0")]
    [InlineData("{'output': 'flow', 'observed': [1, 2], 'weight': [1]}", "fit[0].weight", "one weight for each")]
    [InlineData("{'output': 'pair', 'observed': [1, 2, 3]}", "fit[0].observed", "\"outputs\" makes \"pair\" a list of 2")]
    [InlineData("{'output': 'pair', 'observed': 1}", "fit[0].observed", "this is one number")]
    [InlineData("{'output': 'twice', 'observed': [1, 2]}", "fit[0].observed", "Give one number")]
    [InlineData("{'output': 'flow', 'observed': 1}, {'output': 'flow', 'observed': [1, 2]}", "fit[1].observed", "earlier entry")]
    public void A_wrong_entry_is_refused_with_its_place_and_the_mend(string entries, string place, string mend)
    {
        string refusal = Refusal($"{Model}, 'fit': [{entries}]");
        Assert.Contains($": {place}: ", refusal);
        Assert.Contains(mend, refusal);
    }

    [Theory]
    [InlineData("'minimize': 'mean(cost)'", "keep one of the two")]
    [InlineData("'goal': 'maximize'", "Remove \"goal\"")]
    [InlineData("'solver': 'sastro-df'", "Use the preset auto")]
    public void So_is_a_key_that_does_not_go_with_a_fit(string key, string mend) =>
        Assert.Contains(mend, Refusal($"{Model}, 'fit': [{{'output': 'cost', 'observed': 1}}], {key}"));

    [Theory]
    [InlineData("day,q\n1,1.5\n2,\n3,4\n")]
    [InlineData("Gauge 7\r\n\r\nq;note\r\n1,5;\r\nNA;down\r\n;\r\n4;\r\n")]
    [InlineData("q\n1.5\n\n4\n\n\n")]
    [InlineData("q\n1.5\n\"\"\n4")]
    [InlineData("q,\n1.5,\n,\n4,\n")]
    public void An_empty_cell_keeps_its_place(string csv) =>
        Assert.Equal([1.5, double.NaN, 4], Read(csv).Plan.Aim.Fit.Single().Observed);

    [Theory]
    [InlineData(NoFile, "no such file")]
    [InlineData("day,Q\n1,2\n", "Did you mean \"Q\"?")]
    [InlineData("q,q\n1,2\n", "obs.csv:1: two columns are named \"q\"")]
    [InlineData("day,q\n1,2\n2,3 l/s\n", "obs.csv:3: row 2, column \"q\"")]
    [InlineData("day,q\n1,\n2,\n", "from 1 to 10,000")]
    [InlineData("day,q\n1,2\n2,3\nTotal,5\n", "obs.csv:4: this row holds the totals")]
    public void A_wrong_file_is_refused_with_its_cause(string csv, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(csv)).Message);

    [Fact]
    public void A_column_may_be_as_long_as_a_list_and_no_longer()
    {
        static string Column(int rows) => "q\n" + string.Concat(Enumerable.Repeat("1\n", rows));
        Assert.Equal(10_000, Read(Column(10_000)).Plan.Aim.Statistics.Length);
        Assert.Contains("limit of 10,000", Assert.Throws<BadInputException>(() => Read(Column(10_001))).Message);
    }

    [Fact]
    public void A_noisy_line_gets_its_least_squares_answer_from_code_and_the_same_bits_from_its_run_file()
    {
        File.WriteAllText(Path.Combine(folder, "obs.csv"), "t;q\n0;1\n1;\n2;6\n3;6,5\n");
        OptimizationProblem problem = new()
        {
            Variables = { new("a", 0), new("b", 1) },
            Inputs = { Input.Normal("e", 0, 0.5) },
            Outputs = { "line", "middle" },
            Fit =
            {
                new("line", new DataSource(Path.Combine(folder, "obs.csv")), "q") { Weights = [1, 9, 1, 2] },
                new("middle", 2) { Weight = 2 },
            },
            Budget = 4000,
        };
        static SimulatorOutputs Line(SimulatorCall call)
        {
            double[] line = [.. Enumerable.Range(0, 4).Select(t => call["a"] + (call["b"] * t) + call["e"])];
            return new() { ["line"] = line, ["middle"] = line[1] };
        }

        RunResult result = Optimizer.Solve(problem, Line);

        // The normal equations are 6a + 10b = 24 and 10a + 24b = 55.
        const double A = 13 / 22.0, B = 45 / 22.0;
        double least = Math.Pow(A - 1, 2) + (2 * Math.Pow(A + B - 2, 2))
            + Math.Pow(A + (2 * B) - 6, 2) + (2 * Math.Pow(A + (3 * B) - 6.5, 2));
        Assert.Equal(A, result.Solution["a"], 0.02);
        Assert.Equal(B, result.Solution["b"], 0.01);
        Assert.Equal(least, result.Estimate.Mean, 0.02);
        Assert.Equal([1, null, 6, 6.5], result.Fit[0].Observed);
        Assert.Null(result.Fit[0].Simulated[1]);
        Assert.Equal(A + (3 * B), result.Fit[0].Simulated[3].Mean, 0.05);
        Assert.Equal(A + B, result.Fit[1].Simulated.Single().Mean, 0.05);

        string file = Path.Combine(folder, "run.json");
        File.WriteAllText(file, problem.ToJson());
        Assert.Equal(result.Estimate, Optimizer.Solve(file, Line).Estimate);
    }

    [Fact]
    public void A_derived_value_is_fitted_without_a_simulator()
    {
        RunResult result = Optimizer.Solve(new OptimizationProblem
        {
            Variables = { new("mu", 0) },
            Inputs = { Input.Lognormal("size", "mu", 0.5) },
            Derived = { ["twice"] = "2*size" },
            Fit = { new("twice", 10) },
        });
        Assert.Equal(Math.Log(5) - 0.125, result.Solution["mu"], 0.01);
    }

    [Fact]
    public void The_one_output_of_a_simulator_that_lists_none_is_fitted_as_value()
    {
        RunResult result = Optimizer.Solve(
            new OptimizationProblem { Variables = { new("x", 1) }, Fit = { new("value", 8) }, Budget = 200 },
            call => Math.Pow(call["x"], 3));
        Assert.Equal(2, result.Solution["x"], 1e-6);
    }

    [Theory]
    [InlineData(3, 2, "is a list of 3, but its \"observed\" in \"fit\" is a list of 2. Give one for each place")]
    [InlineData(3, 0, "is a list of 3, but its \"observed\" in \"fit\" is one number. Give one for each place")]
    [InlineData(0, 2, "is one number, but its \"observed\" in \"fit\" is a list of 2. Give one number")]
    public void An_output_of_another_shape_than_its_observations_fails_and_points_to_them(int given, int observed, string cause)
    {
        FitEntry entry = observed == 0 ? new("flow", 1) : new("flow", new double[observed]);
        RunResult result = Optimizer.Solve(
            new OptimizationProblem { Variables = { new("x", 1) }, Outputs = { "flow" }, Fit = { entry } },
            _ => given == 0 ? new SimulatorOutputs { ["flow"] = 1 } : new() { ["flow"] = new double[given] });
        Assert.Equal(RunStatus.Failed, result.Status);
        Assert.Contains(cause, result.Message);
    }

    private Problem Read(string csv)
    {
        if (csv != NoFile)
        {
            File.WriteAllText(Path.Combine(folder, "obs.csv"), csv);
        }

        string text = $"{{{Model}, 'fit': [{FromFile}]}}".Replace('\'', '"');
        return RunFileReader.Parse(RunSource.Of(text, "run.json", folder), new());
    }
}
