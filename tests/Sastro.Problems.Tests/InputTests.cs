using System.Globalization;
using CsCheck;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public class InputTests
{
    private const string Uniform = "{'name': 'U', 'distribution': 'uniform', 'min': 0, 'max': 1}";

    private static string Input(string law) => $"{{'name': 'X', 'distribution': {law}}}";

    // # stands for a parameter of 2.
    [Theory]
    [InlineData("'normal', 'mean': 3, 'sd': #", 3)]
    [InlineData("'normal', 'mean': 0, 'sd': #, 'truncate': [0, null]", 1.5957691216)]
    [InlineData("'lognormal', 'mu': #, 'sigma': 0.5", 8.3728974881)]
    [InlineData("'uniform', 'min': #, 'max': 5", 3.5)]
    [InlineData("'uniform', 'min': -4, 'max': 5, 'truncate': [null, #]", -1)]
    [InlineData("'exponential', 'mean': #", 2)]
    [InlineData("'gamma', 'shape': #, 'scale': 3", 6)]
    [InlineData("'beta', 'alpha': #, 'beta': 6", 0.25)]
    [InlineData("'weibull', 'shape': #, 'scale': 3", 2.6586807764)]
    [InlineData("'triangular', 'min': 1.5, 'mode': #, 'max': 5.5", 3)]
    [InlineData("'student', 'df': 5, 'location': #", 2)]
    [InlineData("'poisson', 'mean': #", 2)]
    [InlineData("'bernoulli', 'p': '#/8'", 0.25)]
    [InlineData("'discrete', 'values': [10, #], 'weights': [#, 6]", 4)]
    public void A_parameter_may_be_a_number_a_variable_or_an_earlier_input(string law, double mean)
    {
        const string Two = "{'name': 'two', 'distribution': 'uniform', 'min': 2, 'max': 2}";
        Problem With(string value, string earlier = "") =>
            Parse(WithInputs(earlier + Input(law.Replace("'#/8'", $"'{value.Trim('\'')}/8'").Replace("#", value)), "X"));

        Assert.Equal(mean, With("2").Mean(0), 1e-4);
        foreach (double u in new[] { 1e-9, 0.3, 0.6, 1 - 1e-9 })
        {
            double expected = With("2").Call([0], u);
            Assert.Equal(expected, With("'x'").Call([2], u));
            Assert.Equal(expected, With("'two'", Two + ",").Call([0], 0.5, u), 1e-13 * Math.Abs(expected));
        }
    }

    [Fact]
    public void An_evaluator_follows_the_point_and_the_draw()
    {
        Problem problem = Parse(WithInputs(
            "{'name': 'A', 'distribution': 'exponential', 'mean': 'x'}, " + Input("'weibull', 'shape': 1, 'scale': 'A + 1'"),
            "X"));
        using IEvaluator evaluator = problem.CreateEvaluator();
        double[][] draws = [[0.5, 0.75], [0.75, 0.5], [0.75, 0.25]];
        foreach (double x in new[] { 1, 3, 3, 0.5, 1 })
        {
            IEnumerable<double> expected = draws.Select(u => (1 - (x * Math.Log(1 - u[0]))) * -Math.Log(1 - u[1]));
            Assert.Equal(expected, evaluator.Evaluate([x], draws), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Theory]
    [InlineData("'normal', 'mean': 0, 'sd': 'U - 0.5'", "sd is -0.25, but must be zero or positive")]
    [InlineData("'lognormal', 'mu': 'log(U - 0.25)', 'sigma': 1", "mu is -Infinity, but must be a finite number")]
    [InlineData("'exponential', 'mean': 'U - 0.5'", "mean is -0.25")]
    [InlineData("'uniform', 'min': 0.5, 'max': 'U'", "max is 0.25, but must be at least min")]
    [InlineData("'gamma', 'shape': 2, 'scale': 1, 'truncate': [null, 'U - 0.5']", "truncate is [-Infinity, -0.25]")]
    [InlineData("'discrete', 'values': [1, 2], 'weights': [1, 'U - 0.5']", "weights is [1, -0.25]")]
    public void An_invalid_parameter_fails_its_own_call_even_if_the_formula_skips_the_input(string law, string reason)
    {
        using IEvaluator evaluator = Parse(WithInputs($"{Uniform}, {Input(law)}", "if(x > 0, x, X)")).CreateEvaluator();
        Assert.Equal([3, double.NaN, 3], evaluator.Evaluate([3], [0.75, 0.5], [0.25, 0.5], [0.75, 0.5]));
        Assert.StartsWith($"the input \"X\" cannot be drawn: {reason}", evaluator.DescribeFailure(1));
        Assert.EndsWith("at x = 3, U = 0.25, X = NaN", evaluator.DescribeFailure(1));
    }

    [Fact]
    public void A_point_with_an_invalid_parameter_does_not_spoil_the_next()
    {
        using IEvaluator evaluator = Parse(WithInputs(Input("'normal', 'mean': 7, 'sd': 'x'"), "X")).CreateEvaluator();
        Assert.Equal([double.NaN, double.NaN], evaluator.Evaluate([-1], [0.5], [0.1]));
        Assert.Contains("sd is -1", evaluator.DescribeFailure(1));
        Assert.Equal([7], evaluator.Evaluate([1], [0.5]));
    }

    [Fact]
    public void A_failed_formula_names_the_derived_value_that_failed()
    {
        Problem problem = Parse(WithInputs(Uniform, "2*root") + ", 'derived': [{'name': 'root', 'formula': 'sqrt(U - x)'}]");
        using IEvaluator evaluator = problem.CreateEvaluator();
        Assert.Equal([1, double.NaN], evaluator.Evaluate([0.5], [0.75], [0.25]));
        Assert.Equal(
            "the formula gives NaN, and the derived value \"root\" is not finite, at x = 0.5, U = 0.25, root = NaN",
            evaluator.DescribeFailure(1));
    }

    [Fact]
    public void A_value_does_not_depend_on_its_place_in_the_batch()
    {
        Problem problem = Parse(WithInputs(
            """
            {'name': 'A', 'distribution': 'normal', 'mean': 'x', 'sd': 2, 'truncate': [-9, 9]},
            {'name': 'B', 'distribution': 'lognormal', 'mu': 'A/9', 'sigma': 'A + 3'},
            {'name': 'C', 'distribution': 'gamma', 'shape': 'floor(abs(A)) + 1', 'scale': 2},
            {'name': 'D', 'distribution': 'lognormal', 'mu': 0, 'sigma': 1}
            """,
            "sin(1e3*A) + log(B)*tanh(C) + D^x + exp(-A^2) + normcdf(A)/lgamma(C + 3)"));
        using IEvaluator evaluator = problem.CreateEvaluator();
        Gen<double> uniforms = Gen.Frequency((9, Gen.Int[1, 99_999].Select(i => i / 1e5)), (1, Gen.OneOf(1e-300, 1 - 1e-16)));
        Gen.Select(Gen.Double[-2, 2], uniforms.Array[4].Array[1, 37]).Seeded(
            sample => Assert.Equal(
                sample.Item2.Select(draw => BitConverter.DoubleToInt64Bits(problem.Call([sample.Item1], draw))),
                evaluator.Evaluate([sample.Item1], sample.Item2).Select(BitConverter.DoubleToInt64Bits)),
            count: 200);
    }

    [Theory]
    [InlineData("'gamma', 'shape': 2, 'scale': 'x'")]
    [InlineData("'normal', 'mean': 'U', 'sd': 'x + U'")]
    [InlineData("'exponential', 'mean': 'U'")]
    public void A_call_allocates_nothing(string law)
    {
        using IEvaluator evaluator = Parse(WithInputs($"{Uniform}, {Input(law)}", "exp(U*X) + x")).CreateEvaluator();
        var draws = new DrawBatch(2, evaluator.BatchSize);
        draws.Reset(draws.Capacity, default, 0);
        for (int draw = 0; draw < draws.Count; draw++)
        {
            draws.Axis(0)[draw] = draws.Axis(1)[draw] = (draw + 0.5) / draws.Count;
        }

        double[] values = new double[draws.Count];
        evaluator.Evaluate([1], draws, values, CancellationToken.None);
        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate([1], draws, values, CancellationToken.None);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, values.Length - 1);
    }

    [Theory]
    [InlineData("'normal', 'mean': 0, 'sd': 1, 'truncate': [-5, 'x']", "Bounded")]
    [InlineData("'normal', 'mean': 0, 'sd': 1, 'truncate': [0, null]", "LightTails")]
    [InlineData("'weibull', 'shape': 2, 'scale': 1", "LightTails")]
    [InlineData("'weibull', 'shape': 'x', 'scale': 1", "Chebyshev")]
    [InlineData("'lognormal', 'mu': 0, 'sigma': 1", "Chebyshev")]
    public void The_heaviest_tail_sets_the_regime(string law, string regime) =>
        Assert.Equal(Enum.Parse<Regime>(regime), Parse(WithInputs($"{Uniform}, {Input(law)}")).Plan.InputRegime);

    [Theory]
    [InlineData("'nromal'", "inputs[0].distribution: unknown distribution \"nromal\". Did you mean \"normal\"?")]
    [InlineData("'normal', 'mean': 0, 'std': 1", "inputs[0].std: unknown key \"std\". Did you mean \"sd\"?")]
    [InlineData("'normal', 'mean': 0", "\"sd\" is missing. Give the parameters of normal: mean, sd.")]
    [InlineData("'normal', 'mean': 0, 'sd': -1", "inputs[0].sd: sd is -1, but must be zero or positive.")]
    [InlineData("'normal', 'mean': 'x', 'sd': -1", "inputs[0].sd: sd is -1")]
    [InlineData("'normal', 'mean': '1/0', 'sd': 1", "gives Infinity")]
    [InlineData("'normal', 'mean': true, 'sd': 1", "a number, or a formula")]
    [InlineData("'normal', 'mean': 'X', 'sd': 1", "\"X\" is not defined yet")]
    [InlineData("'triangular', 'min': 5, 'mode': 'x', 'max': 3", "inputs[0].max: max is 3, but must be at least min")]
    [InlineData("'exponential', 'mean': 'x', 'truncate': [2, 1]", "the low end 2 is above the high end 1")]
    [InlineData("'exponential', 'mean': 1, 'truncate': [-2, -1]", "inputs[0].truncate: truncate is [-2, -1], but must include")]
    [InlineData("'exponential', 'mean': 1, 'truncate': [2]", "expected two ends")]
    [InlineData("'discrete', 'values': [1, 2, 3], 'weights': [1]", "inputs[0].weights: this list has 1, but \"values\" has 3")]
    [InlineData("'discrete', 'values': [], 'weights': []", "the list is empty")]
    [InlineData("null", "\"distribution\" is missing")]
    public void A_bad_input_is_refused(string law, string expected) =>
        Assert.Contains(expected, Refusal(WithInputs(Input(law))));

    [Theory]
    [InlineData("'uniform', 'min': 'x', 'max': -5", -7, -6)]
    [InlineData("'uniform', 'min': 5, 'max': 'x'", 7, 6)]
    [InlineData("'triangular', 'min': 'x', 'mode': 9, 'max': '18 - x'", 7, 9)]
    [InlineData("'uniform', 'min': 0, 'max': 'x', 'truncate': [4, 6]", 7, 5)]
    public void Parameters_that_some_point_makes_valid_are_accepted(string law, double x, double median) =>
        Assert.Equal(median, Parse(WithInputs(Input(law), "X")).Call([x], 0.5), 1e-12);

    [Fact]
    public void A_model_of_many_columns_takes_smaller_batches()
    {
        string derived = string.Join(',', Enumerable.Range(1, 10_000).Select(
            i => string.Create(CultureInfo.InvariantCulture, $"{{'name': 'U{i}', 'formula': 'U{i - 1} + x'}}")));
        Problem problem = Parse(WithInputs(Uniform.Replace("'U'", "'U0'"), "U10000") + $", 'derived': [{derived}]");
        using IEvaluator evaluator = problem.CreateEvaluator();
        Assert.InRange(evaluator.BatchSize, 1, 32);
        Assert.Equal([10_000.5], evaluator.Evaluate([1], [0.5]));
    }
}
