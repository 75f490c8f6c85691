using CsCheck;
using MathNet.Numerics;
using Sastro.Core.Numerics;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests;

/// <summary>The system's C library and Math.NET are the references. Either may be off in its last bits too.</summary>
public class PortableTests
{
    private static readonly Gen<double> Argument = Gen.OneOf(
        Gen.Double[-3, 3],
        Gen.Double[0.99, 1.01],
        Gen.Double[-760, 760],
        Gen.Double[-322, 308].Select(power => Math.Pow(10, power)),
        Gen.Int[-40, 40].Select(whole => (double)whole),
        Gen.Int[-100_000, 100_000].Select(quarters => quarters * Math.PI / 2),
        Seeded.Pick(0, -0.0, 1, double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, double.Epsilon));

    [Fact]
    public void Elementary_functions_are_right_to_their_last_bits() => Gen.Select(Argument, Argument).Check(30_000, pair =>
    {
        (double x, double y) = pair;
        Near(Math.Exp(x), Portable.Exp(x), 1);
        Near(Math.Log(x), Portable.Log(x), 1);
        Near(Math.Pow(x, y), Portable.Pow(x, y), 1);
        Near(Math.Log2(x), Portable.Log2(x), 1);
        Near(Math.Log10(x), Portable.Log10(x), 2);
        Near(Math.Cbrt(x), Portable.Cbrt(x), 4);
        Near(Math.Sin(x), Portable.Sin(x), 2);
        Near(Math.Cos(x), Portable.Cos(x), 2);
        Near(Math.Tan(x), Portable.Tan(x), 4);
        Near(Math.Atan(x), Portable.Atan(x), 3);
        Near(Math.Tanh(x), Portable.Tanh(x), 5);
    });

    [Fact]
    public void What_has_an_exact_answer_gets_it() => Assert.All(Enumerable.Range(0, 23), power =>
    {
        double exact = double.Parse($"1e{power}", System.Globalization.CultureInfo.InvariantCulture);
        Assert.Equal((exact, power), (Portable.Pow(10, power), Portable.Log10(exact)));
        Assert.Equal((1.0 / (1 << power), power), (Portable.Pow(0.5, power), Portable.Log2(1 << power)));
        Assert.Equal((power, -power), (Portable.Pow(power * power, 0.5), Portable.Cbrt(-power * power * power)));
    });

    [Theory]
    [InlineData(0.49, 0.4883317388114769)]
    [InlineData(0.5, 0.4795001221869535)]
    [InlineData(-1, 1.842700792949715)]
    [InlineData(3, 2.2090496998585438e-05)]
    [InlineData(0.0157, 0.9822859025378519)]
    [InlineData(-2.109, 1.9971416670423467)]
    [InlineData(3.9843, 1.7541310733762342e-08)]
    [InlineData(4.001, 1.5290782173248732e-08)]
    [InlineData(-5.5, 1.9999999999999927)]
    [InlineData(5.9843, 2.6041092017922504e-17)]
    [InlineData(6.001, 2.1259570793055824e-17)]
    [InlineData(25.5, 8.80166269072795e-285)]
    [InlineData(10, 2.088487583762545e-45)]
    public void The_error_function_keeps_its_digits_in_the_tail(double x, double exact) => Near(exact, Portable.Erfc(x), 5);

    [Fact]
    public void Special_functions_agree_with_MathNet() => Gen.Double[-26, 26].Check(5000, x =>
    {
        Assert.Equal(1, Portable.Erfc(x) / SpecialFunctions.Erfc(x), 1e-9);
        double power = Math.Exp(x);
        Assert.Equal(SpecialFunctions.GammaLn(power), Portable.LogGamma(power), 2e-14 * (1 + Math.Abs(x * (1 + power))));
    });

    private static void Near(double expected, double actual, int lastBits) => Assert.True(
        expected.Equals(actual)
            || Math.Abs(BitConverter.DoubleToInt64Bits(expected) - (decimal)BitConverter.DoubleToInt64Bits(actual)) <= lastBits,
        $"{actual:R} is not {expected:R}");
}
