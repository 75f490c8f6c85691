using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving;

/// <summary>
/// A run as a pure state machine: <see cref="Ask"/> names the samples that a state needs, and <see cref="Tell"/> turns their
/// statistics into the next state. It shares the budget among the searches, joins their samples into one round, and hands
/// the best point to the <see cref="Validator"/>. It has no clock, no I/O and no state of its own.
/// </summary>
internal sealed class Coordinator
{
    private readonly ISearch search;
    private readonly Space space;
    private readonly Readout readout;

    public Coordinator(SearchPlan plan)
    {
        (Plan, space) = (plan, new(plan.Variables));
        Box = new(space.Coordinates);
        search = Searches.For(plan, space, Box);
        readout = new(plan.Aim.Columns(), plan.Aim.RankedColumns(), plan.Outputs.Count == 0 ? [] : null);
    }

    public SearchPlan Plan { get; }

    public SearchBox Box { get; }

    public long LeastUsefulBudget => search.LeastUsefulCalls + Plan.KeptForValidation();

    /// <summary>How far a point lies from the start along each axis, in scales.</summary>
    public double[] StepFromStart(double[] point) => Box.Step(space.ToCoordinates(Plan.Start()), space.ToCoordinates(point));

    /// <summary>Begins one search at the plan's start, and one at each further start.</summary>
    public SolverState Start(params double[][] furtherStarts)
    {
        SearchState[] searches =
        [
            .. furtherStarts.Prepend(Plan.Start()).Select(start =>
                new SearchState { Incumbent = space.ToCoordinates(start), Radius = Plan.Settings.InitialRadius, Pending = [] }),
        ];
        return Begin(new()
        {
            Phase = SolverPhase.Search,
            Incumbent = Plan.Start(),
            Searches = searches,
            Choice = search.Choice(searches[0]),
            Pending = [],
            Pace = Plan.MaxSeconds is null || Plan.EstimateOnly ? null : new(0),
        });
    }

    /// <summary>
    /// Takes up the search again under this plan's budget. The calls of an abandoned round stay spent. If the search
    /// cannot go on, the final estimate is kept and further calls add to it.
    /// </summary>
    public SolverState Reopen(SolverState state, RoundProgress? abandoned) => Begin(state with
    {
        Phase = SolverPhase.Search,
        Searches = [.. state.Searches.Select(each => each with { Stop = null })],
        Rounds = state.Rounds + 1,
        Waits = state.Waits + (abandoned?.Calls > 0 ? abandoned.Wave + 1 : 0),
        Calls = state.Calls + (abandoned?.Calls ?? 0),
        FailedCalls = state.FailedCalls + (abandoned?.FailedCalls ?? 0),
        LastFailure = state is { Latest: null, Stop.Reason: StopReason.Failed } ? null : state.LastFailure,
        IsExtended = state.IsExtended || state is { Phase: not SolverPhase.Search, Stop.Reason: StopReason.Budget },
        Stop = null,
        Pieces = null,
        FinalProblem = null,
    });

    /// <summary>Gives up the round under way, since time has run out. Its calls stay spent.</summary>
    public SolverState Expire(SolverState state, RoundProgress abandoned)
    {
        Stop stop = Timed(state, null);
        SolverState next = state with
        {
            Searches = [.. state.Searches.Select(each => each with { Pending = [], Stop = each.Stop ?? stop })],
            Rounds = state.Rounds + 1,
            Waits = state.Waits + abandoned.Wave + 1,
            Calls = state.Calls + abandoned.Calls,
            FailedCalls = state.FailedCalls + abandoned.FailedCalls,
            Stop = state.Stop ?? stop,
            Pending = [],
        };
        return state is { Phase: SolverPhase.Search, Latest: not null }
            ? ValidatorOf(next).Begin(Appraised(next) with { Final = null, Findings = null })
            : (next with { FinalProblem = "the time ran out before its calls had ended" }).Finished();
    }

