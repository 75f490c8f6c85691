using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>One turn of <see cref="GridSearch"/>: its state and its memory, and the ways to end the turn.</summary>
internal readonly record struct GridTurn(SearchContext Context, SearchState State, GridState Memory)
{
    public Domain Domain => Context.Domain;

    public bool IsMixed => Domain.IsDiscrete.Contains(false);

    /// <summary>Whether a larger sample could tell more.</summary>
    public bool IsNoisy => Memory.IsNoisy && !Context.Plan.AffordsCensus(Memory.Level.Size);

    /// <summary>The calls that the search may spend before its ending.</summary>
    public long Left => Math.Max(0, State.CallsLeft - (IsNoisy ? Memory.Reserve : 0));

    public long Affordable => Left / Memory.Level.Size;

    /// <summary>The radius at which no stencil can be narrower along a discrete axis.</summary>
    public double Floor => Math.Min(
        Context.FirstRadius, GridModel.Reaches(Domain, Memory.Centre.Point, 0).Where(reach => reach > 0).DefaultIfEmpty(1).Min());

    public GridTurn With(GridState memory) => new(Context.With(memory.Penalties), State, memory);

    public GridTurn WithRadius(double radius) => this with
    {
        State = State with { Radius = Math.Min(Math.Max(radius, Memory.HoldsGrid ? 0 : Floor), Context.MaxRadius) },
        Memory = Memory with { HasStencil = false },
    };

    public Score ScoreOf(Observation point) => Score.Of(Context, Memory, point);

    /// <summary>The standard error of the difference between a point and the centre, on their shared draws.</summary>
    public double ErrorOf(Observation point) => point.ErrorBeside(Memory.Centre, Context.Lagrangian);

    public GridModel Model() => new(Context, Memory, State.Radius);

    /// <summary>Ends an iteration, so that the run's answer is the best point and its value.</summary>
    public GridTurn Recorded()
    {
        Observation best = Memory.Tour?.Home ?? Memory.Centre;
        best = best with { Values = Memory.Corrected(best) };
        IterationRecord record = new(
            State.Iteration(), State.Calls, best.Point, (Context.Plan.Sign() * best.Of(Context.Aim)) + 0.0,
            Context.Box.InUsersUnits(State.Radius), best.Size, !best.Point.SequenceEqual(State.Incumbent),
            Math.Min(best.ErrorOf(Context.Aim), Evaluation.SampleStatistics.LargestValue), best.Spread / Math.Sqrt(best.Size));
        return this with
        {
            State = State with { Incumbent = best.Point, Latest = record, Standing = Evidence.At(Context, best) },
        };
    }

    /// <summary>Asks for as many of the points as the calls left pay for.</summary>
    public SearchState Ask(GridStage stage, double[][] points) => Affordable == 0 ? GridEnding.Next(this)
        : Ask(stage, points[..(int)Math.Min(points.Length, Affordable)], Memory.Level);

    public SearchState AskAfresh(GridStage stage, long size, params double[][] points)
    {
        Level level = new(size, State.DrawsNamed);
        return new GridTurn(
            Context, State with { DrawsNamed = State.DrawsNamed + size }, stage == GridStage.Entering
                ? Memory with { Level = level } : Memory)
            .Ask(stage, points, level);
    }

    public SearchState Saved() => State with { Grid = Memory with { Points = [], Passes = 0 } };

    private SearchState Ask(GridStage stage, double[][] points, Level level)
    {
        long calls = points.Length * level.Size;
        long spare =
            stage is GridStage.Anchor or GridStage.Confirm ? 0 : Math.Min(Context.Plan.Idle(calls), Left - calls) / level.Size;
        points = [.. points, .. spare > 0
            ? Around(points, stage == GridStage.Entering, (int)Math.Min(spare, Constants.MostPadding)) : []];
        return Context.Ask(
            State with { Grid = Memory with { Stage = stage, Points = points, Passes = 0 } }, points.Length, level);
    }

    /// <summary>
    /// For slots that would stand idle: the stencil of a round's first point, and then points anywhere near it.
    /// </summary>
    private double[][] Around(double[][] own, bool isNewLevel, int count)
    {
        (Domain domain, GridState memory, long key) = (Domain, Memory, State.Calls);
        double[] reaches = GridModel.Reaches(domain, own[0], State.Radius);
        HashSet<string> taken = [.. own.Select(point => string.Join(' ', point))];
        return
        [
            .. Enumerable.Range(0, 4 * count)
                .Select(index => (index < 2 * reaches.Length ? Vectors.Unit(reaches.Length, index / 2)
                    : Geometry.RandomDirection(key, index / 2, reaches.Length).Times(1.5 + (index % 7 / 3.0)))
                        .Times(index % 2 == 0 ? 1 : -1))
                .Select(u =>
                    u.Select((each, axis) => memory.HoldsGrid && domain.IsDiscrete[axis] ? 0 : each * reaches[axis]).ToArray())
                .Select(step => GridRepair.Near(domain, domain.Box.Move(own[0], step))).OfType<double[]>()
                .Where(point => (isNewLevel || memory.IsNew(point)) && taken.Add(string.Join(' ', point))).Take(count),
        ];
    }
}
