using System.Text;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sastro.Core;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using static System.FormattableString;

namespace Sastro.Problems.Tests.Data;

public class DataNoiseTests
{
    private const string NoCensus = ", 'census': false";
    private const string Program = "{'command': ['sim']}";
    private const string Mixed = "name,a,b,c\nu,3,30,1\nv,1,10,NA\nw,2,20,1\n";

    [Fact]
    public void Strata_over_the_principal_component_lower_the_variance_on_correlated_data()
    {
        // One factor drives three columns of unlike units and signs; "id" has nothing to do with it.
        Random random = new(1);
        string csv = "id,a,b,c\n" + string.Concat(Enumerable.Range(0, 3000).Select(row =>
        {
            double factor = Normal.Sample(random, 0, 1);
            double Next() => factor + Normal.Sample(random, 0, 0.3);
            return Invariant($"{row},{Next()},{-1000 * Next()},{Next() / 1000}\n");
        }));
        const string Formula = "x*a - b/1000 + 1000*c";
        double Variance(string options, string preset)
        {
            Problem problem = Rows.Parse(csv, Formula, options);
            return Enumerable.Range(1, 200).Select(seed => problem.Estimate(1024, seed, preset).Mean).Variance();
        }

        double plain = Variance("", "astro-df-c");

        Assert.InRange(plain / (9.27 / 1024), 0.7, 1.3);
        Assert.InRange(Variance("", "sastro-df") / plain, 0, 0.02);
        Assert.InRange(Variance(", 'orderBy': 'a'", "sastro-df") / plain, 0.03, 0.12);
        Assert.InRange(Variance(", 'orderBy': 'id'", "sastro-df") / plain, 0.6, 1.5);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(33)]
    [InlineData(1001)]
    public void Every_sampler_is_unbiased_whether_or_not_the_strata_divide_the_rows(int rows)
    {
        const int Repeats = 3000;
        Problem problem = Rows.Parse($"a\n{string.Join('\n', Enumerable.Range(1, rows))}", "x*a^2", NoCensus);
        using BlockRunner runner = new(problem.CreateEvaluator(), 1);
        double truth = (rows + 1) * ((2.0 * rows) + 1) / 6;
        foreach (SampleDesign design in (SampleDesign[])
            [new(SamplerKind.Plain, 0, 0, 5, 1), new(SamplerKind.Nested, 0, 0, 1, 3), new(SamplerKind.Grid, 0, 0, 5, 2)])
        {
            SampleDesign cut = design.Kind == SamplerKind.Nested && rows > 2 ? design with { Groups = 4 } : design;
            double[] means =
            [
                .. Enumerable.Range(1, Repeats).Select(seed =>
                    runner.Run(seed, new([1], cut), new(0, cut.Calls), () => false, default).Segments[0].Page[0].Mean),
            ];
            Assert.Equal(truth, means.Mean(), 4 * means.StandardDeviation() / Math.Sqrt(Repeats));
        }
    }

    [Fact]
    public void The_unit_interval_runs_through_the_rows_in_the_named_order_with_ties_as_in_the_file()
    {
        Problem problem = Rows.Parse("k,a\n2,10\n1,20\n2,30\n1,40\n", "x*a", ", 'orderBy': 'k'");
        double[] uniforms = [1e-16, 0.2499, 0.25, 0.6, CounterHash.AlmostOne];

        Assert.Equal([20, 20, 40, 10, 30], uniforms.Select(u => problem.Call([1], u)));
    }

    [Fact]
    public void The_order_of_the_columns_and_their_size_do_not_change_the_order_of_the_rows()
    {
        int[] Order(string csv) => Rows.Parse(csv, "x + a + b + c").Inputs.Data.Table.Order;

        Assert.Equal([1, 2, 0], Order("a,b,c\n3,5,7\n1,2,7\n2,4,7\n"));
        Assert.Equal([1, 2, 0], Order("c,b,a\n7,5e-300,3e300\n7,2e-300,1e300\n7,4e-300,2e300\n"));
    }

    [Fact]
    public void Columns_feed_inputs_and_derived_values_and_the_inputs_keep_axes_of_their_own()
    {
        Problem problem = Rows.Parse(Mixed, "x*d", more: """
            , 'inputs': [{'name': 'u', 'distribution': 'uniform', 'min': 0, 'max': 'b'}],
            'derived': [{'name': 'd', 'formula': 'a + u'}]
            """);

        Assert.Equal(2 * (3 + (0.25 * 30)), problem.Call([2], 0.9, 0.25));
        Assert.Equal((2, 0), (problem.Plan.NoiseDimensions, problem.Plan.CensusRows));
    }