    public Round Ask(SolverState state)
    {
        bool searching = state.Phase == SolverPhase.Search;
        Readout known = readout with { Lengths = readout.Lengths ?? state.OutputLengths };
        int outputs = known.Lengths?.Sum(length => Math.Max(1, length)) ?? 0;
        SampleRequest[] requests =
        [
            .. from pending in state.Pending
               let width = known.Columns + (pending.Role == SampleRole.Solution || Plan.IsDeterministic() ? outputs : 0)
               select new SampleRequest(
                   pending.Point.From(state.Incumbent), pending.Design with { Width = width }, pending.KeepValues)
               {
                   Readout = known,
                   MayDrop =
                       Math.Min(pending.Design.Calls - 1, Plan.MayDrop(Math.Max(pending.Design.Whole, pending.Design.Calls))),
               },
        ];
        long left = Plan.Budget - state.Calls - (searching ? Plan.Validation : 0) - requests.Sum(request => request.Design.Calls);

        // A probe spares calls at the cost of a wave, which is the wrong way round for a plan that fills slots.
        bool probe = Plan.Parallel > 1 ? state.Calls > 0 && state.Calls == state.FailedCalls
            : state.Calls == state.FailedCalls || (searching && state.FailedPoints > 0);
        return new(requests, probe, Math.Max(0, left));
    }

    public SolverState Tell(SolverState state, RoundOutcome outcome)
    {
        (IReadOnlyList<SampleOutcome> samples, RoundProgress books) = outcome;
        SampleOutcome[] failed = [.. samples.Where(sample => sample.Failure is not null)];
        state = state with
        {
            Rounds = state.Rounds + 1,
            Waits = state.Waits + books.Wave,
            Calls = state.Calls + books.Calls,
            FailedCalls = state.FailedCalls + books.FailedCalls,
            FailedPoints = state.FailedPoints + failed.Count(sample => !sample.Starved),
            LastFailure = failed.FirstOrDefault()?.Failure ?? state.LastFailure,
            DroppedDraws = state.DroppedDraws + samples.Sum(sample => sample.Dropped),
            DropCause = samples.LastOrDefault(sample => sample.DropCause is not null)?.DropCause ?? state.DropCause,
            OutputLengths = state.OutputLengths ?? books.Shape?.Lengths,
            Unlisted = books.Unlisted.Length == 0 ? state.Unlisted : BlockNotes.Union(state.Unlisted ?? [], books.Unlisted),
        };

        // Where some seeds may fail, one that does is no verdict on the start.
        bool triesOtherDraws = Plan.MaxFailedShare > 0 && !Plan.IsDeterministic()
            && (state.Phase == SolverPhase.Search || state.Pending[0].Role == SampleRole.Shape)
                && state.Calls < RoundLedger.MostProbes * (Plan.Retries + 1);
        if (state.Calls == state.FailedCalls && !triesOtherDraws)
        {
            return state.FailedAtStart();
        }

        int taken = 0;
        return state.Phase != SolverPhase.Search ? ValidatorOf(state).Absorb(state, samples) : Advance(state, samples, each =>
        {
            SampleOutcome[] own = [.. samples.Skip(taken).Take(each.Pending.Length)];
            taken += own.Length;
            return search.Absorb(each, own);
        });
    }

    private SearchPlan Limited(SolverState state) => state.Pace?.Limit(Plan, state.Calls) ?? Plan;

    private SearchState Leader(SearchState[] searches) => searches.MinBy(each =>
        (each.Stop?.Reason == StopReason.Failed, Plan.Sign() * each.Latest?.Value ?? double.PositiveInfinity))!;

    private Trend TrendOf(SolverState state, SolverState next)
    {
        Trend trend = (state.Trend ?? Trend.None(Box.Dimensions)).At(next.Calls);
        return (state.Latest, next.Latest) is ({ } from, { } to)
            ? trend.After(Box.Step(space.ToCoordinates(from.Point), space.ToCoordinates(to.Point)), to.Value - from.Value)
            : trend;
    }

    private SolverState Appraised(SolverState state) => state with
    {
        Appraisal = search.LastModel(Leader(state.Searches)) is { } model
            ? Appraisal.Of(model, state.Trend ?? Trend.None(Box.Dimensions)) : null,
    };

