using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What all parts of the auto solver know of the problem.</summary>
internal sealed class SearchContext
{
    /// <param name="stated">In the user's units.</param>
    public SearchContext(SearchPlan stated)
    {
        Domain = new(stated);
        SearchPlan plan = Domain.Plan;
        Sampler = new(plan, Box.Dimensions);
        ExpressionBuilder signed = new();
        int aim = signed.Include(plan.Aim.Formula, signed.Variable);
        Objective = Lagrangian = Aim = signed.Build(plan.Goal == Goal.Maximize ? signed.Apply(Operation.Negate, aim) : aim);
        Random = [.. plan.Aim.Constraints.Where(constraint => constraint.IsRandom)];

        // Variables move together, so the ball may be wider than any one of them would need.
        MaxRadius = plan.Settings.MaxRadius
            ?? (plan.MaxRadius(Box) * 2 * Math.Sqrt(Box.Dimensions) * (plan.Variables.Any(SearchBox.HasLooseBounds) ? 1e6 : 1));
    }

    public Domain Domain { get; }

    public SearchPlan Plan => Domain.Plan;

    public SolverSettings Settings => Plan.Settings;

    public SearchBox Box => Domain.Box;

    public int Dimensions => Box.Dimensions;

    public int Slots => Plan.Parallel ?? 1;

    public LevelSampler Sampler { get; }

    /// <summary>The aim, with the sign that makes lower better.</summary>
    public Expression Aim { get; }

    public Constraint[] Random { get; }

    /// <summary>What the search minimizes: the aim, plus a penalty for each random constraint that is broken.</summary>
    public Expression Objective { get; private set; }

    /// <summary>The same without its kinks, which feels every statistic that matters wherever the point lies.</summary>
    public Expression Lagrangian { get; private set; }

    public Penalty[] Penalties { get; private set; } = [];

    public double MaxRadius { get; }

    public double FirstRadius => Settings.InitialRadius * (Box.IsBoxed && !Plan.Variables.Any(SearchBox.HasLooseBounds)
        ? Constants.FirstBoxedRadius : Constants.FirstRadius);

    public SearchContext With(Penalty[] penalties)
    {
        if (penalties.SequenceEqual(Penalties))
        {
            return this;
        }

        var other = (SearchContext)MemberwiseClone();
        other.Penalties = penalties;
        (other.Objective, other.Lagrangian) = Merit.Write(other);
        return other;
    }

    /// <summary>A random constraint's excess, in the form that the search works with.</summary>
    public Expression ExcessOf(int constraint) => Sampler.Forms.Of(constraint, Penalties[constraint].Form);

    /// <summary>
    /// A change of this shows that a point differs from another in any way that matters. Infinite if it failed.
    /// </summary>
    public double Gauge(AutoState memory, Observation point) =>
        Random.Length == 0 || point.HasFailed ? AimOf(memory, point) : Lagrangian.Evaluate(point.Point, point.Values);

    public SolverChoice Choice(Level? level, bool isUnpaired, string model) => new(
        Settings.Preset,
        Plan.NoiseDimensions > 0 && Plan.AffordsCensus(level?.Size ?? 0) ? "census" : Words.Of(Sampler.Kind),
        Settings.ShareDraws == false || isUnpaired ? "unpaired" : "paired",
        model);

    /// <summary>Asks for so many sites on a level's draws, or each on draws of its own if they may not be shared.</summary>
    public SearchState Ask(SearchState state, int sites, Level level)
    {
        bool shares = Settings.ShareDraws != false;
        return state with
        {
            Pending = [.. Enumerable.Range(0, sites).SelectMany(site =>
                Sampler.Samples(site, shares ? level : level with { Stream = state.DrawsNamed + (site * level.Size) }))],
            DrawsNamed = state.DrawsNamed + (shares ? 0 : sites * level.Size),
        };
    }

