using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving;

/// <summary>
/// The paper's Algorithm 1, for any sampler and sampling rule: estimate on the stencil, fit the model, estimate at its
/// minimum, then move or shrink.
/// </summary>
internal sealed class StencilSearch : ISearch
{
    private readonly SearchPlan plan;
    private readonly SolverSettings settings;
    private readonly SearchBox space;
    private readonly SamplingRule rule;
    private readonly SampleLadder ladder;
    private readonly int candidateSite;
    private readonly double sign;

    public StencilSearch(SearchPlan plan, SearchBox space)
    {
        this.plan = plan;
        this.space = space;
        settings = plan.Settings;
        candidateSite = Stencil.Sites(space);
        rule = new(plan);
        ladder = new(plan, Points);
        sign = plan.Sign();
    }

    public long LeastUsefulCalls => Points * ladder.Smallest;

    private int Points => candidateSite + 1;

    public SolverChoice Choice(SearchState state) =>
        new(settings.Preset, Words.Of(ladder.Kind), Words.Of(rule.Regime), "diagonal");

    public double[] PointOf(SearchState state, int site) =>
        site == candidateSite ? state.Stencil!.Candidate!.Point : new Stencil(space, state.Incumbent, state.Radius).Point(site);

    public SearchState Begin(SearchState state)
    {
        StencilState memory = state.Stencil ?? new() { Estimates = [] };
        long affordable = ladder.AtMost(state.CallsLeft / Points);
        long size = Math.Min(ladder.AtLeast(StartingSize(state, memory)), affordable);

        // A last iteration may fall short of the rule, but not of the one before: that would only add noise.
        if (size == 0 || (size == affordable && size < memory.BaseSize))
        {
            return StopRules.OutOfBudget(state, Points * Math.Max(ladder.Smallest, memory.BaseSize));
        }

        // A census of the incumbent would only give the same mean again.
        bool pilot = state.Latest is null;
        PointEstimate? centre = memory.Estimates is [{ Statistics.IsExact: true } exact] ? exact : null;
        int firstSite = centre is null ? 0 : 1;
        memory = memory with
        {
            Stage = pilot ? StencilStage.Pilot : StencilStage.Stencil,
            BaseSize = size,
            Estimates = [centre, .. new PointEstimate?[Points - 1]],
            Candidate = null,
        };
        return AskFresh(state with { Stencil = memory }, firstSite, pilot ? 1 : candidateSite - firstSite);
    }

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        if (outcomes.Any(outcome => outcome.Starved))
        {
            return StopRules.Starved(plan, state);
        }

        PointEstimate?[] estimates = [.. state.Stencil!.Estimates];
        foreach ((SiteSample pending, SampleOutcome outcome) in state.Pending.Zip(outcomes))
        {
            estimates[pending.Site] = ladder.Absorb(estimates[pending.Site], pending.Design, outcome);
        }

        StencilState memory = state.Stencil with { Estimates = estimates };
        state = state with { Stencil = memory };
        if (estimates[0]!.Failure is { } failure)
        {
            return LoseCentre(state, failure);
        }

        if (memory.Stage == StencilStage.Pilot)
        {
            return AskFresh(state with { Stencil = memory with { Stage = StencilStage.Stencil } }, 1, candidateSite - 1);
        }

        if (memory.Noise == 0)
        {
            state = state with { Stencil = memory with { Noise = PilotNoise(estimates) } };
        }

