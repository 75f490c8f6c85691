using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>How good a point is. On a grid no penalty is large enough, so any breach ranks after none.</summary>
internal readonly record struct Score(double Breach, double Aim) : IComparable<Score>
{
    public static Score Worst => new(double.PositiveInfinity, double.PositiveInfinity);

    public double Merit => Aim + Breach;

    public static Score Of(SearchContext context, double[] point, double[] statistics)
    {
        double breach = 0;
        foreach ((int j, Penalty penalty) in context.Penalties.Index())
        {
            breach += penalty.Weight * Math.Max(0, context.ExcessOf(j).Evaluate(point, statistics) + penalty.Margin);
        }

        return context.Aim.Evaluate(point, statistics) is var aim && double.IsFinite(aim + breach) ? new(breach, aim) : Worst;
    }

    public static Score Of(SearchContext context, GridState memory, Observation point) =>
        !point.HasFailed && Of(context, point.Point, memory.Corrected(point)) is var score
            ? score with { Aim = score.Aim + SearchContext.DropPenalty(point, memory.Centre, memory.LevelDropped) }
            : Worst;

    public int CompareTo(Score other) => (Breach, Aim).CompareTo((other.Breach, other.Aim));
}

/// <summary>The models of the statistics round a grid point. Their region is never narrower than the grid.</summary>
internal sealed class GridModel
{
    private readonly GridState memory;
    private readonly double[] reaches;

    public GridModel(SearchContext context, GridState memory, double radius)
    {
        (Context, this.memory) = (context, memory);
        reaches = Reaches(context.Domain, Centre, radius);
        Region = RegionOf(1);
        (Observation Point, double[] Place)[] near =
        [
            .. memory.Known.Where(point =>
                !point.HasFailed && (!memory.HoldsGrid || SharesGrid(context.Domain, point.Point, Centre)))
                .Select(point => (Point: point, Place: Region.PlaceOf(point.Point))).OrderBy(each => Vectors.Length(each.Place))
                .Where(each => Vectors.Length(each.Place) < 100).Take(Math.Max(Constants.MostPoints, 4 * context.Dimensions)),
        ];
        double[][] closed = Matrices.Orthonormal(Region.Closed.Concat(memory.HoldsGrid ? GridAxes.Select(UnitOf) : []));
        Regression regression = new([.. near.Select(each => each.Place)], new double[near.Length], Constants.GridBend, closed);
        Inputs = Region.Inputs([.. memory.Corrected(memory.Centre).Select((value, k) =>
        {
            int entries = reaches.Length * reaches.Length;
            double[] bend =
                memory.Curvatures is [] ? new double[entries] : Scaled(memory.Curvatures[(k * entries)..((k + 1) * entries)], 1);
            Quadratic prior = new(memory.Centre.Values[k], new double[reaches.Length], bend);
            Quadratic fit = regression.Fit([.. near.Select(each => each.Point.Values[k] - prior.At(each.Place))]);
            return new Quadratic(value, fit.Gradient, fit.Hessian.Plus(1, bend));
        })]);
    }

    public SearchContext Context { get; private set; }

    public double[] Centre => memory.Centre.Point;

    public Region Region { get; }

    public ModelInputs Inputs { get; }

    public IEnumerable<int> GridAxes => Enumerable.Range(0, reaches.Length).Where(axis => Context.Domain.IsDiscrete[axis]);

    /// <summary>What the next model starts from. One that held the grid still has seen too little to say.</summary>
    public double[] Curvatures =>
        !memory.HoldsGrid && Inputs.Statistics.SelectMany(each => Scaled(each.Hessian, -1)).ToArray() is var all
            && all.All(double.IsFinite)
            ? all
            : memory.Curvatures;

    /// <summary>By axis, in scales: the radius, or the way to the farther neighbour on the grid.</summary>
    public static double[] Reaches(Domain domain, double[] point, double radius) =>
    [
        .. domain.IsDiscrete.Select((isDiscrete, axis) => !isDiscrete ? radius : ((int[])[1, -1])
            .Select(sign => Math.Abs(domain.Box.Step(point, domain.Shifted(point, axis, sign))[axis])).Append(radius).Max()),
    ];

    public static bool SharesGrid(Domain domain, double[] point, double[] other) =>
        domain.Box.Step(point, other).Zip(domain.IsDiscrete).All(each => !each.Second || each.First == 0);

    public double[] UnitOf(int axis) => Vectors.Unit(reaches.Length, axis);

    public Score ScoreAt(double[] point) => Score.Of(Context, point, Inputs.StatisticsAt(Region.PlaceOf(point)));

    /// <summary>Sets the penalties by these models, and returns them.</summary>
    public Penalty[] Steer()
    {
        Cut[] cuts = [.. Region.Bounds(Context.Plan.Start()), .. Region.Planes];
        Context = Context.Random.Length == 0 || memory.HoldsGrid ? Context
            : Context.With(
                Merit.Steer(Context, Inputs, formula => StepSolver.Solve(formula, Inputs, cuts, Context.Domain.Curved)));
        return Context.Penalties;
    }

    /// <summary>
    /// The models' best point within so many reaches, whatever the grids, or on the grid values of a given point.
    /// </summary>
    public double[] Least(double trust, double[]? held = null)
    {
        Region region = RegionOf(trust, held);
        ModelInputs inputs = region.Inputs([.. (held is null ? Inputs : Inputs.About(Region.PlaceOf(held))).Statistics
            .Select(each => new Quadratic(each.Value, each.Gradient.Times(trust), each.Hessian.Times(trust * trust)))]);
        Cut[] cuts =
        [
            .. region.Bounds(Context.Plan.Start()), .. region.Planes,
            .. GridAxes.Where(_ => held is not null).Select(axis => new Cut(UnitOf(axis), 0, IsEquality: true)),
        ];

        // A point that misses a constraint by a hair is of no use, so the continuous axes aim a little inside.
        SearchContext aimed = held is null ? Context : Context.With([.. Context.Penalties.Select((penalty, j) => penalty with
        {
            Weight = Constants.PenaltyGrowth * Constants.PenaltyGrowth * penalty.Weight,
            Margin = penalty.Margin + (Constants.GridBackOff * Vectors.Length(
                [.. Inputs.Expand(Context.ExcessOf(j)).Gradient.Where((_, axis) => !Context.Domain.IsDiscrete[axis])])),
        })]);
        double[] u = StepSolver.Solve(aimed.Objective, inputs, cuts, Context.Domain.Curved);
        return region.PointAt([.. u.Select((each, axis) => held is not null && Context.Domain.IsDiscrete[axis] ? 0 : each)]);
    }

    private Region RegionOf(double trust, double[]? centre = null) =>
        new(Context.Domain, Shape.Round(reaches), centre ?? Centre, trust);

    private double[] Scaled(double[] hessian, int power) =>
        [.. hessian.Select((entry, i) =>
            reaches[i / reaches.Length] * reaches[i % reaches.Length] is var area && power > 0 ? entry * area : entry / area)];
}
