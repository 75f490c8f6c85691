using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using static System.FormattableString;

namespace Sastro.Core.Solving;

/// <summary>The end of a run: estimates the aim, the outputs and the gain at the solution, on fresh draws.</summary>
internal sealed class Validator(SearchPlan plan)
{
    // Two draws a stratum give the smallest error, but too rough an estimate of it for an interval to hold its level.
    // With eight, a 95% interval on lognormal noise still covers only 89%.
    private const int DrawsPerStratum = 32;

    /// <summary>Up to so many values travel and are stored as they are. A larger sample is taken in sections.</summary>
    private const int MostKeptValues = 1 << 16;
    private const int Sections = 16;
    private const int CallsPerGlance = 50;

    private long FinalCalls => plan.EstimateOnly ? plan.Budget : plan.Validation;

    /// <summary>
    /// An estimate alone knows no failure rate yet, so its first quarter finds out how many retries to set aside.
    /// </summary>
    private bool Scouts => plan is { EstimateOnly: true, Retries: > 0, Budget: >= 16 } && !plan.AffordsCensus(plan.Budget);

    public static long MostPairs(SearchPlan plan) => Math.Clamp(MostKeptValues / 4 / plan.Aim.Columns(), 32, 4096);

    /// <summary>Takes a state whose search has stopped, or is expected to stop at its incumbent.</summary>
    /// <param name="state">The run.</param>
    /// <param name="beside">Other calls in the same round, with which it is to fill whole waves.</param>
    public SolverState Begin(SolverState state, long beside = 0)
    {
        if (state is { AtStart: { } start, AtIncumbent: { } solution })
        {
            return Conclude(state with { Pieces = [solution] }, Gain(state, solution, start));
        }

        long left = plan.WithoutRetryReserve(state, plan.Budget - state.Calls);
        long calls = Math.Min(left, IsScouting(state) ? FinalCalls / 4
            : IsGlancing(state) ? Math.Clamp(state.Calls / CallsPerGlance, 2, FinalCalls)
            : state is { IsExtended: true, Stop.Reason: StopReason.Budget } && FinalCalls > 0 ? left
            : FinalCalls - (plan.EstimateOnly ? 0 : state.Pieces?.Sum(piece => piece.Design.Calls) ?? 0));
        bool isExact = state.Final is { StandardError: 0 } known && known.Calls == plan.CensusRows;
        if (calls < 2 || isExact)
        {
            return Conclude(state, null);
        }

        if (plan.Outputs.Count > 0 && state.OutputLengths is null && left > 2
            && !(plan.AffordsCensus(left) && left == plan.CensusRows))
        {
            return Ask(state, [new(Here, DesignOf(1, state.DrawsNamed), false, SampleRole.Shape)]);
        }

        bool compares = !plan.EstimateOnly && state.Findings?.Gain is null && !state.Incumbent.SequenceEqual(plan.Start());
        long pairs = compares ? Math.Min(Math.Min(plan.GainCalls(), calls), left / 2) : 0;
        return Ask(state, plan.AffordsCensus(calls)
            ? Census(state, compares ? left - plan.CensusRows : 0)
            : Samples(state, Math.Min(left, calls + plan.Idle(beside + calls + pairs)), left, pairs));
    }

    public SolverState Absorb(SolverState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        SampleOutcome[] With(SampleRole role) => [.. outcomes.Where((_, i) => state.Pending[i].Role == role)];
        SampleOutcome[] pieces = With(SampleRole.Solution);
        if (pieces.Length == 0)
        {
            return state.OutputLengths is null && plan.Budget - state.Calls < 3 ? state.FailedAtStart() : Begin(state);
        }

        if (pieces.Sum(piece => piece.Dropped) > plan.MayDrop(pieces.Sum(piece => piece.Design.Calls)))
        {
            pieces = [new(pieces[0].Design, [], Failure: state.DropCause)];
            state = state with { LastFailure = state.DropCause };
        }

        if (pieces.OrderBy(piece => piece.Starved).FirstOrDefault(piece => piece.Failure is not null) is { } failed)
        {
            bool keepsScout = failed.Starved && (state.Pieces is not null || state.Final is not null);
            string problem = failed.Starved ? $"no call was left to retry a failed one: {failed.Failure}" : failed.Failure!;
            return plan.EstimateOnly && !keepsScout
                ? (state with { Final = null }).FailedAtStart()
                : Conclude(state with { FinalProblem = problem }, null);
        }

        SolverState next = state with { Pieces = [.. state.Pieces ?? [], .. pieces] };
        bool isUnfinished = IsScouting(state) || (IsGlancing(state) && new PooledSample(pieces) is var glance
            && Enumerable.Range(0, pieces.Min(piece => piece.Columns.Length)).Any(column => glance.Summary(column).Spread > 0));
        return isUnfinished ? Begin(next)
            : Conclude(next, With(SampleRole.Start) is [{ Failure: null } start] ? Gain(state, pieces[0], start) : null);
    }

    private static PointChange Here => new([], []);

    private static SolverState Ask(SolverState state, PendingSample[] samples) => state with
    {
        Phase = SolverPhase.Validation,
        Pending = samples,
        DrawsNamed = samples.Max(sample => sample.Design.FirstSeed + sample.Design.Calls),
    };

    private static FinalEstimate[] Pool(FinalEstimate[]? earlier, IEnumerable<FinalEstimate> added) =>
        [.. added.Select((estimate, i) => earlier?.ElementAtOrDefault(i)?.Pool(estimate) ?? estimate)];

