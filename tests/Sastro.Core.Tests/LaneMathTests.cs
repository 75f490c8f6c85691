using System.Numerics;
using CsCheck;
using Sastro.Core.Numerics;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests;

public class LaneMathTests
{
    private static readonly Gen<double> Argument = Gen.OneOf(
        Gen.Double[-30, 30],
        Gen.Double[0.99, 1.01],
        Gen.Double[-760, 760],
        Gen.Int[-320, 308].Select(power => Math.Pow(10, power)),
        Seeded.Pick(0, 1, double.NaN, double.PositiveInfinity, double.NegativeInfinity));

    [Fact]
    public void A_lane_is_accurate_and_the_same_whatever_its_neighbours() => Argument.Array[Vector<double>.Count].Check(3000, x =>
    {
        Check(x, LaneMath.Exp, Math.Exp);
        Check(x, LaneMath.Log, Math.Log);
    });

    private static void Check(double[] x, Func<Vector<double>, Vector<double>> vector, Func<double, double> scalar) =>
        Assert.All(x, (value, lane) =>
        {
            double together = vector(new(x))[lane];
            Assert.Equal(vector(new(value))[0], together);
            Assert.True(together.Equals(scalar(value)) || Math.Abs((together / scalar(value)) - 1) < 1e-15, $"at {value:R}");
        });
}
