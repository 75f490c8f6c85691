using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Appraising;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving.Auto.Global;

/// <summary>
/// Looks for the best of several optima. Local searches from spread starts share one budget, their rounds and one small sample.
/// Their optima are compared on fresh draws, and the winner is refined. <see cref="GlobalStage"/> has the order.
/// </summary>
/// <param name="stated">The plan in the user's units.</param>
internal sealed partial class GlobalSearch(SearchPlan stated) : ISearch
{
    private readonly SearchContext context = new(stated);
    private readonly Dictionary<(string Start, GlobalStage Stage), ISearch> searches = [];

    public long LeastUsefulCalls => 8 * Openings.LeastCalls(context);

    public SolverChoice Choice(SearchState state) => Refiner(state) is var (search, own)
        ? search.Choice(own)
        : context.Choice(state.Global?.Level, isUnpaired: false, "quadratic");

    public bool SeemsNoiseless(SearchState state) => Refiner(state) is var (search, own) && search.SeemsNoiseless(own);

    public FinalModel? LastModel(SearchState state) => Refiner(state) is var (search, own) ? search.LastModel(own) : null;

    public double[]? LikelyEnd(SearchState state) =>
        Refiner(state) is var (search, own) ? search.LikelyEnd(own with { CallsLeft = state.CallsLeft }) : null;

    /// <summary>The sites of the local searches take turns.</summary>
    public double[] PointOf(SearchState state, int site) => state.Global! is { Walkers: [_, ..] walkers } memory
        ? SearchOf(memory, walkers[site % walkers.Length].Start)
            .PointOf(walkers[site % walkers.Length].State, site / walkers.Length)
        : state.Global!.Points[site];

    public SearchState Begin(SearchState state)
    {
        if (state.Global is { Stage: GlobalStage.Refining, Walkers: [var only] } memory)
        {
            return Refined(state, memory, only, each => SearchOf(memory, only.Start).Begin(each with { Stop = null }));
        }

        if (state.Global is { Stage: not GlobalStage.Scattering } explored)
        {
            return Explore(state, explored with { Stage = GlobalStage.Exploring, Walkers = [] });
        }

        // The small sample is as small as lets some dozens of searches run.
        SampleSchedule schedule = new(context);
        long stencils = state.CallsLeft / (context.Dimensions + 1);
        long size = Math.Max(
            schedule.First(
                Constants.StencilsPerStart * (context.Dimensions + 1L) * Math.Max(1, stencils / 400), context.Random.Length > 0),
            context.Sampler.AtMost(Math.Max(stencils >= 300 ? context.Sampler.Unit : 1, stencils / 1000), 1));
        long calls = (long)(Constants.ScatterShare * state.CallsLeft);
        int count =
            (int)Math.Clamp(Math.Min(calls + context.Plan.Idle(calls), state.CallsLeft / 2) / size, 1, 8 * Constants.MostPoints);
        return state.CallsLeft < LeastUsefulCalls ? StopRules.OutOfBudget(state, LeastUsefulCalls) : Ask(
            state, new() { Stage = GlobalStage.Scattering, Level = new(size, state.DrawsNamed) },
            [.. Starts.Scatter(context, Math.Max(1, count - 1)).Prepend(context.Plan.Start())
                .DistinctBy(point => string.Join(' ', point))], size);
    }

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        GlobalState memory = state.Global!;
        if (memory is { Stage: GlobalStage.Refining, Walkers: [var only] })
        {
            return Refined(state, memory, only, each => SearchOf(memory, only.Start).Absorb(each, outcomes));
        }

        if (memory.Stage == GlobalStage.Exploring)
        {
            return Walk(state, memory, outcomes);
        }

        Observation[] seen = context.Observe(state, outcomes, site => memory.Points[site]);
        if (memory.Stage == GlobalStage.Comparing)
        {
            return Decide(state, memory, seen[..memory.Finalists], seen[memory.Finalists..]);
        }

        seen = [.. seen.Where(point => !point.HasFailed)];
        if (seen.Length == 0)
        {
            return state.Stopped(StopReason.Failed, $"the simulator failed all over the bounds: {context.FailureOf(outcomes)}");
        }

