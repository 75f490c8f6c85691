using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// A trust region on draws that all points share. An iteration estimates on a stencil, fits the model, tries its
/// minimum at one radius or a few, and lets the sampling rule size the next one.
/// </summary>
internal sealed class AutoSearch : ISearch
{
    private const int CentreSite = 0;
    private const int TrialSite = -1;
    private const int StartSite = -2;
    private readonly SearchPlan plan;
    private readonly SolverSettings settings;
    private readonly SearchBox space;
    private readonly SharedSampler sampler;
    private readonly SampleSchedule schedule;
    private readonly FramePlanner planner;
    private readonly ModelFitter fitter;

    public AutoSearch(SearchPlan plan, SearchBox space)
    {
        this.plan = plan;
        this.space = space;
        settings = plan.Settings;
        sampler = new(plan, (2 * space.Dimensions) + 1);
        schedule = new(plan, sampler, space.Dimensions);
        planner = new(plan, space, sampler);
        fitter = new(space, sampler, plan.Sign());
    }

    public long LeastUsefulCalls => schedule.Points * sampler.Smallest;

    public SolverChoice Choice(SearchState state) => new(
        settings.Preset,
        plan.AffordsCensus(state.Auto?.Level.Size ?? 0) ? "census" : Words.Of(sampler.Kind),
        settings.ShareDraws == false || state.Auto?.IsUnpaired == true ? "unpaired" : "paired",
        space.Dimensions > ModelFitter.MostDenseDimensions ? "diagonal" : "quadratic");

    public double[] PointOf(SearchState state, int site) => site switch
    {
        CentreSite => state.Incumbent,
        TrialSite => state.Auto!.Trial!.Point,
        StartSite => plan.Start(),
        _ => state.Auto!.Frame!.Point(space, state.Incumbent, site),
    };

    public SearchState Begin(SearchState state)
    {
        long left = state.CallsLeft;
        AutoState? memory =
            state.Latest is null || state.Auto is null ? null
                : state.Auto with { Frame = null, Trial = null, Best = null, Refusals = 0 };
        long size = memory is null ? schedule.First(left) : schedule.Next(memory, left);
        if (size == 0)
        {
            return StopRules.OutOfBudget(state, schedule.Points * (memory?.Level.Size ?? sampler.Smallest));
        }

        if (size == memory?.Level.Size && memory.Strikes == 0)
        {
            return AskStencil(state, memory);
        }

        Level level = new(size, state.DrawsNamed);
        memory = memory is null
            ? new() { Level = level, IsUnpaired = settings.ShareDraws == false ? true : null }
            : memory with { Level = level, Centre = null, Bump = null };
        if (memory is { SawNoise: true, Signal: 0, Fit.IsExact: true })
        {
            // More draws cannot move this point, so their calls go on a wide stencil, which may see past a ripple.
            memory = memory with { Decrease = 1e100, KnowsCurvature = false };
            state = state with { Radius = Math.Max(state.Radius, settings.InitialRadius) };
        }

        state = state with { DrawsNamed = state.DrawsNamed + size, Auto = memory };

        // A small sample can miss a ruinous tail, and lead the search far astray. New draws show that.
        bool doubtsIncumbent = memory is { HasLeftStart: true, BeatsStart: false, SawNoise: true, Strikes: 0 };
        return doubtsIncumbent && left >= 2 * schedule.Points * size
            ? sampler.Ask(state, [CentreSite, StartSite])
            : AskStencil(state, memory);
    }

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        if (outcomes.Any(outcome => outcome.Starved))
        {
            return StopRules.Starved(plan, state);
        }

