using Sastro.Core.Models;

namespace Sastro.Core.Solving;

/// <summary>Finds an allowed point near a given one, where some axes are discrete.</summary>
internal static class GridRepair
{
    private const int MostMoves = 60;

    /// <summary>
    /// Rounds the nearest continuous point, and then moves one or two axes at a time while that lessens the breach.
    /// </summary>
    /// <param name="domain">What is allowed.</param>
    /// <param name="target">Within the bounds.</param>
    /// <param name="kept">An axis that must stay where the target has it.</param>
    public static double[]? Near(Domain domain, double[] target, int kept = -1)
    {
        double[] point = domain.OnGrid(target);
        if (domain.Allows(point))
        {
            return point;
        }

        bool IsLoose(int axis) => axis != kept && !domain.IsDiscrete[axis];
        double[] units =
            [.. domain.Known.Select(each => Vectors.Length(domain.Slopes(each, point)) is > 0 and var size ? size : 1)];
        double Breach(double[] at) => domain.Breaches(at).Zip(units, (breach, unit) => breach / unit).Sum();
        (int Axis, int Sign)[] moves =
            [.. from axis in Enumerable.Range(0, domain.Box.Dimensions) where axis != kept && domain.IsDiscrete[axis]
                from sign in (int[])[1, -1] select (axis, sign)];
        point = domain.OnGrid(domain.Project(point, axis => axis != kept) ?? point);
        for (int move = 0; move < MostMoves; move++)
        {
            if (domain.Project(point, IsLoose) is { } near && domain.Allows(near))
            {
                return near;
            }

            double before = Breach(point);
            double[][] singles = [.. moves.Select(each => domain.Shifted(point, each.Axis, each.Sign))];
            IEnumerable<double[]> pairs = singles.SelectMany((single, i) =>
                moves[..(i / 2 * 2)].Select(each => domain.Shifted(single, each.Axis, each.Sign)));
            double[]? next = singles.MinBy(Breach) is { } best && Breach(best) < before ? best
                : pairs.FirstOrDefault(pair => Breach(pair) < before);
            if (next is null)
            {
                break;
            }

            point = next;
        }

        return null;
    }
}
