using CsCheck;
using Sastro.Core.Models;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Models;

public class DiagonalStepTests
{
    private static readonly Gen<double> Radius = Gen.Int[1, 300].Select(i => i / 100.0);

    // Zeros, ties and tiny slopes are where the hard case lives.
    private static readonly Gen<double> Coefficient =
        Gen.OneOf(Gen.Int[-3000, 3000].Select(i => i / 1000.0), Seeded.Pick(0, 0, 1, -1, 1e-13));

    private static readonly Gen<double> Room = Gen.OneOf(Radius, Seeded.Pick(0, 0.05, double.PositiveInfinity));

    [Fact]
    public void Without_bounds_the_step_meets_the_conditions_of_a_global_minimum() =>
        Gen.Select(Gen.Select(Coefficient, Coefficient).Array[1, 6], Radius).Check(2000, given =>
        {
            DiagonalModel model = new([.. given.Item1.Select(axis => axis.Item1)], [.. given.Item1.Select(axis => axis.Item2)]);
            (double[] g, double[] h, double radius) = (model.Gradient, model.Curvature, given.Item2);
            double[] step = DiagonalStep.Solve(model, radius, [.. g.Select(_ => -1e300)], [.. g.Select(_ => 1e300)]);
            double squares = step.Sum(s => s * s);
            double multiplier = squares < radius * radius * (1 - 1e-9)
                ? 0
                : -step.Select((s, i) => s * (g[i] + (h[i] * s))).Sum() / squares;
            Assert.True(squares <= radius * radius * (1 + 1e-12));
            Assert.True(multiplier >= Math.Max(0, -h.Min()) - 1e-6);
            Assert.All(step, (s, i) => Assert.Equal(-g[i], (h[i] + multiplier) * s, 1e-6));
        });

    [Fact]
    public void Within_bounds_no_point_of_a_fine_search_is_lower() =>
        Gen.Select(Coefficient.Array[4], Room.Array[4], Radius).Check(3000, given =>
        {
            (double[] coefficients, double[] room, double radius) = given;
            DiagonalModel model = new(coefficients[..2], coefficients[2..]);
            (double[] lower, double[] upper) = ([-room[0], -room[1]], room[2..]);
            double[] step = DiagonalStep.Solve(model, radius, lower, upper);
            Assert.True(double.Hypot(step[0], step[1]) <= radius * (1 + 1e-12));
            Assert.All(step, (s, i) => Assert.InRange(s, lower[i], upper[i]));
            double lowest = 0;
            for (int i = -40; i <= 40; i++)
            {
                double a = Math.Clamp(radius * i / 40, lower[0], upper[0]);
                double reach = Math.Sqrt(Math.Max(0, (radius * radius) - (a * a)));
                for (int j = -20; j <= 20; j++)
                {
                    lowest = Math.Min(lowest, model.Change([a, Math.Clamp(reach * j / 20, lower[1], upper[1])]));
                }
            }

            // A bound that cuts a concave model leaves the step short of exact.
            double share = model.Curvature.Min() >= 0 || room.Min() >= radius ? 1 : 0.5;
            Assert.InRange(model.Change(step), double.MinValue, (share * lowest) + 1e-9);
        });

    [Fact]
    public void In_the_hard_case_the_rest_of_the_radius_goes_along_the_concave_axis()
    {
        double[] step = DiagonalStep.Solve(new([0, 3], [-1, 4]), 1, [-9, -9], [9, 9]);
        Assert.Equal(0.8, Math.Abs(step[0]), 1e-12);
        Assert.Equal(-0.6, step[1], 1e-12);
    }

    [Fact]
    public void Room_that_a_concave_axis_cannot_use_goes_to_the_others()
    {
        double[] step = DiagonalStep.Solve(new([9, -1], [-16, 1]), 1, [0, -9], [9, 9]);
        Assert.Equal(0, step[0], 1e-12);
        Assert.Equal(1, step[1], 1e-12);
    }

    [Theory]
    [InlineData(1, -1)]
    [InlineData(0.3, -1)]
    [InlineData(-1, -0.5)]
    public void A_parabola_is_recovered_from_any_two_neighbours(double a, double b)
    {
        static AxisSample At(double s) => new(s, (3 * s) - (2.5 * s * s));
        (double gradient, double curvature) = DiagonalModel.FitAxis(At(a), At(b));
        Assert.Equal(3, gradient, 1e-12);
        Assert.Equal(-5, curvature, 1e-12);
    }
}