        Dictionary<int, SharedEstimate?> estimates = state.Pending.Zip(outcomes)
            .GroupBy(pair => pair.First.Site, pair => pair.Second)
            .ToDictionary(site => site.Key, site => sampler.Gather(PointOf(state, site.Key), [.. site]));
        AutoState memory = state.Auto! with
        {
            Centre = estimates.GetValueOrDefault(CentreSite, state.Auto.Centre),
            SawNoise = state.Auto.SawNoise || estimates.Values.Any(estimate => estimate?.Spread > 0),
        };
        state = state with { Auto = memory };
        return memory switch
        {
            { Centre: null } => LoseCentre(state, outcomes.Select(outcome => outcome.Failure)
                .FirstOrDefault(failure => failure is not null) ?? $"{plan.Aim.Text} has no finite value"),
            { Frame: null } => CompareWithStart(state, estimates[StartSite]),
            { Trial: not null } => Follow(state, new StepTrials(plan, space, state).Judge(memory, estimates[TrialSite])),
            _ when !estimates.ContainsKey(1) => AskIfAffordable(state, [.. memory.Frame.Neighbours()]),
            _ => Fit(
                state, [memory.Centre, .. Enumerable.Range(1, memory.Frame.Sites() - 1).Select(estimates.GetValueOrDefault)]),
        };
    }

    private SearchState CompareWithStart(SearchState state, SharedEstimate? start)
    {
        AutoState memory = state.Auto!;
        double lead = plan.Sign() * (start?.Mean - memory.Centre!.Mean) ?? double.PositiveInfinity;
        double error = start?.ErrorBeside(memory.Centre!) ?? 0;
        return lead < (memory.IsUnpaired == true ? error : 0)
            ? AskStencil(
                state with { Incumbent = plan.Start(), Radius = settings.InitialRadius },
                memory with { Centre = start, HasLeftStart = false, KnowsCurvature = false, Fit = null, Retreat = null })
            : AskStencil(state, memory with { BeatsStart = lead > 3 * error });
    }

    private SearchState AskStencil(SearchState state, AutoState memory)
    {
        Frame frame = planner.Lay(state, memory, state.CallsLeft);

        // The start goes first and alone, so that a simulator that does not work costs a call or two.
        int[] sites = state.Calls == 0 ? [CentreSite]
            : memory.Centre is null ? [CentreSite, .. frame.Neighbours()]
            : [.. frame.Neighbours()];
        return AskIfAffordable(state with { Auto = memory with { Frame = frame } }, sites);
    }

    private SearchState AskIfAffordable(SearchState state, int[] sites) =>
        sites.Length * state.Auto!.Level.Size is var calls && calls > state.CallsLeft
            ? StopRules.OutOfBudget(state, calls)
            : sampler.Ask(state, sites);

    private SearchState Fit(SearchState state, SharedEstimate?[] sites)
    {
        AutoState memory = StencilLessons.Learn(state.Auto!, sites, state.Radius, settings.MinRadius);
        FittedModel? fit = fitter.Fit(state, memory, sites);
        memory = memory with { Fit = fit, FirstUnit = memory.FirstUnit > 0 ? memory.FirstUnit : fit?.Unit ?? 0 };
        if (fit is not null)
        {
            return Follow(state, new StepTrials(plan, space, state).First(memory));
        }

        // A plateau: look farther before calling it flat, unless the search has just come from there.
        bool cameFromFarther = state.Auto!.Fit is not null && state.Latest is { Accepted: false };
        double farthest = Math.Min(plan.MaxRadius(space), 16 * settings.InitialRadius);
        return Follow(state, memory.Reach is null && state.Radius < farthest && !cameFromFarther
            ? new(memory with { Signal = 1 }, Math.Min(4 * state.Radius, farthest))
            : new(memory, state.Radius));
    }

    private SearchState Follow(SearchState state, Verdict verdict) => verdict.Memory.Trial is null
        ? Conclude(state, verdict.Memory, verdict.Radius)
        : sampler.Ask(state with { Auto = verdict.Memory }, [TrialSite]);

    private SearchState Conclude(SearchState state, AutoState memory, double radius)
    {
        Trial? best = memory.Best;
        SharedEstimate estimate = best?.Estimate ?? memory.Centre!;
        double[] incumbent = best?.Point ?? state.Incumbent;
        bool isStuck = radius < settings.MinRadius;
        bool isSettled = isStuck || memory.Signal == 0;
        bool drownsInNoise = memory is { Refusals: 0, Fit.Roughness: > 0.2 } && memory.Frame!.Reach() > 0.9 * radius;
        bool wentFar = memory.Signal > 1 && Vectors.Length(space.Step(state.Incumbent, incumbent)) > 0.9 * state.Radius;
        SearchState next = state with
        {
            Incumbent = incumbent,

            // What trapped the search on these draws need not be there on the next.
            Radius = isStuck
                ? Math.Sqrt(settings.MinRadius * settings.InitialRadius)
                : Math.Min(radius * (drownsInNoise ? settings.Expand : 1), StepTrials.MaxRadius(plan, space)),
            FullSteps = wentFar ? state.FullSteps + 1 : 0,
            Latest = new(
                state.Iteration(), state.Calls, incumbent, estimate.Mean, space.InUsersUnits(state.Radius), memory.Level.Size,
                best is not null, Vectors.StandardError(estimate.Parts), estimate.Spread / Math.Sqrt(memory.Level.Size)),
            Auto = memory with
            {
                // Without pairing, an estimate that won a comparison was probably lucky, and would bend the next model.
                Centre = memory.IsUnpaired == true ? null : estimate,
                Frame = null,
                Best = null,
                Signal = isSettled ? 0 : memory.Signal,
                HasLeftStart = memory.HasLeftStart || best is not null,
                Retreat = best is null ? memory.Retreat : state.Incumbent,
                Strikes = 0,
            },
        };
        return best is not null && StopRules.Diverges(space, memory.Fit!.Unit, memory.FirstUnit) ? StopRules.Unbounded(next)
            : isSettled && schedule.IsDecisive(memory) ? Settled(next)
            : StopRules.AtIterationLimit(plan, next) ?? Begin(next);
    }

    private SearchState Settled(SearchState state) => state.Auto!.FirstUnit == 0
        ? StopRules.Flat(state)
        : state.Stopped(
            StopReason.Converged,
            $"no sampling noise is left, and no step of minRadius {settings.MinRadius:G3} or more gains more than rounding");

    private SearchState LoseCentre(SearchState state, string failure)
    {
        AutoState memory = state.Auto!;
        return StopRules.AfterLostCentre(state, memory.Strikes + 1, failure) ?? Begin(state with
        {
            Incumbent = memory.Retreat ?? state.Incumbent,
            Radius = memory.Retreat is null ? state.Radius : state.Radius * settings.Shrink,
            FullSteps = 0,
            Auto = memory with { Retreat = null, Strikes = memory.Strikes + 1, KnowsCurvature = false, Signal = 1 },
        });
    }
}
