using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Stretches the trust region a little towards the shape in which the aim's model is round.</summary>
internal static class Reshaping
{
    /// <summary>Past this ratio of its axes, rounding would swamp the shortest.</summary>
    private const double MostStretch = 1e9;

    public static (Shape Shape, Prior Prior, double RadiusFactor) Apply(Shape shape, Prior prior, LocalModel model, double pace)
    {
        int size = model.Region.Dimensions;
        Quadratic aim = model.Expansion();
        (double[] curvatures, double[][] directions) = Matrices.Eigen(aim.Hessian, size);

        // A curvature that the slope or the noise dwarfs says nothing of the shape.
        double floor = (Tune.SlopeFloor * Vectors.Length(aim.Gradient)) + (2 * model.Noise) + (Tune.CurvFloor * curvatures.Max(Math.Abs));
        if (size == 1 || floor is not (> 1e-300 and < double.PositiveInfinity))
        {
            return (shape, prior, 1);
        }

        double[] logs = [.. curvatures.Select(curvature => Math.Log((Math.Abs(curvature) / floor) + 1))];
        double[] factors = [.. logs.Select(log => logs.Average() - log).Select(gap =>
            Math.Exp(Math.Clamp((Math.Min(0.3, pace * Tune.Stretch) * gap) + (Math.Min(pace, 1) * 0.2 * (gap - Math.Clamp(gap, -Tune.Outlier, Tune.Outlier))), -3, 3)))];
        double[] stretch = Matrices.Compose(directions, factors);
        double[] axes = Matrices.Multiply(shape.Axes, stretch, size);
        double[] inverse = Matrices.Multiply(Matrices.Compose(directions, factors.Select(factor => 1 / factor)), shape.Inverse, size);
        double longest = axes.Chunk(size).Max(row => Vectors.Length(row));
        if (Vectors.Length(inverse) * longest > Math.Max(MostStretch, Vectors.Length(shape.Inverse)))
        {
            return (shape, prior, 1);
        }

        double[] turned =
            [.. prior.Curvatures.Chunk(size * size).SelectMany(each => Matrices.Multiply(stretch, Matrices.Multiply(each, stretch, size), size))];
        return (
            new(shape.Scales, axes.Times(1 / longest), inverse.Times(longest)),
            prior with { Radius = prior.Radius * longest, Curvatures = turned },
            longest);
    }
}