    private Validator ValidatorOf(SolverState state) => new(Limited(state));

    /// <summary>A budget that the time limit has cut is no reason of its own.</summary>
    private Stop Timed(SolverState state, Stop? stop) =>
        stop is null || (stop.Reason == StopReason.Budget && Limited(state) != Plan)
        ? new(StopReason.Time, FormattableString.Invariant($"the time limit of {Plan.MaxSeconds:G4} s ended the search"))
        : stop;

    private SolverState Begin(SolverState state) =>
        Plan.EstimateOnly ? ValidatorOf(state).Begin(state.Stopped(StopReason.Budget, $"the estimate is complete"))
        : Box.Dimensions == 0
            ? ValidatorOf(state)
                .Begin(state.Stopped(StopReason.Fixed, $"every variable is held fixed, so there is nothing to search"))
        : Advance(state, [], each => StopRules.AtIterationLimit(Plan, each) ?? search.Begin(each));

    /// <summary>Gives each search that has not stopped its turn, with an equal share of the calls left.</summary>
    private SolverState Advance(SolverState state, IReadOnlyList<SampleOutcome> samples, Func<SearchState, SearchState> turn)
    {
        long share = Limited(state).SearchCallsLeft(state) / state.Searches.Count(each => each.Stop is null);
        SearchState[] searches = [.. state.Searches];
        (long named, bool hasNews) = (state.DrawsNamed, false);
        foreach ((int i, SearchState before) in state.Searches.Index().Where(each => each.Item.Stop is null))
        {
            searches[i] = turn(before with { Calls = state.Calls, CallsLeft = share, DrawsNamed = named });
            (named, hasNews) = (searches[i].DrawsNamed, hasNews || searches[i].Latest != before.Latest);
        }

        SearchState leader = Leader(searches);
        double[] incumbent = space.ToPoint(leader.Incumbent);
        SolverState next = state with
        {
            Searches = searches,
            Incumbent = incumbent,
            Choice = search.Choice(leader),
            SeemsNoiseless = search.SeemsNoiseless(leader),
            Standing = leader.Standing,
            Exploration = leader.Global?.Summary is { } found
                ? found with { Others = [.. found.Others.Select(other => other with { Point = space.ToPoint(other.Point) })] }
                : null,
            AtStart = state.AtStart ?? CallAt(Plan.Start()),
            AtIncumbent = CallAt(incumbent) ?? (incumbent.SequenceEqual(state.Incumbent) ? state.AtIncumbent : null),
            DrawsNamed = named,
            Latest = hasNews && leader.Latest is { } latest
                ? latest with
                {
                    Iteration = (state.Latest?.Iteration ?? 0) + 1,
                    Calls = state.Calls,
                    Point = space.ToPoint(latest.Point)
                }
                : state.Latest,
            Pending = [.. searches.SelectMany(each => each.Pending.Select(sample => new PendingSample(
                PointChange.Between(incumbent, space.ToPoint(search.PointOf(each, sample.Site))),
                sample.Design, sample.KeepValues, SampleRole.Search)))],
        };
        next = next with { Trend = TrendOf(state, next) };
        return next.Pending.Length > 0 ? Searching(next with { Final = null, Findings = null, Appraisal = null })
            : leader.Stop!.Reason == StopReason.Failed ? (next with { Stop = leader.Stop }).Finished()
            : Validating(Appraised(next) with { Stop = Timed(next, leader.Stop) });

        SolverState Searching(SolverState asking) => searches is [var only] && search.LikelyEnd(only) is { } end
            ? new EarlyValidation(Plan).Join(asking, space.ToPoint(end))
            : asking;

        SolverState Validating(SolverState stopped) =>
            new EarlyValidation(Plan).Absorb(stopped, state, samples) ?? ValidatorOf(stopped).Begin(stopped);

        SampleOutcome? CallAt(double[] point) => !Plan.IsDeterministic() ? null : samples
            .Where((sample, i) => sample.Failure is null && state.Pending[i].Point.From(state.Incumbent).SequenceEqual(point))
                .FirstOrDefault();
    }
}