    /// <summary>By site.</summary>
    public Observation[] Observe(SearchState state, IEnumerable<SampleOutcome> outcomes, Func<int, double[]> pointOf) =>
    [
        .. state.Pending.Zip(outcomes).GroupBy(pair => pair.First.Site, pair => pair.Second)
            .Select(site => Sampler.Observe(pointOf(site.Key), [.. site])),
    ];

    /// <summary>The share of the calls that a search with constraints or grids keeps for its ending.</summary>
    public double ReservedShare => Random.Length > 0 ? Constants.AssuranceShare : Constants.RaceShare;

    /// <summary>Under a time limit, the calls to share out are known only as the run goes on.</summary>
    public long Reserve(SearchState state, long planned) =>
        Plan.MaxSeconds is null ? planned : (long)(ReservedShare * (state.Calls + state.CallsLeft));

    /// <summary>Why the first point of a round has no value.</summary>
    public string FailureOf(IEnumerable<SampleOutcome> outcomes) =>
        outcomes.Select(outcome => outcome.Failure ?? outcome.DropCause).FirstOrDefault(cause => cause is not null)
        ?? $"{Plan.Aim.Text} has no finite value";

    public Region RegionOf(SearchState state, AutoState memory) => new(
        Domain,
        memory.Shape with
        {
            Scales = [.. memory.Shape.Scales.Select((scale, axis) => scale * Narrowness(state.Incumbent, axis))],
        },
        state.Incumbent,
        state.Radius);

    /// <summary>Infinite for a point that failed.</summary>
    public double AimOf(AutoState memory, Observation point) =>
        !point.HasFailed && Objective.Evaluate(point.Point, memory.Corrected(point)) is var value && double.IsFinite(value)
            ? value + DropPenalty(memory, point)
            : double.PositiveInfinity;

    /// <summary>
    /// The draws that fail may be the worst ones. A point that loses more of them than its level's first is charged the most that
    /// such a share s can add to a mean: √(s/(1 − s)) deviations, by the Cauchy–Schwarz inequality.
    /// </summary>
    public static double DropPenalty(AutoState memory, Observation point) =>
        DropPenalty(point, memory.Centre, memory.LevelDropped);

    public static double DropPenalty(Observation point, Observation centre, long levelDropped)
    {
        double lost = point.Dropped - levelDropped;
        return lost <= 0 ? 0 : Math.Max(point.Spread, centre.Spread) * Math.Sqrt(lost / (point.Size - lost));
    }

    public double[] Sensitivities(AutoState memory, Observation point) =>
        ComposedFunction.Sensitivities(Lagrangian, point.Point, memory.Corrected(point));

    /// <summary>The aim's sensitivity to each statistic, over the newest points, since at a square's foot it is zero.</summary>
    public double[] Weights(AutoState memory, Observation[] points)
    {
        double[][] each = [.. points.Take(4).Select(point => Sensitivities(memory, point))];
        return [.. each[0].Select((_, k) => Vectors.Length([.. each.Select(at => at[k])]) / Math.Sqrt(each.Length))];
    }

    /// <summary>The least change of the aim that is more than rounding.</summary>
    public double Rounding(AutoState memory)
    {
        double[] sensitivities = ComposedFunction.Sensitivities(Lagrangian, memory.Centre.Point, memory.Centre.Values);
        return 4e-16 * (Math.Abs(AimOf(memory, memory.Centre))
            + sensitivities.Zip(memory.Centre.Values, (a, b) => Math.Abs(a * b)).Sum());
    }

    /// <summary>
    /// Bounds such as 0.01 to 100 say that the simulator blows up at zero. Steps then shrink with the value, as on a log scale.
    /// </summary>
    private double Narrowness(double[] point, int axis) =>
        Plan.Variables[Box.VariableOf(axis)] is { Min: > 0 and var min, Scale: null }
            && min < Constants.NearBound * Box.Scale(axis)
            ? Math.Clamp(point[Box.VariableOf(axis)] / Box.Scale(axis), 2 * Constants.NearBound, 1)
            : 1;
}
