using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving;

/// <summary>
/// The points at which the simulator may be called: within the bounds, on the grids, and within the known constraints.
/// </summary>
/// <remarks>Points are in a search's coordinates.</remarks>
internal sealed class Domain
{
    /// <summary>Newton's method needs few, unless the constraints bend sharply.</summary>
    private const int MostProjections = 40;
    private const int MostHalvings = 30;
    private readonly Space space;
    private readonly Constraint[] stated;

    /// <param name="plan">In the user's units.</param>
    public Domain(SearchPlan plan)
    {
        space = new(plan.Variables);
        Plan = space.Pull(plan);
        Box = new([.. Plan.Variables.Select(variable => SearchBox.HasLooseBounds(variable)
            ? variable with { Scale = Math.Max(1, Math.Abs(variable.Start)) }
            : variable)]);
        stated = [.. plan.Aim.Constraints.Where(constraint => !constraint.IsRandom)];
        Known = [.. Plan.Aim.Constraints.Where(constraint => !constraint.IsRandom)];
        Linear = [.. Known.Where(constraint => constraint.Excess.IsLinear())];
        Curved = [.. Known.Except(Linear)];
        IsDiscrete = [.. plan.Variables.Where(variable => !variable.IsFixed).Select(variable => variable.IsDiscrete)];
    }

    /// <summary>The plan in a search's coordinates.</summary>
    public SearchPlan Plan { get; }

    public SearchBox Box { get; }

    public Constraint[] Known { get; }

    public Constraint[] Linear { get; }

    public Constraint[] Curved { get; }

    /// <summary>By axis.</summary>
    public bool[] IsDiscrete { get; }

    public double[] ToPoint(double[] coordinates) => space.ToPoint(coordinates);

    /// <summary>Judged on the very numbers that the simulator would get.</summary>
    public bool Allows(double[] coordinates)
    {
        double[] point = stated.Length == 0 ? coordinates : space.ToPoint(coordinates);
        return Array.TrueForAll(stated, constraint => constraint.Breach(point) == 0);
    }

    /// <summary>By known constraint.</summary>
    public double[] Breaches(double[] coordinates)
    {
        double[] point = space.ToPoint(coordinates);
        return [.. stated.Select(constraint => constraint.Breach(point))];
    }

    public double[] OnGrid(double[] point) => [.. point.Select((at, i) => space.OnGrid(i, at))];

    /// <summary>The point so many places along a discrete axis, or at its end.</summary>
    public double[] Shifted(double[] point, int axis, long places)
    {
        (double[] shifted, int variable) = ([.. point], Box.VariableOf(axis));
        shifted[variable] = space.OnGrid(variable, point[variable], places);
        return shifted;
    }

    /// <summary>
    /// An allowed point near the target. At worst it is the anchor, which must be allowed. Only for continuous axes.
    /// </summary>
    public double[] Within(double[] target, double[] anchor)
    {
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double[]? near = Allows(target) ? target : Project(target, _ => true);
            if (near is not null && Allows(near))
            {
                return near;
            }

            target = Box.Move(anchor, Box.Step(anchor, target).Times(0.5));
        }

        return anchor;
    }

    /// <summary>The nearest point that meets the known constraints, whatever the grids. Null if none is found.</summary>
    public double[]? Project(double[] point, Func<int, bool> mayMove)
    {
        int[] axes = [.. Enumerable.Range(0, Box.Dimensions).Where(mayMove)];
        for (int round = 0; round < MostProjections; round++)
        {
            double[] breaches = [.. Known.Select(constraint => constraint.Breach(point))];
            if (Array.TrueForAll(breaches, breach => breach == 0))
            {
                return point;
            }

            // A little inside, so that rounding cannot put it out again; but two inequalities may leave no inside.
            double[]? step = axes.Length == 0 || breaches.Any(double.IsInfinity) ? null
                : StepInside(point, axes, 8) ?? StepInside(point, axes, 0);
            double[] moved = step is null ? point : Box.Move(point, step);
            if (moved.AsSpan().SequenceEqual(point))
            {
                break;
            }

            point = moved;
        }

        return null;
    }

    /// <summary>How a known constraint's excess changes with each axis.</summary>
    public double[] Slopes(Constraint constraint, double[] point)
    {
        double[] gradient = ComposedFunction.Gradient(constraint.Excess, point);
        return [.. Enumerable.Range(0, Box.Dimensions).Select(axis => gradient[Box.VariableOf(axis)] * Box.Scale(axis))];
    }

    private double[]? StepInside(double[] point, int[] axes, double tolerances)
    {
        List<Cut> cuts = [];
        foreach (Constraint constraint in Known)
        {
            (double[] slopes, bool isEquality) = (Slopes(constraint, point), constraint.Relation == Relation.Equal);
            double room = -constraint.Excess.Evaluate(point, []) - (isEquality ? 0 : tolerances * constraint.Tolerance(point));
            cuts.Add(Cut.Of([.. axes.Select(axis => slopes[axis])], room, isEquality));
        }

        foreach ((int i, int axis) in axes.Index())
        {
            double[] unit = Vectors.Unit(axes.Length, i);
            cuts.AddRange(new(unit, Box.RoomAbove(point, axis)), new(unit.Times(-1), -Box.RoomBelow(point, axis)));
        }

        double[] whole = new double[Box.Dimensions];
        double[]? step = NonNegativeFit.ShortestStep(cuts, axes.Length);
        foreach ((int axis, double move) in axes.Zip(step ?? []))
        {
            whole[axis] = move;
        }

        return step is null ? null : whole;
    }
}