    private static ConstraintEstimate? Estimate(FormulaEstimator estimator, Constraint constraint, ConstraintEstimate? earlier) =>
        (estimator.Estimate(constraint.Left), estimator.Estimate(constraint.Excess)) is ({ } left, { } excess)
            ? new(earlier?.Left.Pool(left) ?? left, earlier?.Excess.Pool(excess) ?? excess)
            : null;

    private bool IsScouting(SolverState state) => Scouts && state is { Pieces: null, Final: null };

    /// <summary>
    /// A program that has shown no noise gets a few more draws, and the rest of a default validation only if they differ.
    /// </summary>
    private bool IsGlancing(SolverState state) => state is { SeemsNoiseless: true, Pieces: null } && !plan.EstimateOnly
        && plan is { NoiseDimensions: 0, Retries: > 0, Validation: >= 2 } && plan.Validation <= plan.Budget / 20;

    /// <summary>The intervals of spreads, shares and tails hold their level only on independent draws.</summary>
    private SampleDesign DesignOf(long calls, long firstDraw) => FinalEstimate.Design(
        calls, plan.Settings.Strata == StrataKind.None || !plan.Aim.HasOnlyMeans ? 0 : plan.NoiseDimensions, DrawsPerStratum,
            firstDraw);

    private bool Keeps(long calls) => !plan.Aim.IsOneMean && calls * plan.Aim.Columns() <= MostKeptValues;

    private PendingSample AtStart(SolverState state, SampleDesign design, bool keeps) =>
        new(PointChange.Between(state.Incumbent, plan.Start()), design, keeps, SampleRole.Start);

    /// <summary>The exact estimate comes first, and the start gets what is left.</summary>
    private PendingSample[] Census(SolverState state, long spare)
    {
        var census = SampleDesign.Census(plan.CensusRows, state.DrawsNamed);
        PendingSample solution = new(Here, census, Keeps(census.Calls), SampleRole.Solution);
        return spare < 2 ? [solution]
            : plan.AffordsCensus(spare) ? [solution, AtStart(state, census, solution.KeepValues)]
            : [solution, AtStart(state, DesignOf(Math.Min(spare, MostPairs(plan)), state.DrawsNamed + census.Calls), true)];
    }

    private PendingSample[] Samples(SolverState state, long calls, long left, long pairs)
    {
        List<PendingSample> samples = [];
        long named = state.DrawsNamed;
        if (pairs >= 2)
        {
            SampleDesign shared = DesignOf(pairs, named);
            SampleDesign other = plan.Settings.ShareDraws == false ? DesignOf(pairs, named + shared.Calls) : shared;
            samples.AddRange(new(Here, shared, true, SampleRole.Solution), AtStart(state, other, true));
            (named, calls) = (other.FirstSeed + other.Calls, Math.Min(calls, left - other.Calls) - shared.Calls);
        }

        // One mean has its error from its own summary. Any other formula needs values, or sections to compare.
        bool keeps = Keeps(plan.EstimateOnly ? plan.Budget : calls + pairs);
        for (long sections = keeps || plan.Aim.IsOneMean ? 1 : Math.Min(Sections, calls / 2); sections > 0
            && calls >= 2; sections--)
        {
            SampleDesign design = DesignOf(calls / sections, named);
            samples.Add(new(Here, design, keeps || calls < 4, SampleRole.Solution));
            (named, calls) = (named + design.Calls, calls - design.Calls);
        }

        long whole = samples.Where(sample => sample.Role == SampleRole.Solution).Sum(sample => sample.Design.Calls);
        return [.. samples.Select(sample => sample with { Design = sample.Design with { Whole = whole } })];
    }

    private FinalEstimate? Gain(SolverState state, SampleOutcome solution, SampleOutcome start) =>
        new FormulaEstimator(plan.Aim.Statistics, plan.Start(), [start])
            .Difference(plan.Aim.Formula, new(plan.Aim.Statistics, state.Incumbent, [solution]), plan.Sign());

    private SolverState Conclude(SolverState state, FinalEstimate? gain)
    {
        if (state.Pieces is not { } pieces)
        {
            return state.Finished();
        }

        FormulaEstimator estimator = new(plan.Aim.Statistics, state.Incumbent, pieces);
        if (estimator.Estimate(plan.Aim.Formula) is not { } estimate)
        {
            FormattableString problem = $"{plan.Aim.Text} has no finite value with the statistics of these draws";
            return (plan.EstimateOnly ? state.Stopped(StopReason.Failed, problem)
                : state with { FinalProblem = Invariant(problem) })
                .Finished();
        }

        int columns = plan.Aim.Columns();
        IEnumerable<FinalEstimate> outputs = Enumerable.Range(columns, pieces.Min(piece => piece.Columns.Length) - columns)
            .Select(column => FinalEstimate.Of(pieces.Select(piece => piece.Columns[column])));
        estimate = plan.Aim.Fit is null ? estimate
            : estimate with { Below = Math.Min(estimate.Reach().Below, estimate.Mean), Above = estimate.Reach().Above };
        SolverState earlier = pieces[0].Statistics.IsExact ? state with { Final = null, Findings = null } : state;
        bool stayed = !plan.EstimateOnly && state.Incumbent.SequenceEqual(plan.Start());
        return state.Finished() with
        {
            Final = earlier.Final?.Pool(estimate) ?? estimate,
            Findings = new(
                Pool(earlier.Findings?.Statistics, estimator.Statistics),
                Pool(earlier.Findings?.Outputs, outputs),
                stayed ? new(0, 0, 1, 0) : gain ?? state.Findings?.Gain)
            {
                Constraints = [.. plan.Aim.Constraints.Select((each, i) =>
                    Estimate(estimator, each, earlier.Findings?.Constraints.ElementAtOrDefault(i)))],
            },
        };
    }
}
