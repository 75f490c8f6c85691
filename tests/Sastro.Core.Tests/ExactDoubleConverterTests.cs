using CsCheck;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests;

public class ExactDoubleConverterTests
{
    [Fact]
    public void Every_power_of_two_reads_back_to_the_same_bits()
    {
        double[] powers = [.. Enumerable.Range(-1074, 2098).SelectMany(n => new[] { Math.ScaleB(1, n), Math.ScaleB(-1, n) })];
        Assert.Equal(powers, Runs.Stored(powers));
    }

    [Fact]
    public void Any_double_reads_back() =>
        Gen.OneOf(Gen.Long.Select(BitConverter.Int64BitsToDouble), Seeded.Pick(double.NaN, double.NegativeInfinity, 0.1))
            .Check(2000, value => Assert.Equal(value, Runs.Stored(value)));
}