        memory = memory with { Stage = GlobalStage.Exploring, Points = [], Penalties = Merit.First(context, seen[0]) };
        Observation best = seen.MinBy(point => ScoreOf(memory, point))!;
        return Explore(
            Recorded(state, best.Point, best.Of(context.Plan.Aim.Formula), best.Size) with
            {
                Standing = Evidence.At(context, best),
            },
            memory with
            {
                Starts = Starts.Rank(context, [.. seen.Select(point => new Place(point.Point, ScoreOf(memory, point)))]),
            });
    }

    /// <summary>The one search from the winner, with its state. Null until that has set out.</summary>
    private (ISearch Search, SearchState State)? Refiner(SearchState state) =>
        state.Global is { Stage: GlobalStage.Refining, Walkers: [var only] } memory
            ? (SearchOf(memory, only.Start), only.State)
            : null;

    /// <summary>A point on a constraint of one sample is a little off that of another, so a few errors are forgiven.</summary>
    private Score ScoreOf(GlobalState memory, Observation point) => Score.Of(
        context.With([.. memory.Penalties.Select((penalty, j) => penalty with
        {
            Margin = -Constants.ClearErrors * point.ErrorOf(context.Sampler.Forms.Of(j, penalty.Form)) * Math.Sqrt(
                (double)point.Size / memory.Level.Size)
                - (Constants.TunedRadius * Math.Abs(point.Of(context.Aim)) / penalty.Weight),
        })]),
        point.Point, point.Values);

    private ISearch SearchOf(GlobalState memory, double[] start)
    {
        if (searches.Count > Constants.MostPadding)
        {
            searches.Clear();
        }

        (string, GlobalStage) key = (string.Join(' ', start), memory.Stage);
        bool explores = memory.Stage == GlobalStage.Exploring;
        return searches.GetValueOrDefault(key) ?? (searches[key] = Searches.Local(stated with
        {
            Variables = [.. stated.Variables.Zip(context.Domain.ToPoint(start), (variable, at) => variable with { Start = at })],
            Settings = explores ? stated.Settings with
            {
                MinSampleSize = (int)Math.Min(memory.Level.Size, 1 << 30),
                MaxIterations = null
            } : stated.Settings,
            Parallel = explores && stated.Parallel is { } slots ? Math.Max(1, slots / Abreast(memory)) : stated.Parallel,
            MaxSeconds = explores ? null : stated.MaxSeconds,
        }));
    }

    private SearchState Recorded(SearchState state, double[] point, double value, long size) => state with
    {
        Incumbent = point,
        Latest =
            new(state.Iteration(), state.Calls, point, value + 0.0, context.Box.InUsersUnits(state.Radius), size, true, 0, 0),
    };

    private SearchState Ask(SearchState state, GlobalState memory, double[][] points, long size) => context.Ask(
        state with { Global = memory with { Points = points, Walkers = [] }, DrawsNamed = state.DrawsNamed + size },
            points.Length, new(size, state.DrawsNamed));

    private SearchState Refine(SearchState state, GlobalState memory, double[] start)
    {
        memory = memory with { Stage = GlobalStage.Refining, Points = [], Starts = [], Optima = [] };
        return Refined(
            state, memory, new(start, new() { Incumbent = start, Radius = context.Settings.InitialRadius, Pending = [] }),
                SearchOf(memory, start).Begin);
    }

    private static SearchState Refined(SearchState state, GlobalState memory, Walker walker, Func<SearchState, SearchState> turn)
    {
        SearchState next =
            turn(walker.State with { Calls = state.Calls, CallsLeft = state.CallsLeft, DrawsNamed = state.DrawsNamed });
        state = state with
        {
            Global = memory with { Walkers = [walker with { State = next }] },
            Pending = next.Pending,
            Stop = next.Stop,
            DrawsNamed = next.DrawsNamed,
        };
        return next.Latest is null ? state : state with
        {
            Incumbent = next.Incumbent,
            Radius = next.Radius,
            Standing = next.Standing,
            Latest = next.Latest == walker.State.Latest ? state.Latest : next.Latest with { Iteration = state.Iteration() },
        };
    }
}
