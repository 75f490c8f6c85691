namespace Sastro.Core.Models;

/// <summary>A neighbour of the centre along one axis: how far it lies, and how much higher its estimate is.</summary>
internal readonly record struct AxisSample(double Offset, double Rise);

/// <summary>M(s) − M(0) = Σ gᵢsᵢ + ½hᵢsᵢ², in scaled variables.</summary>
internal sealed record DiagonalModel(double[] Gradient, double[] Curvature)
{
    /// <summary>The parabola through the centre and two neighbours; a line if one is missing, and flat if both are.</summary>
    public static (double Gradient, double Curvature) FitAxis(AxisSample? first, AxisSample? second)
    {
        if (first is not { } a || second is not { } b)
        {
            return (first ?? second) is { } only ? (only.Rise / only.Offset, 0) : (0, 0);
        }

        double slopeA = a.Rise / a.Offset;
        double slopeB = b.Rise / b.Offset;
        double curvature = 2 * (slopeA - slopeB) / (a.Offset - b.Offset);
        return (((slopeB * a.Offset) - (slopeA * b.Offset)) / (a.Offset - b.Offset), curvature);
    }

    public double Change(ReadOnlySpan<double> step)
    {
        double change = 0;
        for (int axis = 0; axis < step.Length; axis++)
        {
            change += step[axis] * (Gradient[axis] + (0.5 * Curvature[axis] * step[axis]));
        }

        return change;
    }

    /// <summary>
    /// ‖∇M‖ in units of the model's curvature along it, which frees η̃ from the objective's units. Infinite where the
    /// model curves down, since a saddle is no place to stop.
    /// </summary>
    public double Stationarity()
    {
        double squares = Gradient.Sum(g => g * g);
        double bend = Gradient.Zip(Curvature, (g, h) => g * g * h).Sum();
        return Curvature.Any(h => h < 0) || (bend == 0 && squares > 0) ? double.PositiveInfinity
            : squares == 0 ? 0
            : Math.Sqrt(squares) * squares / bend;
    }
}
