using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The trust region as a unit ball: maps between points and their places u in it.</summary>
internal sealed class Region(Domain domain, Shape shape, double[] centre, double radius)
{
    /// <summary>A step that ends this near to a bound was meant to end on it.</summary>
    private const double Snap = 1e-6;

    private readonly SearchBox box = domain.Box;

    /// <summary>By axis, how it changes with u, in the box's scales.</summary>
    private readonly double[][] rows =
        [.. shape.Axes.Chunk(domain.Box.Dimensions).Select((row, axis) => row.Times(radius * shape.Scales[axis]))];

    public int Dimensions => box.Dimensions;

    public double[] Centre => centre;

    public double Radius => radius;

    public double[][] Rows => rows;

    /// <summary>The directions in which one axis changes alone.</summary>
    public IEnumerable<double[]> AxisDirections => Enumerable.Range(0, Dimensions)
        .Select(axis => Matrices.Apply(shape.Inverse, Vectors.Unit(Dimensions, axis)))
            .Select(u => u.Times(1 / Vectors.Length(u)));

    /// <summary>How far a step may go towards each bound. Without a start to judge the way by, it may go all of it.</summary>
    public IEnumerable<Cut> Bounds(double[]? start) => rows.SelectMany((row, axis) => (Cut[])
    [
        Cut.Of(row,
            Allowed(axis, box.RoomAbove(centre, axis), start is null ? double.PositiveInfinity : box.RoomAbove(start, axis))),
        Cut.Of(row.Times(-1),
            Allowed(axis, -box.RoomBelow(centre, axis), start is null ? double.PositiveInfinity : -box.RoomBelow(start, axis))),
    ]);

    /// <summary>The linear known constraints.</summary>
    public IEnumerable<Cut> Planes => domain.Linear.Select(Tangent);

    /// <summary>All the known constraints, as planes.</summary>
    public IEnumerable<Cut> Tangents => domain.Known.Select(Tangent);

    /// <summary>The directions in which equalities let no point lie.</summary>
    public double[][] Closed =>
        Matrices.Orthonormal(domain.Known.Where(each => each.Relation == Relation.Equal).Select(each => Tangent(each).Normal));

    /// <summary>The same region round another point.</summary>
    public Region At(double[] point) => new(domain, shape, point, radius);

    public double[] PlaceOf(double[] point) =>
        Matrices.Apply(shape.Inverse, [.. box.Step(centre, point).Select((step, axis) => step / shape.Scales[axis] / radius)]);

    /// <summary>The place of a step of one scale along an axis.</summary>
    public double[] PlaceOf(int axis) =>
        Matrices.Apply(shape.Inverse, Vectors.Unit(Dimensions, axis).Times(1 / shape.Scales[axis] / radius));

    /// <summary>The point at u, held within the bounds and the known constraints.</summary>
    public double[] PointAt(double[] u) => Moved([.. rows.Select((row, axis) =>
    {
        (double step, double slack) = (Vectors.Dot(row, u), Snap * Vectors.Length(row) * Vectors.Length(u));
        (double up, double down) = (box.RoomAbove(centre, axis), box.RoomBelow(centre, axis));
        return step > up - slack ? up : step < down + slack ? down : step;
    })]);

    /// <summary>The point at u, but no more than halfway to a bound, since simulators often blow up there.</summary>
    public double[] InnerPointAt(double[] u) => Moved([.. rows.Select((row, axis) =>
        Math.Clamp(Vectors.Dot(row, u), box.RoomBelow(centre, axis) / 2, box.RoomAbove(centre, axis) / 2))]);

    public ModelInputs Inputs(Quadratic[] statistics) => new(centre, box.ByVariable(rows, centre.Length), statistics);

    private double Allowed(int axis, double room, double atStart) =>
        room > Constants.NearBound * atStart && !domain.IsDiscrete[axis] ? Constants.ShareToBound * room : room;

    private double[] Moved(double[] step) =>
        domain.IsDiscrete.Contains(true) ? box.Move(centre, step) : domain.Within(box.Move(centre, step), centre);

    private Cut Tangent(Constraint constraint) => Cut.Of(
        domain.Slopes(constraint, centre).Zip(rows)
            .Aggregate(new double[Dimensions], (sum, each) => sum.Plus(each.First, each.Second)),
        -constraint.Excess.Evaluate(centre, []),
        constraint.Relation == Relation.Equal);
}
