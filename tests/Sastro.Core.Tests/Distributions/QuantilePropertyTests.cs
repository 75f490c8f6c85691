using CsCheck;
using Sastro.Core.Distributions;

namespace Sastro.Core.Tests.Distributions;

public class QuantilePropertyTests
{
    private static readonly Gen<double> Draw = Gen.OneOf(
        Gen.Double.Unit,
        Powers(-16, 0),
        Powers(-16, 0).Select(u => 1 - u),
        Gen.OneOf<double>(0, 0.5, 1, Math.ScaleB(1, -53), Distribution.LargestDraw));

    private static readonly Gen<double> AnySize = Gen.OneOf(
        Powers(-323, 308),
        Powers(-13, 16),
        Powers(-1, 1),
        Gen.OneOf<double>(0, 1, double.Epsilon, 1e-12, 1e12, 1e15, double.MaxValue));

    private static readonly Gen<double> AnyFinite = Gen.Select(AnySize, Gen.Int[0, 3], (size, sign) => sign == 0 ? -size : size);

    public static TheoryData<string> Families => [.. DistributionFamily.All.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Families))]
    public void Quantiles_rise_with_the_draw_inside_the_support(string name) =>
        ForAll(Gen.Select(Usual(name), Draw.Array[24]), 500, sample =>
        {
            var (law, draws) = sample;
            var values = InRange(law, law.Create(), [.. draws.Order()]);
            var floor = name is "normal" or "student" ? Math.Abs(law.Parameters[^2]) + law.Parameters[^1] : 0;
            var rounding = name is "poisson" or "bernoulli" or "discrete" or "uniform" ? 0 : 1e-10;
            foreach (var (earlier, later) in values.Zip(values.Skip(1)))
            {
                Assert.True(earlier - later <= rounding * (Math.Abs(later) + floor), $"{law}: {earlier} before {later}");
            }
        });

    [Theory]
    [MemberData(nameof(Families))]
    public void Spans_give_the_scalar_bits_at_any_position_and_length(string name) =>
        ForAll(Gen.Select(Usual(name), Draw.Array[0, 35], Gen.Int[0, 8]), 100, sample =>
        {
            var (law, draws, start) = sample;
            var distribution = law.Create();
            double[] Padded(IEnumerable<double> middle) => [.. Enumerable.Repeat(-7.0, start), .. middle, -7];
            var (inPlace, apart) = (Padded(draws), Padded(new double[draws.Length]));
            distribution.Quantiles(inPlace.AsSpan(start, draws.Length), inPlace.AsSpan(start));
            distribution.Quantiles(draws, apart.AsSpan(start));
            var expected = Bits(Padded(draws.Select(distribution.Quantile)));
            Assert.Equal(expected, Bits(inPlace));
            Assert.Equal(expected, Bits(apart));
        });

    [Fact]
    public void Standard_normal_spans_give_the_scalar_bits() => ForAll(Draw.Array[0, 35], 300, draws =>
    {
        var values = new double[draws.Length];
        StandardNormal.Quantiles(draws, values);
        Assert.Equal(Bits(draws.Select(u => StandardNormal.Quantile(u))), Bits(values));
    });

    // The deadline only turns a hang into a failure.
    [Theory]
    [MemberData(nameof(Families))]
    public Task Any_finite_parameters_give_finite_values_or_a_problem(string name) => Task.Run(() =>
    {
        var count = Law.Parse(name).Family.Parameters.Count * (name == "discrete" ? 3 : 1);
        var end = Gen.OneOf(AnyFinite, Gen.OneOf<double>(double.NegativeInfinity, double.PositiveInfinity));
        var laws = Gen.Select(AnyFinite.Array[count], end, end, (p, a, b) => new Law(name, p, Math.Min(a, b), Math.Max(a, b)));
        ForAll(Gen.Select(laws, Draw.Array[5]), 5000, sample =>
        {
            var (law, draws) = sample;
            if (law.TryCreate(out var problem) is { } distribution)
            {
                InRange(law, distribution, draws);
                return;
            }

            Assert.StartsWith("must ", problem.Message, StringComparison.Ordinal);
            var overlap = Support(law).Intersect(new(law.Low, law.High));
            var hasDensity = name is not ("poisson" or "bernoulli" or "discrete") && law.Parameters[^1] != 0;
            var isEmpty = problem.Parameter == ParameterProblem.Truncation;
            Assert.False(isEmpty && hasDensity && overlap.Low < overlap.High, $"{law} has probability, but was refused");
        });
    }).WaitAsync(TimeSpan.FromMinutes(2));

    /// <summary>A seed for each case: CsCheck's own runner fixes only the first.</summary>
    private static void ForAll<T>(Gen<T> generator, int cases, Action<T> check)
    {
        for (var seed = 0; seed < cases; seed++)
        {
            check(generator.Generate(new PCG(1, (ulong)seed * 0x9E3779B97F4A7C15), null, out _));
        }
    }

    private static long[] Bits(IEnumerable<double> values) => [.. values.Select(BitConverter.DoubleToInt64Bits)];

    private static Gen<double> Powers(int first, int last) => Gen.UInt.Uniform.Select(
        bits => Math.Pow(10, first + ((last - first) * (bits / (double)uint.MaxValue))));

    private static double[] InRange(Law law, Distribution distribution, double[] draws)
    {
        var range = Support(law).Intersect(new(law.Low, law.High)).Finite;
        var values = draws.Select(distribution.Quantile).ToArray();
        foreach (var (u, value) in draws.Zip(values))
        {
            var isPossible = law.Name switch
            {
                "poisson" or "bernoulli" => double.IsInteger(value),
                "discrete" => law.Parameters.AsSpan(0, law.Parameters.Length / 2).Contains(value),
                _ => true,
            };
            Assert.True(isPossible && range.Contains(value), $"{law} gave {value} at {u}");
        }

        return values;
    }

    private static Window Support(Law law) => law.Name switch
    {
        "normal" or "student" or "discrete" => Window.Everything,
        "uniform" or "triangular" => new(law.Parameters[0], law.Parameters[^1]),
        "beta" or "bernoulli" => new(0, 1),
        _ => Window.NonNegative,
    };

    /// <summary>Parameters over the documented ranges, cut at none, one or two of the law's own quantiles.</summary>
    private static Gen<Law> Usual(string name)
    {
        var (place, scale, shape) = (Gen.Double[-100, 100], Powers(-3, 3), Powers(-3, 8));
        var parameters = name switch
        {
            "normal" => Each(place, scale),
            "lognormal" => Each(place, Powers(-3, 1)),
            "uniform" => place.Array[2].Select(p => p.Order().ToArray()),
            "triangular" => place.Array[3].Select(p => p.Order().ToArray()),
            "exponential" => Each(scale),
            "gamma" or "weibull" => Each(shape, scale),
            "beta" => Each(shape, shape),
            "student" => Each(Powers(0, 10).Select(df => df / 2), place, scale),
            "poisson" => Each(Powers(-3, 9)),
            "bernoulli" => Each(Draw),
            _ => Each(place, place, place, shape, shape, shape),
        };
        return Gen.Select(parameters, Draw, Draw, Gen.Int[0, 3], (p, u, v, cuts) =>
        {
            var law = new Law(name, p, double.NegativeInfinity, double.PositiveInfinity);
            var (a, b) = (law.Create().Quantile(u), law.Create().Quantile(v));
            var cut = law with { Low = cuts % 2 == 1 ? Math.Min(a, b) : law.Low, High = cuts > 1 ? Math.Max(a, b) : law.High };
            return cut.High > Support(law).Low && cut.Low < Support(law).High ? cut : law;
        });
    }

    private static Gen<double[]> Each(params Gen<double>[] parts) =>
        parts.Aggregate(Gen.Const(Array.Empty<double>()), (all, part) => Gen.Select(all, part, double[] (p, x) => [.. p, x]));
}