    [Theory]
    [InlineData("{'formula': 'x*b'}", "", "b", 3)]
    [InlineData("{'formula': 'x*b'}", NoCensus + ", 'columns': ['a']", "a b", 0)]
    [InlineData(Program, ", 'missing': 'skip'", "a b c", 0)]
    [InlineData(Program, ", 'columns': ['b'], 'census': true", "b", 3)]
    [InlineData("{'command': ['sim', '{x}', '{a}'], 'protocol': 'args'}", "", "a", 0)]
    [InlineData("{'assembly': 'Sim.dll', 'type': 'Sim'}", ", 'columns': ['b'], 'orderBy': 'a'", "a b", 0)]
    public void Objective_and_keys_decide_columns_and_census(string objective, string options, string used, int census)
    {
        Problem problem = Rows.Parse(Encoding.UTF8.GetBytes(Mixed), objective, options);

        Assert.Equal(used, string.Join(' ', problem.Inputs.Data.Columns.Select(column => column.Name)));
        Assert.Equal(census, problem.Plan.CensusRows);
    }

    [Theory]
    [InlineData(", 'columns': ['nam']", "", "data.columns[0]: unknown column \"nam\". Did you mean \"name\"?")]
    [InlineData(", 'orderBy': 'name'", "", "column \"name\": \"u\" is not")]
    [InlineData(", 'seperator': ';'", "", "Did you mean \"separator\"?")]
    [InlineData(", 'separator': 'tab'", "", "data.separator: expected one character")]
    [InlineData(", 'decimal': ';'", "", "data.decimal: expected")]
    [InlineData(", 'census': true", ", 'inputs': [{'name': 'u', 'distribution': 'bernoulli', 'p': 0.5}]", "data.census:")]
    public void A_wrong_key_is_refused_at_its_place(string options, string more, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Rows.Parse(Mixed, "x*a", options, more)).Message);

    [Fact]
    public void A_file_that_is_missing_or_past_the_limit_is_refused_and_so_is_data_beside_a_built_in()
    {
        using Commands.Rig rig = new();
        string Refusal(string file, string rest)
        {
            rig.Write("run.json", $"{{'data': {{'file': '{file}'}}, {rest}}}".Replace('\'', '"'));
            return Assert.Throws<BadInputException>(() => Optimizer.Solve(Path.Combine(rig.Folder, "run.json"))).Message;
        }

        rig.Write("rows.csv", Mixed);
        using (FileStream large = File.Create(Path.Combine(rig.Folder, "large.csv")))
        {
            large.SetLength(DataFile.LargestSize + 1);
        }

        Assert.Contains("data.file: \"none.csv\": no such file", Refusal("none.csv", Files.Minimal));
        Assert.Contains("limit of 256 MB", Refusal("large.csv", Files.Minimal));
        Assert.Contains("brings its own", Refusal("rows.csv", "'objective': {'builtin': 'ex1'}"));
    }

    [Fact]
    public void A_delegate_is_given_the_row()
    {
        RunResult result = Optimizer.Solve(
            Path.Combine(AppContext.BaseDirectory, "examples", "model-fitting", "run.json"),
            call => Math.Pow(call.Variables["top"] - call.Inputs["dose"], 2) + Math.Pow(call.Variables["half"] - 3, 2));

        double meanDose = Files.Example("model-fitting/run").Cells().Where((_, i) => i % 2 == 0).Average();
        Assert.Equal(meanDose, result.Solution["top"], 0.1);
    }

    [Fact]
    public void Gathering_rows_allocates_nothing()
    {
        using IEvaluator evaluator = Rows.Parse(Mixed, "x*a + b").CreateEvaluator();
        DrawBatch batch = new(1, evaluator.BatchSize);
        double[] values = new double[evaluator.BatchSize];
        Draws.Fill(1, new(SamplerKind.Plain, 0, 0, values.Length, 1), 0, values.Length, batch);
        double[] point = [1];
        evaluator.Evaluate(point, batch, values, default);

        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate(point, batch, values, default);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal([11, 22, 33], values.Distinct().Order());
    }

    /// <summary>The values are closed forms, but for the fit, which is SciPy's curve_fit on the same rows.</summary>
    [Theory]
    [InlineData("factor-model", 0.440476, 0.015)]
    [InlineData("price-impact", 4490, 5)]
    [InlineData("model-fitting/run", 0.274798, 0.001)]
    public void An_example_reaches_the_optimum_that_it_states(string name, double best, double tolerance) =>
        Assert.Equal(best, Optimizer.Solve(Files.ExampleSource(name).FileName).Estimate.Mean, tolerance);
}
