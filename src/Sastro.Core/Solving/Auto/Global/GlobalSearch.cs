using Sastro.Core.Evaluation;
using Sastro.Core.Models;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving.Auto.Global;

/// <summary>
/// Looks for the best of several optima. Local searches from spread starts share one budget, their rounds and one small sample.
/// Their optima are compared on fresh draws, and the winner is refined. <see cref="GlobalStage"/> has the order.
/// </summary>
/// <param name="stated">The plan in the user's units.</param>
internal sealed class GlobalSearch(SearchPlan stated) : ISearch
{
    private readonly SearchContext context = new(stated);
    private readonly Dictionary<(string Start, GlobalStage Stage), ISearch> searches = [];

    public long LeastUsefulCalls => 8 * Openings.LeastCalls(context);

    public SolverChoice Choice(SearchState state) => state.Global is { Stage: GlobalStage.Refining, Walkers: [var only] } memory
        ? SearchOf(memory, only.Start).Choice(only.State)
        : context.Choice(state.Global?.Level, isUnpaired: false, "quadratic");

    public bool SeemsNoiseless(SearchState state) =>
        state.Global is { Stage: GlobalStage.Refining, Walkers: [var only] } memory && SearchOf(memory, only.Start).SeemsNoiseless(only.State);

    /// <summary>The sites of the local searches take turns.</summary>
    public double[] PointOf(SearchState state, int site) => state.Global! is { Walkers: [_, ..] walkers } memory
        ? SearchOf(memory, walkers[site % walkers.Length].Start).PointOf(walkers[site % walkers.Length].State, site / walkers.Length)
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
            schedule.First(Constants.StencilsPerStart * (context.Dimensions + 1L) * Math.Max(1, stencils / 400), context.Random.Length > 0),
            context.Sampler.AtMost(Math.Max(stencils >= 300 ? context.Sampler.Unit : 1, stencils / 1000), 1));
        long calls = (long)(Constants.ScatterShare * state.CallsLeft);
        int count = (int)Math.Clamp(Math.Min(calls + context.Plan.Idle(calls), state.CallsLeft / 2) / size, 1, 8 * Constants.MostPoints);
        return state.CallsLeft < LeastUsefulCalls ? StopRules.OutOfBudget(state, LeastUsefulCalls) : Ask(
            state, new() { Stage = GlobalStage.Scattering, Level = new(size, state.DrawsNamed) },
            [.. Starts.Scatter(context, Math.Max(1, count - 1)).Prepend(context.Plan.Start()).DistinctBy(point => string.Join(' ', point))], size);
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

        Observation[] seen = [.. context.Observe(state, outcomes, site => memory.Points[site]).Where(point => !point.HasFailed)];
        if (memory.Stage == GlobalStage.Comparing)
        {
            return Decide(state, memory, seen);
        }

        if (seen.Length == 0)
        {
            return state.Stopped(StopReason.Failed, $"the simulator failed all over the bounds: {context.FailureOf(outcomes)}");
        }

        memory = memory with { Stage = GlobalStage.Exploring, Points = [], Penalties = Merit.First(context, seen[0]) };
        Observation best = seen.MinBy(point => ScoreOf(memory, point))!;
        return Explore(
            Recorded(state, best.Point, best.Of(context.Plan.Aim.Formula), best.Size) with { Standing = Evidence.At(context, best) },
            memory with { Starts = Starts.Rank(context, [.. seen.Select(point => new Place(point.Point, ScoreOf(memory, point)))]) });
    }

    /// <summary>Whether a search has come as far as the small sample can take it.</summary>
    private static bool HasArrived(SearchState search) => search.Stop is not null
        || search.Auto is { Stage: Leveling or Surveying or Glancing or Confirming or Looking or Anchoring or Assuring }
        || (search.Auto is { Stage: Trying trial } && search.Radius * Math.Max(trial.Length, 0.2) < Constants.ArrivedRadius)
        || search.Grid is { Known: [_, ..], Stage: GridStage.Entering or GridStage.Anchor or GridStage.Confirm };

    private static Observation? CentreOf(SearchState search) => search.Auto?.Known.FirstOrDefault() ?? search.Grid?.Tour?.Home ?? search.Grid?.Known.FirstOrDefault();

    /// <summary>A point on a constraint of one sample is a little off that of another, so a few errors are forgiven.</summary>
    private Score ScoreOf(GlobalState memory, Observation point) => Score.Of(
        context.With([.. memory.Penalties.Select((penalty, j) => penalty with
        {
            Margin = -Constants.ClearErrors * point.ErrorOf(context.Sampler.Forms.Of(j, penalty.Form)) * Math.Sqrt((double)point.Size / memory.Level.Size)
                - (Constants.TunedRadius * Math.Abs(point.Of(context.Aim)) / penalty.Weight),
        })]),
        point.Point, point.Values);

    private int Abreast(GlobalState memory) =>
        (int)Math.Clamp(context.Slots / memory.Level.Size / (context.Dimensions + 2), 3, 4 * Constants.MostFinalists);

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
            Settings = explores ? stated.Settings with { MinSampleSize = (int)Math.Min(memory.Level.Size, 1 << 30), MaxIterations = null } : stated.Settings,
            Parallel = explores && stated.Parallel is { } slots ? Math.Max(1, slots / Abreast(memory)) : stated.Parallel,
            MaxSeconds = explores ? null : stated.MaxSeconds,
        }));
    }

    private SearchState Recorded(SearchState state, double[] point, double value, long size) => state with
    {
        Incumbent = point,
        Latest = new(state.Iteration(), state.Calls, point, value + 0.0, context.Box.InUsersUnits(state.Radius), size, true, 0, 0),
    };

    private SearchState Ask(SearchState state, GlobalState memory, double[][] points, long size) => context.Ask(
        state with { Global = memory with { Points = points, Walkers = [] }, DrawsNamed = state.DrawsNamed + size }, points.Length, new(size, state.DrawsNamed));

    /// <summary>Gives each search its outcomes, and ends those that have arrived, have met an optimum, or clearly lose.</summary>
    private SearchState Walk(SearchState state, GlobalState memory, IReadOnlyList<SampleOutcome> outcomes)
    {
        (List<Walker> walking, int taken, Place? leader) = ([], 0, memory.Optima.FirstOrDefault());
        foreach (Walker walker in memory.Walkers)
        {
            SampleOutcome[] own = [.. outcomes.Skip(taken).Take(walker.State.Pending.Length)];
            (taken, long calls) = (taken + own.Length, walker.Calls + own.Sum(outcome => outcome.Design.Calls));
            SearchState next = SearchOf(memory, walker.Start).Absorb(
                walker.State with { Calls = calls, CallsLeft = Allowance(memory, calls), DrawsNamed = state.DrawsNamed }, own);
            state = state with { DrawsNamed = next.DrawsNamed };
            if (CentreOf(next) is not { HasFailed: false } centre)
            {
                walking.AddRange(next.Stop is null ? [walker with { State = next, Calls = calls }] : []);
                continue;
            }

            Place here = new(centre.Point, ScoreOf(memory, centre));
            Place? met = memory.Optima.FirstOrDefault(optimum => Starts.Distance(context, optimum.Point, here.Point) < Constants.MeetingDistance);
            bool loses = next.Auto is { Stage: Trying { Length: < Constants.FullStep } trial, Misses: < Constants.MissedRatio, Refusals: 0 } && here.Score.Breach == 0
                && memory.Optima is [{ Score.Breach: 0 } best, ..] && here.Score.Aim - (Constants.Loses * trial.Promised) > best.Score.Aim;
            if (!HasArrived(next) && !loses && (met is null || here.Score.CompareTo(met.Score) < 0))
            {
                walking.Add(walker with { State = next, Calls = calls });
                continue;
            }

            memory = memory with
            {
                Optima = [.. memory.Optima.Where(optimum => optimum != met).Append(met is not null && met.Score.CompareTo(here.Score) <= 0 ? met : here)
                    .OrderBy(optimum => optimum.Score).Take(Constants.MostPadding)],
                Summary = !walker.IsSpread ? memory.Summary : new([], memory.Summary.Starts + 1, memory.Summary.Optima + (met is null ? 1 : 0)),
            };
            state = memory.Optima[0] == here && here != leader
                ? Recorded(state, here.Point, centre.Of(context.Plan.Aim.Formula), centre.Size) with { Standing = Evidence.At(context, centre) }
                : state;
        }

        return StopRules.AtIterationLimit(context.Plan, state with { Global = memory }) ?? Explore(state, memory with { Walkers = [.. walking] });
    }

    /// <summary>A search that is told of few calls keeps to its first level.</summary>
    private long Allowance(GlobalState memory, long spent) =>
        Math.Max(0, (Constants.StencilsPerStart * (context.Dimensions + 1) * memory.Level.Size * Math.Max(1, context.Slots / Abreast(memory) / (context.Dimensions + 2) / memory.Level.Size)) - spent);

    /// <summary>Sends out new searches while there are calls for them, and asks for what all of them need.</summary>
    private SearchState Explore(SearchState state, GlobalState memory)
    {
        long whole = state.Calls + state.CallsLeft;
        long left = (long)(Constants.ExploringShare * whole) - state.Calls;
        int most = (int)Math.Clamp(left / (Allowance(memory, 0) / 3), memory.Launched == 0 ? 1 : 0, Abreast(memory));
        most = memory.Summary.MissedChance() <= Constants.SmallChance ? 0 : most;
        for (int tries = 0; memory.Walkers.Length < most && tries < Constants.MostPadding && memory.Launched < Constants.MostStarts; tries++)
        {
            bool hops = memory.Optima.Length > 1 && (memory.Launched % Constants.HopEvery == 0 || memory.Starts is []);
            double[]? start = hops ? Starts.Hop(context, memory.Optima[0].Point, memory.Launched + tries) : memory.Starts.FirstOrDefault();
            memory = hops || start is null ? memory : memory with { Starts = memory.Starts[1..] };
            if (start is not null)
            {
                // Each is begun at the same draws, so that all work on one function.
                bool shares = context.Settings.ShareDraws != false;
                SearchState begun = SearchOf(memory, start).Begin(new()
                {
                    Incumbent = start, Radius = context.Settings.InitialRadius, Pending = [], CallsLeft = Allowance(memory, 0),
                    DrawsNamed = shares ? memory.Level.Stream : state.DrawsNamed,
                });
                state = state with { DrawsNamed = Math.Max(state.DrawsNamed, begun.DrawsNamed) };
                memory = memory with { Walkers = [.. memory.Walkers, .. begun.Stop is null ? [new(start, begun, 0, !hops)] : (Walker[])[]], Launched = memory.Launched + 1 };
            }
        }

        SiteSample[] pending = [.. memory.Walkers.SelectMany((walker, i) =>
            walker.State.Pending.Select(sample => sample with { Site = (sample.Site * memory.Walkers.Length) + i }))];
        return pending.Length > 0 && pending.Sum(sample => sample.Design.Calls) <= left + (Constants.ComparingShare * whole)
            ? state with { Global = memory, Pending = pending }
            : Compare(state, memory, (long)(Constants.ComparingShare * whole));
    }

    private SearchState Compare(SearchState state, GlobalState memory, long calls)
    {
        List<double[]> finalists = [];
        foreach (Place place in memory.Walkers.Select(walker => CentreOf(walker.State)).OfType<Observation>().Where(centre => !centre.HasFailed)
            .Select(centre => new Place(centre.Point, ScoreOf(memory, centre))).Concat(memory.Optima).OrderBy(place => place.Score))
        {
            finalists.AddRange(finalists.Count < Constants.MostFinalists && finalists.All(other => Starts.Distance(context, other, place.Point) >= Constants.MeetingDistance) ? [place.Point] : []);
        }

        long size = context.Sampler.Best(Math.Min(calls + context.Plan.Idle(calls), state.CallsLeft / 2) / Math.Max(1, finalists.Count));
        return finalists.Count > 1 && size >= new SampleSchedule(context).Least
            ? Ask(state, memory with { Stage = GlobalStage.Comparing }, [.. finalists], size)
            : Refine(state, memory, finalists.FirstOrDefault() ?? state.Incumbent);
    }

    /// <summary>The finalists that are not clearly beaten get a second race, while it is cheap beside the refinement.</summary>
    private SearchState Decide(SearchState state, GlobalState memory, Observation[] seen)
    {
        Observation[] ranked = [.. seen.OrderBy(point => ScoreOf(memory, point))];
        if (ranked is not [var best, ..])
        {
            return Refine(state, memory, state.Incumbent);
        }

        double[][] close = [.. ranked.Take(Constants.Rivals).Where(point => ScoreOf(memory, point).Breach <= ScoreOf(memory, best).Breach
            && point.Of(context.Aim) - best.Of(context.Aim) <= Constants.ClearErrors * point.ErrorBeside(best, context.Aim))
            .Select(point => point.Point)];
        bool isFirst = memory.Summary.Others is [];
        Optimum[] losers = [.. ranked.Skip(1).Where(point => ScoreOf(memory, point).Breach == 0).Select(point => new Optimum(point.Point, point.Of(context.Plan.Aim.Formula) + 0.0))];
        memory = memory with
        {
            Summary = memory.Summary with { Others = [.. losers, .. memory.Summary.Others.Where(other => !memory.Points.Any(point => point.SequenceEqual(other.Point)))] },
        };
        state = Recorded(state, best.Point, best.Of(context.Plan.Aim.Formula), best.Size) with { Standing = Evidence.At(context, best) };
        return isFirst && losers.Length > 0 && close.Length > 1 && best.IsNoisy && context.Sampler.Best(state.CallsLeft / 6 / close.Length) is var size && size > best.Size
            ? Ask(state, memory, close, size)
            : Refine(state, memory, best.Point);
    }

    private SearchState Refine(SearchState state, GlobalState memory, double[] start)
    {
        memory = memory with { Stage = GlobalStage.Refining, Points = [], Starts = [], Optima = [] };
        return Refined(
            state, memory, new(start, new() { Incumbent = start, Radius = context.Settings.InitialRadius, Pending = [] }), SearchOf(memory, start).Begin);
    }

    private static SearchState Refined(SearchState state, GlobalState memory, Walker walker, Func<SearchState, SearchState> turn)
    {
        SearchState next = turn(walker.State with { Calls = state.Calls, CallsLeft = state.CallsLeft, DrawsNamed = state.DrawsNamed });
        state = state with
        {
            Global = memory with { Walkers = [walker with { State = next }] }, Pending = next.Pending, Stop = next.Stop, DrawsNamed = next.DrawsNamed,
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
