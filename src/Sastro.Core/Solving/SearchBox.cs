using Sastro.Core.Models;

namespace Sastro.Core.Solving;

/// <summary>
/// The box that a search moves in. Its axes are the free coordinates, each in units of its own scale.
/// </summary>
internal sealed class SearchBox
{
    private readonly int[] variableOf;
    private readonly double[] scales;
    private readonly double[] lows;
    private readonly double[] highs;
    private readonly double typicalScale;

    public SearchBox(IReadOnlyList<Variable> variables)
    {
        variableOf = [.. Enumerable.Range(0, variables.Count).Where(i => !variables[i].IsFixed)];
        Variable[] free = [.. variableOf.Select(i => variables[i])];
        scales = [.. free.Select(ScaleOf)];
        lows = [.. free.Select(variable => variable.Min ?? -double.MaxValue)];
        highs = [.. free.Select(variable => variable.Max ?? double.MaxValue)];
        IsBoxed = free.All(variable => variable is { Min: not null, Max: not null });
        typicalScale = scales.Distinct().Count() switch
        {
            0 => 1,
            1 => scales[0],
            _ => Portable.Exp(scales.Average(Portable.Log)),
        };
    }

    /// <summary>d.</summary>
    public int Dimensions => variableOf.Length;

    public bool IsBoxed { get; }

    /// <summary>A radius for display: times the geometric mean of the scales, and finite.</summary>
    public double InUsersUnits(double radius) => Math.Min(radius * typicalScale, double.MaxValue);

    /// <summary>A tenth of the range; failing that the size of the start or its distance from a bound; failing that 1.</summary>
    public static double ScaleOf(Variable variable)
    {
        double scale = variable switch
        {
            { Scale: { } given } => given,
            { Min: { } min, Max: { } max } => (max / 10) - (min / 10),
            { Start: not 0 } => Math.Abs(variable.Start),
            _ => Math.Abs(variable.Min ?? variable.Max ?? 0),
        };
        return scale > 0 ? scale : 1;
    }

    /// <summary>People write 1e20 or 1e6 for "no bound". A tenth of such a range is no scale.</summary>
    public static bool HasLooseBounds(Variable variable) => variable is { Log: false, Scale: null, Min: not null, Max: not null }
        && ScaleOf(variable) > 1e4 * Math.Max(1, Math.Abs(variable.Start));

    /// <summary>How far the point may move down an axis; never positive.</summary>
    public double RoomBelow(double[] point, int axis) => (lows[axis] - point[variableOf[axis]]) / scales[axis];

    public double RoomAbove(double[] point, int axis) => (highs[axis] - point[variableOf[axis]]) / scales[axis];

    public double[] Move(double[] point, int axis, double offset)
    {
        double[] moved = [.. point];
        moved[variableOf[axis]] = Moved(point, axis, offset);
        return moved;
    }

    public double[] Move(double[] point, ReadOnlySpan<double> step)
    {
        double[] moved = [.. point];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            moved[variableOf[axis]] = Moved(point, axis, step[axis]);
        }

        return moved;
    }

    /// <summary>The offset that a move really makes, after rounding and bounds.</summary>
    public double TrueOffset(double[] point, int axis, double offset) =>
        (Moved(point, axis, offset) - point[variableOf[axis]]) / scales[axis];

    public double[] Step(double[] from, double[] to) =>
        [.. variableOf.Select((variable, axis) => (to[variable] - from[variable]) / scales[axis])];

    /// <summary>Turns how each axis changes into how each variable does, in its own units.</summary>
    public double[][] ByVariable(double[][] byAxis, int variables)
    {
        double[][] slopes = [.. Enumerable.Repeat(new double[byAxis[0].Length], variables)];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            slopes[variableOf[axis]] = byAxis[axis].Times(scales[axis]);
        }

        return slopes;
    }

    public int VariableOf(int axis) => variableOf[axis];

    public double Scale(int axis) => scales[axis];

    // A move to a bound lands on it exactly, and rounding never carries one past it. A step that overflowed is no move.
    private double Moved(double[] point, int axis, double offset) =>
        double.IsNaN(offset) ? point[variableOf[axis]]
        : offset <= RoomBelow(point, axis) ? lows[axis]
        : offset >= RoomAbove(point, axis) ? highs[axis]
        : Math.Clamp(point[variableOf[axis]] + (offset * scales[axis]), lows[axis], highs[axis]);
}
