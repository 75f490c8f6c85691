using Sastro.Core.Aims;
using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>Moves a start into the known constraints, at the cost of no call.</summary>
internal static class AllowedStart
{
    /// <summary>
    /// Curved constraints and grids can hide an allowed point from one start, so others are tried, ever farther off.
    /// </summary>
    private const int MostTries = 60;

    /// <summary>In the user's units. It is the plan's start if that is allowed, and null if no allowed point is found.</summary>
    public static double[]? Find(SearchPlan plan)
    {
        Domain domain = new(plan);
        (SearchBox box, double[] start) = (domain.Box, domain.Plan.Start());
        bool isConvex = domain.Curved.Length == 0 && !domain.IsDiscrete.Contains(true);
        for (int attempt = 0; attempt < (isConvex || box.Dimensions == 0 ? 1 : MostTries); attempt++)
        {
            double reach = attempt == 0 ? 0 : Portable.Pow(1.2, attempt) / 4;
            double[] target = box.Move(start, [.. Enumerable.Range(0, box.Dimensions).Select(axis => Portable.Lerp(
                Math.Max(-reach, box.RoomBelow(start, axis)), Math.Min(reach, box.RoomAbove(start, axis)),
                CounterHash.ToUniform(CounterHash.At(CounterHash.RunKey(attempt), axis))))]);
            if (GridRepair.Near(domain, attempt == 0 ? start : target) is { } found)
            {
                return domain.ToPoint(domain.Curved.Length > 0 ? Nearer(domain, start, found) : found);
            }
        }

        return null;
    }

    /// <summary>Newton's step into a curved constraint may overshoot its edge.</summary>
    private static double[] Nearer(Domain domain, double[] outside, double[] inside)
    {
        for (int halving = 0; halving < 40; halving++)
        {
            double[] middle = domain.OnGrid(domain.Box.Move(inside, domain.Box.Step(inside, outside).Times(0.5)));
            (outside, inside) = domain.Allows(middle) ? (outside, middle) : (middle, inside);
        }

        return inside;
    }

    /// <summary>For a plan that has no allowed point: constraints that leave none, though any one fewer would.</summary>
    public static Constraint[] Conflict(SearchPlan plan)
    {
        Constraint[] conflict = [.. plan.Aim.Constraints.Where(constraint => !constraint.IsRandom)];
        foreach (Constraint spared in conflict)
        {
            Constraint[] others = [.. conflict.Where(constraint => !ReferenceEquals(constraint, spared))];
            conflict = Find(plan with { Aim = plan.Aim with { Constraints = others } }) is null ? others : conflict;
        }

        return conflict;
    }
}
