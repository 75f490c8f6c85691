using MathNet.Numerics.LinearAlgebra;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The points of an iteration: site 0 is the centre, then come two along each of d orthogonal directions, then one for
/// each pair of directions if cross terms are measured, and last a twin of site 1 if there is one.
/// </summary>
/// <param name="Directions">Unit vectors; null for the coordinate axes.</param>
/// <param name="First">The offset of each direction's first point.</param>
/// <param name="Second">That of its second: the opposite, or beside a bound half of the first.</param>
/// <param name="Crosses">Whether the points for cross terms are there.</param>
/// <param name="Twin">Whether site 1 has a twin, so near that only noise which is not shared can tell them apart.</param>
/// <param name="Forward">Whether the second points are left out, since the curvatures are known.</param>
internal sealed record Frame(
    double[][]? Directions, double[] First, double[] Second, bool Crosses = false, bool Twin = false, bool Forward = false)
{
    // Two points on one side give a slope seven times the noise of a central pair that reaches as far.
    private const double OneSidedPenalty = 8;

    public static int CrossSites(int dimensions) => dimensions * (dimensions - 1) / 2;

    /// <summary>
    /// Points along the last model's principal directions measure its curvatures where they matter, however badly the
    /// problem is scaled. An axis with a bound close by keeps its own direction.
    /// </summary>
    /// <param name="space">The bounds.</param>
    /// <param name="centre">The incumbent.</param>
    /// <param name="model">The last model.</param>
    /// <param name="spacing">How far to reach along a direction of a given curvature.</param>
    /// <param name="turns">False keeps every axis.</param>
    public static Frame Lay(SearchBox space, double[] centre, QuadraticModel? model, Func<double, double> spacing, bool turns)
    {
        int dimensions = space.Dimensions;
        (double[] first, double[] second) = (new double[dimensions], new double[dimensions]);
        List<int> open = [];
        for (int axis = 0; axis < dimensions; axis++)
        {
            // Simulators often blow up at a bound, so a point goes half of the way there at most.
            double wanted = spacing(model?.Curvature(axis, axis) ?? 0);
            (double up, double down) = (space.RoomAbove(centre, axis) / 2, -space.RoomBelow(centre, axis) / 2);
            double both = Math.Min(wanted, Math.Min(up, down));
            double oneWay = Math.CopySign(Math.Min(wanted, Math.Max(up, down)), up - down);
            bool isCentral = both >= Math.Abs(oneWay) / OneSidedPenalty;
            first[axis] = space.TrueOffset(centre, axis, isCentral ? both : oneWay);
            second[axis] = space.TrueOffset(centre, axis, isCentral ? -both : oneWay / 2);
            if (both >= wanted / 2)
            {
                open.Add(axis);
            }
        }

        if (!turns || model is null || model.IsDiagonal() || open.Count < 2)
        {
            return new(null, first, second);
        }

        (double[] curvatures, Matrix<double> principal) = model.Principal(open);
        double[][] directions = Matrix<double>.Build.DenseIdentity(dimensions).ToRowArrays();
        for (int j = 0; j < open.Count; j++)
        {
            double reach = spacing(curvatures[j]);
            for (int i = 0; i < open.Count; i++)
            {
                directions[open[j]][open[i]] = principal[i, j];
                double room = Math.Min(space.RoomAbove(centre, open[i]), -space.RoomBelow(centre, open[i]));
                reach = Math.Min(reach, room / 2 / Math.Abs(principal[i, j]));
            }

            (first[open[j]], second[open[j]]) = (reach, -reach);
        }

        return new(directions, first, second);
    }

    public static int CrossSite(int dimensions, int later, int earlier) => (2 * dimensions) + 1 + CrossSites(later) + earlier;

    public int Sites() => (2 * First.Length) + 1 + (Crosses ? CrossSites(First.Length) : 0) + (Twin ? 1 : 0);

    /// <summary>The least distance between two of a direction's three points.</summary>
    public double Width(int direction) => Math.Abs(Second[direction]);

    public double[] Direction(int j) => Directions?[j] ?? [.. First.Select((_, axis) => axis == j ? 1.0 : 0)];

    /// <summary>The root mean square of the widths.</summary>
    public double TypicalWidth() => Vectors.Length(Second) / Math.Sqrt(Second.Length);

    public double Reach() => First.Max(Math.Abs);

    /// <summary>The sites to estimate, without the centre.</summary>
    public IEnumerable<int> Neighbours() => Enumerable.Range(1, Sites() - 1).Where(Has);

    public bool Has(int site) => !Forward || site % 2 == 1;

    public double Offset(int site) => (site % 2 == 1 ? First : Second)[(site - 1) / 2];

    public double[] Point(SearchBox space, double[] centre, int site)
    {
        double[] along = new double[First.Length];
        int cross = site - (2 * First.Length) - 1;
        if (Twin && site == Sites() - 1)
        {
            along[0] = First[0] * (1 - 1e-6);
        }
        else if (cross >= 0)
        {
            int later = (int)((1 + Math.Sqrt(1 + (8 * cross))) / 2);
            int earlier = cross - CrossSites(later);
            (along[later], along[earlier]) = (First[later], First[earlier]);
        }
        else
        {
            along[(site - 1) / 2] = Offset(site);
        }

        return space.Move(centre, ToAxes(along));
    }

    public double[] ToAxes(double[] along)
    {
        if (Directions is null)
        {
            return along;
        }

        double[] sum = new double[along.Length];
        for (int j = 0; j < along.Length; j++)
        {
            for (int axis = 0; along[j] != 0 && axis < sum.Length; axis++)
            {
                sum[axis] += along[j] * Directions[j][axis];
            }
        }

        return sum;
    }

    public double[] FromAxes(double[] vector) =>
        Directions is null ? vector : [.. Directions.Select(direction => Vectors.Dot(direction, vector))];

    /// <summary>A step's length in widths of the stencil: how much it multiplies the noise of the points.</summary>
    public double Leverage(double[] step) =>
        Vectors.Length([.. FromAxes(step).Select((offset, j) => Width(j) > 0 ? offset / Width(j) : 0)]);
}
