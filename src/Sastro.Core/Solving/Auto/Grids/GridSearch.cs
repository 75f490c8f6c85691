using Sastro.Core.Evaluation;
using Sastro.Core.Models;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>
/// The auto solver where variables are discrete. It fits models to grid points, minimizes them over the grid, and races their
/// best points and the centre's neighbours on shared draws. This class takes in a round; <see cref="GridPlanner"/> chooses the
/// next.
/// </summary>
internal sealed class GridSearch(SearchContext context) : ISearch
{
    private readonly SampleSchedule schedule = new(context);

    public long LeastUsefulCalls => (context.Dimensions + 2) * schedule.Least;

    public SolverChoice Choice(SearchState state) => context.Choice(state.Grid?.Level, isUnpaired: false, "quadratic");

    public double[] PointOf(SearchState state, int site) => state.Grid!.Points[site];

    public SearchState Begin(SearchState state)
    {
        long reserve = (long)(context.ReservedShare * state.CallsLeft);
        if (state.Grid is { Known: [_, ..] } memory)
        {
            GridTurn resumed = new GridTurn(context, state, memory)
                .With(memory with { Level = memory.Level with { Size = memory.Known[0].Size } });
            return state.CallsLeft < 2 * memory.Anchors.Sum(anchor => anchor.Sample.Size) ? GridEnding.Next(resumed)
                : GridPlanner.Restart(resumed.With(resumed.Memory with { Reserve = reserve, Anchors = [] }));
        }

        GridTurn turn = new(context, state with { Radius = context.FirstRadius }, new() { Level = new(1, 0), Reserve = reserve });
        return state.CallsLeft < LeastUsefulCalls
            ? StopRules.OutOfBudget(state, LeastUsefulCalls)
            : turn.AskAfresh(GridStage.Entering, FirstSize(state.CallsLeft), state.Incumbent);
    }

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        GridState memory = state.Grid!;
        memory = memory.Anchors is [] ? memory with { Reserve = context.Reserve(state, memory.Reserve) } : memory;
        Observation[] seen = context.Observe(state, outcomes, site => memory.Points[site]);
        GridTurn turn = new GridTurn(context, state, memory)
            .With(memory with { IsNoisy = memory.IsNoisy || seen.Any(point => point.IsNoisy) });
        if (outcomes.Any(outcome => outcome.Starved))
        {
            return StopRules.Starved(context.Plan, turn.Saved());
        }

        return memory.Stage switch
        {
            GridStage.Entering when seen.All(point => point.HasFailed) => LoseCentre(turn, context.FailureOf(outcomes)),
            GridStage.Entering => Continue(Enter(turn, [.. seen.Where(point => !point.HasFailed)]), GridPlanner.Restart),
            GridStage.Anchor => GridEnding.Anchored(turn, seen[0]),
            GridStage.Confirm when seen[0].HasFailed
                || (!seen[0].IsNoisy && seen[0].Values.SequenceEqual(memory.Centre.Values)) =>
                GridEnding.Converged(turn),
            GridStage.Confirm => GridPlanner.NextLevel(turn.With(turn.Memory with { IsNoisy = true })),
            GridStage.Scout when Seeking.Found(turn.Context, memory.Centre, seen) is var found
                && !ReferenceEquals(found, memory.Centre) =>
                GridPlanner.Restart(
                    turn.With(turn.Memory with { Known = [found], Curvatures = [], HasScouted = false }).Recorded()),
            GridStage.Stencil or GridStage.Scout => GridPlanner.Step(Add(turn, seen)),
            _ => Continue(Add(turn, seen), GridPlanner.Judge),
        };
    }

    public FinalModel? LastModel(SearchState state)
    {
        if (state.Grid is not { } memory || memory.Known.Count(point => !point.HasFailed) <= context.Dimensions)
        {
            return null;
        }

        // Slices reach one scale, so the points within that count alike.
        GridModel model = new(context.With(memory.Penalties), memory with { Phase = GridPhase.Descending }, radius: 1);
        return new(model.Context, model.Region, model.Inputs, state.Incumbent);
    }

    /// <summary>Random constraints are judged through differences between points, which a few draws cannot show.</summary>
    private long FirstSize(long left) =>
        context.Random.Length > 0 ? schedule.First(left, countsEvents: true) : schedule.First(left / 2);

    /// <summary>The points are bounded in number, and the far ones go first.</summary>
    private static GridTurn Add(GridTurn turn, Observation[] seen)
    {
        GridState memory = turn.Memory;
        double[] reaches = GridModel.Reaches(turn.Domain, memory.Centre.Point, Math.Max(turn.State.Radius, turn.Floor));
        IEnumerable<Observation> old = memory.Known.Skip(1)
            .OrderBy(point => Vectors.Length(
                [.. turn.Context.Box.Step(memory.Centre.Point, point.Point).Zip(reaches, (step, reach) => step / reach)]))
            .Take(Math.Max(2 * Constants.MostPoints, 6 * turn.Context.Dimensions));
        return turn.With(memory with { Known = [memory.Centre, .. seen, .. old] });
    }

    private static GridTurn Enter(GridTurn turn, Observation[] seen)
    {
        bool isFirst = turn.Memory.Known.Length == 0;
        Penalty[] penalties = isFirst ? Merit.First(turn.Context, seen[0]) : Merit.Reformed(turn.Context, seen[0]);
        turn = turn.With(turn.Memory with
        {
            Known = seen,
            Penalties = [.. penalties.Select(penalty => penalty with { Margin = 0 })],
            Offsets = null,
            Tour = null,
            Strikes = 0,
            Widest = 0,
            HasScouted = false,
            LevelDropped = seen.Min(point => point.Dropped),
        });
        bool holds = isFirst ? Evidence.ClearlyHolds(turn.Context, seen[0], Constants.ClearErrors) : turn.State.StartHolds;
        return (turn.With(turn.Memory.CentredOn(seen.MinBy(turn.ScoreOf)!)) with
        {
            State = turn.State with { StartHolds = holds },
        }).Recorded();
    }

    private SearchState Continue(GridTurn turn, Func<GridTurn, SearchState> next) =>
        StopRules.AtIterationLimit(context.Plan, turn.Saved()) ?? next(turn);

    private SearchState LoseCentre(GridTurn turn, string failure)
    {
        turn = turn.With(turn.Memory with { Strikes = turn.Memory.Strikes + 1 });
        long size = Math.Min(turn.Memory.Level.Size, context.Sampler.Best(turn.State.CallsLeft));
        return StopRules.AfterLostCentre(context.Plan, turn.Saved(), turn.Memory.Strikes, failure)
            ?? (size == 0 ? StopRules.OutOfBudget(turn.Saved(), 1)
                : turn.AskAfresh(GridStage.Entering, size, turn.Memory.Strikes < 3 ? turn.State.Incumbent
                    : context.Plan.Start()));
    }
}