        return Refine(state) ?? (memory.Stage == StencilStage.Stencil ? ProposeStep(state) : Decide(state));
    }

    /// <summary>
    /// The start's deviation, or the typical one around it if that is larger. A start with little or no noise, such as
    /// ordering nothing, would otherwise make the rule demand a precision that no other point can reach.
    /// </summary>
    private static double PilotNoise(PointEstimate?[] estimates)
    {
        double[] noisy = [.. estimates.Select(estimate => estimate?.Statistics.PlainDeviation ?? 0).Where(s => s > 0).Order()];
        return noisy.Length == 0 ? 0 : Math.Max(estimates[0]!.Statistics.PlainDeviation, noisy[noisy.Length / 2]);
    }

    private double StartingSize(SearchState state, StencilState memory)
    {
        if (memory.Noise > 0 || rule.Regime == Regime.Fixed || state.Latest is null)
        {
            return rule.RequiredSize(state.Iteration(), state.Radius, 0);
        }

        // No noise so far. Declared inputs may still hide a rare event; without them, two draws keep watch.
        return plan.NoiseDimensions > 0 ? settings.MinSampleSize : ladder.Smallest;
    }

    private SearchState AskFresh(SearchState state, int firstSite, int count)
    {
        long size = state.Stencil!.BaseSize;
        if (count * size > state.CallsLeft)
        {
            return StopRules.OutOfBudget(state, count * size);
        }

        SiteSample[] pending = new SiteSample[count];
        for (int i = 0; i < count; i++)
        {
            SampleDesign design = ladder.Fresh(size, state.DrawsNamed + (i * size));
            pending[i] = new(firstSite + i, design, ladder.KeepsValues(design));
        }

        return state with { Pending = pending, DrawsNamed = state.DrawsNamed + (count * size) };
    }

    /// <summary>
    /// Asks for more draws wherever the rule is not met. Null when no point needs them, or none can have them.
    /// </summary>
    private SearchState? Refine(SearchState state)
    {
        StencilState memory = state.Stencil!;
        bool onStencil = memory.Stage == StencilStage.Stencil;
        long left = state.CallsLeft - (onStencil ? memory.BaseSize : 0);

        // One wild point must not eat the budget, so none grows past an equal share of what is left.
        long share = left / Points;
        long named = state.DrawsNamed;
        List<SiteSample> pending = [];
        for (int site = onStencil ? 0 : candidateSite; site < (onStencil ? candidateSite : Points) && memory.Noise > 0; site++)
        {
            PointEstimate estimate = memory.Estimates[site]!;
            long size = estimate.Statistics.Calls;
            double required = rule.RequiredSize(state.Iteration(), state.Radius, estimate.Statistics.Deviation / memory.Noise);
            bool canGrow = estimate is { Failure: null, Statistics.IsExact: false };
            if (canGrow && size < required && ladder.Next(size, required) is var next && next <= share)
            {
                SampleDesign design = ladder.Refinement(estimate, next, named);
                pending.Add(new(site, design, estimate.Values is not null && ladder.KeepsValues(design)));
                named += design.Calls;
            }
        }

        return pending.Count == 0 ? null : state with { Pending = [.. pending], DrawsNamed = named };
    }

    private SearchState ProposeStep(SearchState state)
    {
        StencilState memory = state.Stencil!;
        double centre = memory.Estimates[0]!.Statistics.Mean;
        double?[] rises =
        [
            .. memory.Estimates[..candidateSite]
                .Select(at => at!.Failure is null ? sign * (at.Statistics.Mean - centre) : (double?)null),
        ];
        Candidate? candidate = new Stencil(space, state.Incumbent, state.Radius).Propose(rises);
        state = state with
        {
            Stencil = memory with
            {
                Stage = StencilStage.Candidate,
                Candidate = candidate,
                SawChange = memory.SawChange || rises.Skip(1).Any(rise => rise != 0),
                FirstUnit = memory.FirstUnit > 0 ? memory.FirstUnit : candidate?.Unit ?? 0,
            },
        };
        return candidate is null ? Conclude(state, accepted: false) : AskFresh(state, candidateSite, 1);
    }

    private SearchState Decide(SearchState state)
    {
        StencilState memory = state.Stencil!;
        Candidate candidate = memory.Candidate!;
        PointEstimate there = memory.Estimates[candidateSite]!;
        double decrease = sign * (memory.Estimates[0]!.Statistics.Mean - there.Statistics.Mean) / candidate.Unit;
        bool delivered = there.Failure is null && decrease >= settings.AcceptRatio * candidate.PredictedDecrease;
        bool steepEnough = state.Radius / settings.GradientFactor <= candidate.Stationarity;
        return Conclude(state, delivered && steepEnough);
    }

    private SearchState Conclude(SearchState state, bool accepted)
    {
        StencilState memory = state.Stencil!;
        SampleStatistics best = memory.Estimates[accepted ? candidateSite : 0]!.Statistics;
        double[] incumbent = accepted ? memory.Candidate!.Point : state.Incumbent;
        SearchState next = state with
        {
            Incumbent = incumbent,
            Radius = accepted ? Math.Min(state.Radius * settings.Expand, plan.MaxRadius(space)) : state.Radius * settings.Shrink,
            FullSteps = accepted && memory.Candidate!.Length > 0.9 * state.Radius ? state.FullSteps + 1 : 0,
            Latest = new(
                state.Iteration(), state.Calls, incumbent, best.Mean, space.InUsersUnits(state.Radius), best.Calls,
                accepted, best.StandardError, best.PlainDeviation / Math.Sqrt(best.Calls)),
            Stencil = memory with
            {
                Estimates = best.IsExact ? [memory.Estimates[accepted ? candidateSite : 0]] : [],
                Candidate = null,
                Retreat = accepted ? state.Incumbent : memory.Retreat,
                Strikes = 0,
            },
        };
        bool diverges = accepted && StopRules.Diverges(space, memory.Candidate!.Unit, memory.FirstUnit);
        return StopRules.AfterIteration(plan, next, memory.SawChange, diverges) ?? Begin(next);
    }

    private SearchState LoseCentre(SearchState state, string failure)
    {
        StencilState memory = state.Stencil!;
        return StopRules.AfterLostCentre(plan, state, memory.Strikes + 1, failure) ?? Begin(state with
        {
            Incumbent = memory.Retreat ?? state.Incumbent,
            Radius = memory.Retreat is null ? state.Radius : state.Radius * settings.Shrink,
            FullSteps = 0,
            Stencil = memory with { Retreat = null, Strikes = memory.Strikes + 1 },
        });
    }
}
