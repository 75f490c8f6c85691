using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>Finds the grid points that a model ranks best. None of this costs a call.</summary>
internal sealed class Lattice(GridModel model)
{
    private const int MostMoves = 30;
    private readonly Domain domain = model.Context.Domain;

    private bool IsMixed => domain.IsDiscrete.Contains(false);

    /// <summary>Allowed points within so many reaches, the best first.</summary>
    public IEnumerable<double[]> Best(double trust, long key)
    {
        double[][] rounded =
        [
            .. Roundings(model.Least(trust), key).DistinctBy(point => string.Join(' ', point))
                .OrderBy(point => model.ScoreAt(point).Merit).Take(4 * Constants.Rivals)
                .Select(point => GridRepair.Near(domain, point)).OfType<double[]>(),
        ];
        IEnumerable<double[]> descended = rounded.Take(1).Concat(rounded.OrderBy(model.ScoreAt).Take(1)).Append(model.Centre)
            .Distinct().Select(point => Descend(point, trust + 1));
        return Ranked(descended.Concat(rounded).Select(point => (point, model.ScoreAt(point))), Constants.Rivals);
    }

    /// <summary>The centre's allowed neighbours that pass a test, the best first.</summary>
    public IEnumerable<double[]> Neighbours(Func<double[], bool> isWanted, int most) => Ranked(
        Moves(model.Centre).Select(each => (each.Point, Score.Of(model.Context, each.Point, each.Statistics)))
            .Where(each => isWanted(each.Point) && (IsMixed || domain.Allows(each.Point))),
        most);

    /// <summary>Every point that differs by one place on one or two axes, with the models' statistics there.</summary>
    public IEnumerable<(double[] Point, double[] Statistics)> Moves(double[] start)
    {
        (double[] origin, int size) = (model.Region.PlaceOf(start), domain.Box.Dimensions);
        Quadratic[] models = model.Inputs.About(origin).Statistics;
        (int Axis, double[] Point, double Step)[] singles =
        [
            .. from axis in model.GridAxes
               from sign in (int[])[1, -1]
               let point = domain.Shifted(start, axis, sign)
               let step = model.Region.PlaceOf(point)[axis] - origin[axis]
               where !point.AsSpan().SequenceEqual(start)
               select (axis, point, step),
        ];
        double Change(Quadratic each, int axis, double step) =>
            step * (each.Gradient[axis] + (step * each.Hessian[axis * (size + 1)] / 2));
        foreach ((int a, double[] first, double s) in singles)
        {
            double[] values = [.. models.Select(each => each.Value + Change(each, a, s))];
            yield return (first, values);
            foreach ((int b, double[] second, double t) in singles.TakeWhile(other => other.Axis < a))
            {
                double[] both = [.. first];
                both[domain.Box.VariableOf(b)] = second[domain.Box.VariableOf(b)];
                yield return (both,
                    [.. models.Select((each, k) => values[k] + Change(each, b, t) + (s * t * each.Hessian[(a * size) + b]))]);
            }
        }
    }

    /// <summary>
    /// By turns the best that seems to meet the random constraints and the best by its penalty, which may meet them after all.
    /// Each has its continuous axes tuned to it.
    /// </summary>
    private IEnumerable<double[]> Ranked(IEnumerable<(double[] Point, Score Score)> points, int most)
    {
        (double[] Point, Score Score)[] all = [.. points];
        return all.OrderBy(each => each.Score)
            .Zip(all.OrderBy(each => each.Score.Merit), (a, b) => (double[][])[a.Point, b.Point])
            .SelectMany(pair => pair).DistinctBy(point => string.Join(' ', point)).Take(most)
            .Select(point => IsMixed ? GridRepair.Near(domain, model.Least(1.5, point)) : point).OfType<double[]>();
    }

    private double[] Descend(double[] point, double trust)
    {
        Score score = model.ScoreAt(point);
        for (int move = 0; move < MostMoves; move++)
        {
            Score before = score;
            (double[]? next, score) =
                Moves(point).Select(each => (each.Point, Score: Score.Of(model.Context, each.Point, each.Statistics)))
                .Where(each => each.Score.CompareTo(before) < 0).OrderBy(each => each.Score)
                .FirstOrDefault(each => domain.Allows(each.Point) && Vectors.Length(model.Region.PlaceOf(each.Point)) <= trust);
            if (next is null)
            {
                break;
            }

            point = next;
        }

        return point;
    }

    /// <summary>
    /// Rounding each axis alone misses in a slanted valley. So axes are rounded in turn, and the later ones follow along the
    /// model's curvature: Babai's rounding, and with a little noise Klein's.
    /// </summary>
    private IEnumerable<double[]> Roundings(double[] least, long key)
    {
        (int size, double[] middle) = (domain.Box.Dimensions, model.Region.PlaceOf(least));
        Quadratic merit = model.Inputs.About(middle).Expand(model.Context.Objective, Constants.KinkRounding);
        double unit = merit.Variation is > 1e-300 and < double.PositiveInfinity and var variation ? variation : 1;
        double[] hessian = merit.Variation == unit ? merit.Hessian.Times(1 / unit) : new double[size * size];
        foreach (Cut plane in model.Region.Planes.Where(each => each.Excess(middle) > -0.1))
        {
            Matrices.AddOuter(hessian, 1, plane.Normal, plane.Normal);
        }

        (double[] curvatures, double[][] directions) = Matrices.Eigen(hessian, size);
        double[] spread = Matrices.Compose(directions, curvatures.Select(curvature => 1 / (Math.Abs(curvature) + 1e-3)));
        List<(int Axis, double[] Follows)> turns = [];
        foreach (int axis in model.GridAxes.OrderBy(axis => -spread[axis * (size + 1)]).ToArray())
        {
            double[] column = spread[(axis * size)..((axis + 1) * size)];
            turns.Add((axis, column.Times(1 / column[axis])));
            Matrices.AddOuter(spread, -1 / column[axis], column, column);
        }

        for (int draw = 0; draw <= Constants.Roundings * Math.Min(10, turns.Count); draw++)
        {
            double[] u = middle;
            foreach ((int turn, (int axis, double[] follows)) in turns.Index())
            {
                double chance = CounterHash.ToUniform(CounterHash.At(CounterHash.At((ulong)key, draw), axis));
                double nudge = draw == 0 ? 0 : (2 * chance - 1) * (turn == 0 ? 2.5 : 0.4);
                double rounded =
                    model.Region.PlaceOf(domain.OnGrid(model.Region.PointAt(u.Plus(nudge, model.UnitOf(axis)))))[axis];
                u = u.Plus(rounded - u[axis], follows);
            }

            yield return domain.OnGrid(model.Region.PointAt(u));
        }
    }
}
