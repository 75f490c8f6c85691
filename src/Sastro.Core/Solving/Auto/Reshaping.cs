using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Stretches the trust region towards the shape in which the aim's model is round.</summary>
internal static class Reshaping
{
    /// <summary>Returns the search with the new shape and the prior turned to match, and the ratio of the stretches.</summary>
    /// <param name="turn">The search that the model belongs to.</param>
    /// <param name="model">The model.</param>
    /// <param name="prior">What the next model starts from.</param>
    /// <param name="pace">With a half, the model becomes round at once.</param>
    /// <param name="outlyingPace">What is added for curvatures that lie far from the others.</param>
    public static (Turn Turn, double Stretch) Apply(Turn turn, LocalModel model, Prior prior, double pace, double outlyingPace)
    {
        (int size, Shape shape, Quadratic aim) = (model.Region.Dimensions, turn.Memory.Shape, model.Expansion);
        (double[] curvatures, double[][] directions) = Matrices.Eigen(Open(aim.Hessian, model.Closed, size), size);
        turn = turn.With(turn.Memory with { Prior = prior });

        // A curvature that the slope or the noise dwarfs says nothing of the shape.
        double[] slopes = turn.Context.Random.Length == 0 ? aim.Gradient : model.Inputs.Expand(turn.Context.Aim).Gradient;
        double floor = Vectors.Length(slopes) + (2 * model.Noise) + (Constants.LeastCurvature * curvatures.Max(Math.Abs));
        if (size == 1 || floor is not (> 1e-300 and < double.PositiveInfinity))
        {
            return (turn, 1);
        }

        double[] logs = [.. curvatures.Select(curvature => Portable.Log((Math.Abs(curvature) / floor) + 1))];
        double[] factors =
        [
            .. from log in logs
               let gap = logs.Average() - log
               let outlying = gap - Math.Clamp(gap, -Constants.OutlyingStretch, Constants.OutlyingStretch)
               select Portable.Exp(Math.Clamp((pace * gap) + (outlyingPace * outlying), -3, 3)),
        ];
        double[] stretch = Matrices.Compose(directions, factors);
        double[] axes = Matrices.Multiply(shape.Axes, stretch, size);
        double[] inverse = Matrices.Multiply(Matrices.Compose(directions, factors.Select(each => 1 / each)), shape.Inverse, size);
        double longest = axes.Chunk(size).Max(row => Vectors.Length(row));
        if (Vectors.Length(inverse) * longest > Math.Max(Constants.MostStretch, Vectors.Length(shape.Inverse)))
        {
            return (turn, 1);
        }

        IEnumerable<double> turned = prior.Curvatures.Chunk(size * size)
            .SelectMany(each => Matrices.Multiply(stretch, Matrices.Multiply(each, stretch, size), size));
        AutoState memory = turn.Memory with
        {
            Shape = new(shape.Scales, axes.Times(1 / longest), inverse.Times(longest)),
            Prior = prior with { Radius = prior.Radius * longest, Curvatures = [.. turned] },
        };
        return (turn.With(memory).Scaled(longest), factors.Max() / factors.Min());
    }

    /// <summary>
    /// The curvature along the equalities, with a middling one across them, where the shape should stay as it is.
    /// </summary>
    private static double[] Open(double[] hessian, double[][] closed, int size)
    {
        if (closed.Length == 0 || closed.Length == size)
        {
            return closed.Length == 0 ? hessian : new double[hessian.Length];
        }

        double[] across = new double[size * size];
        Array.ForEach(closed, direction => Matrices.AddOuter(across, 1, direction, direction));
        double[] along = Matrices.Identity(size).Plus(-1, across);
        double[] open = Matrices.Multiply(along, Matrices.Multiply(hessian, along, size), size);
        return open.Plus(Vectors.Length(open) / Math.Sqrt(size - closed.Length), across);
    }
}
