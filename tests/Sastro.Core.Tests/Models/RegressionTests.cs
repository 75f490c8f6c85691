using Sastro.Core.Models;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Models;

public class RegressionTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(7)]
    public void Enough_points_give_a_quadratic_back(int size)
    {
        Quadratic truth = random.Quadratic(size);
        double[][] points = [.. Enumerable.Range(0, (size + 1) * (size + 2)).Select(_ => random.Vector(size))];
        Quadratic fit = new Regression(points, new double[points.Length], 1e4).Fit([.. points.Select(truth.At)]);
        Assert.All(fit.Hessian.Zip(truth.Hessian).Concat(fit.Gradient.Zip(truth.Gradient)), each =>
            Assert.Equal(each.Second, each.First, 1e-4));
    }

    [Fact]
    public void A_plane_through_few_points_gets_no_curvature()
    {
        double[][] points = [[0, 0], [1, 0], [0, 1]];
        Quadratic fit = new Regression(points, new double[3], 8).Fit([1, 3, -2]);
        Assert.Equal(2, fit.Gradient[0], 1e-4);
        Assert.Equal(-3, fit.Gradient[1], 1e-4);
        Assert.InRange(Vectors.Length(fit.Hessian), 0, 1e-4);
    }

    [Fact]
    public void A_noisy_point_counts_for_less_and_an_unseen_slope_is_unknown()
    {
        Regression regression = new([[0, 0], [0, 0]], [1, 3], 8);
        Assert.Equal(1, regression.Fit([0, 4]).Value, 1e-6);
        Assert.Equal(Regression.Unknown, regression.SlopeCovariance()[0], 1.0);
    }
}
