using Sastro.Core.Models;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving.Auto;

/// <summary>What the known points say at one turn: the model, its step, and the named tests that the planner goes by.</summary>
internal sealed class Outlook
{
    private readonly Lazy<(double Loss, double Scatter)> noise;
    private readonly Lazy<Trial?> trial;
    private readonly Lazy<bool> startIsAsGood;

    /// <param name="turn">The search as it stands.</param>
    /// <param name="hasNews">Whether points have come since the last fit, so that the shape may learn from them.</param>
    public Outlook(Turn turn, bool hasNews)
    {
        (Turn, Model) = Fit(turn);
        Geometry = new(Model);
        Next = Learn(Turn, Model, !hasNews ? 0 : Memory.Probes.Length);
        MostGrowth = Context.Random.Select((_, j) => Context.ExcessOf(j)).Where(Context.Sampler.Forms.IsLogOdds)
            .Select(odds => Constants.MostLogOdds / Vectors.Length(Model.Inputs.Expand(odds).Gradient))
                .Append(double.PositiveInfinity).Min();
        LeastShrink = IsUnpaired && Model.IsNoisierAround ? 0
            : Math.Min(Math.Min(Constants.MostNoiseGrowth, MostGrowth), Portable.Cbrt(Model.Noise / Model.Misfit));
        Gap = Geometry.Points(Math.Min(1, MostPoints), Constants.Poised, 1);
        NextSize = IsUnpaired || Memory.Noise == NoiseKind.None ? 0 : Levels.NextSize(Turn);
        noise = new(() => NoiseEstimates.OfStep(Context, Memory, Model, ofValues: true, ofSlopes: true));
        if (Context.Plan.Aim.Constraints.Length > 0 && (Memory.Noise == NoiseKind.None || Turn.IsExact) && Gap.Count == 0
            && Turn.State.Radius > Constants.LeastPricedRadius)
        {
            Next = Next.With(Next.Memory with { Easings = Prices.AtStep(Context, Model) });
        }

        startIsAsGood = new(() => IsUnpaired && NoiseEstimates.StartIsAsGood(Context, Model));
        trial = new(() => Trials.Propose(Turn, Model, LeastShrink, Gap.Count == 0));
    }

    /// <summary>The search that the model belongs to.</summary>
    public Turn Turn { get; }

    /// <summary>The search once it has learnt from the model. Rounds are asked for from here.</summary>
    public Turn Next { get; }

    public SearchContext Context => Turn.Context;

    public AutoState Memory => Turn.Memory;

    public LocalModel Model { get; }

    public Geometry Geometry { get; }

    /// <summary>The point that the model lacks most, if it lacks one.</summary>
    public List<double[]> Gap { get; }

    public Trial? Trial => trial.Value;

    /// <summary>The most points that may fill the model and still leave a step paid for.</summary>
    public int MostPoints => (int)Math.Min(Context.Dimensions, Turn.Affordable - 1);

    /// <summary>The share of the radius at which the model's misfit and its noise are equal. Less only sees more noise.</summary>
    public double LeastShrink { get; }

    /// <summary>By this factor the region may grow before its points see no events, or nothing else.</summary>
    public double MostGrowth { get; }

    /// <summary>The size of the next paired level; zero if there will be none.</summary>
    public long NextSize { get; }

    /// <summary>How far the sample's error moves the step, as a share of the radius.</summary>
    public double Scatter => noise.Value.Scatter;

    public bool IsUnpaired => Memory.Noise == NoiseKind.Unpaired;

    public bool IsTiny => Turn.State.Radius < Context.Settings.MinRadius;

    /// <summary>More points may still help: so few have been in vain.</summary>
    public bool HasPatience => Memory.Refusals < 3 * (Context.Dimensions + 1);

    public bool StaysAtStart => startIsAsGood.Value;

    public bool ShouldReturnToStart =>
        startIsAsGood.Value && !Turn.State.Incumbent.SequenceEqual(Context.Plan.Start()) && Turn.Affordable > 0;

    /// <summary>The sampling rule: a step is tried while it promises enough beside what the sample's error costs.</summary>
    public bool StepStandsOut =>
        Trial is not null && !startIsAsGood.Value && !IsTiny && !IsStalled && !IsStuck && (Lead == 0 || Promised > Lead * Loss);

    /// <summary>
    /// Where rounds cost more than calls, a short step that only makes up for the last level's error is not tried by itself.
    /// The next level begins where it leads.
    /// </summary>
    public bool MayLeap => Context is { Slots: > 1, Random: [] } && Memory is { Stage: Leveling, Noise: NoiseKind.Smooth }
        && NextSize > 0 && Gap.Count == 0 && Model.Wall is null && StepStandsOut
        && Trial!.Stage.Length < Constants.FullStep && Promised < Constants.LeapLead * Loss;

    /// <summary>It is the sample's error that keeps the search from going on.</summary>
    public bool IsNoiseBound =>
        (Loss > Constants.ClearRounding / 10 * Rounding && (Promised > 0 || Loss > Constants.Stall * Variation))
        || IsStalled || IsStuck;

    /// <summary>On this level the model has nothing more to give, at any radius.</summary>
    public bool IsSettled => IsTiny || Variation < Constants.ClearRounding * Rounding || IsFlat;

    public bool NeedsVerdict => Memory.Noise == NoiseKind.None || Turn.IsExact
        || (!Memory.HasLooked
            && (IsFlat || (Context.Slots == 1 && Verdict.LookPoints(Turn) < Constants.LookShare * Turn.Affordable)));

    private double Promised => Trial?.Stage.Promised ?? 0;

    /// <summary>What the sample's error costs the step.</summary>
    private double Loss => noise.Value.Loss;

    private double Rounding => Context.Rounding(Memory);

    private double Variation => Model.Expansion.Variation;

    /// <summary>How many times the loss a step must promise. With 0, it is tried whatever it promises.</summary>
    private double Lead => IsFirstStep ? 0
        : IsUnpaired ? Constants.UnpairedLead
        : IsWayBackInside || IsTravelling ? 0
        : NextSize == 0 ? LeadOnLastLevel
        : IsCreeping ? Constants.CreepingLead * StencilShare
        : (Memory.Noise == NoiseKind.Rough ? Constants.RoughLead : Constants.SmoothLead) + (Constants.CostLead * StencilShare);

    /// <summary>The model has new points, and none of its steps has been tried yet.</summary>
    private bool IsFirstStep => Memory.Stage is not (Trying or Looking or Glancing or Returning);

    private bool IsWayBackInside => Memory.Refusals == 0 && Seeking.IsClearlyOutside(Context, Memory.Centre);

    /// <summary>A full step has just delivered, though the level is rough.</summary>
    private bool IsTravelling =>
        Memory is { Stage: Trying { Length: >= Constants.FullStep }, Refusals: 0, Noise: NoiseKind.Rough, Padded: 0 };

    /// <summary>A step has just delivered on a smooth level, with no random constraint to mind.</summary>
    private bool IsCreeping =>
        Memory is { Stage: Trying, Refusals: 0, Noise: NoiseKind.Smooth, Padded: 0 } && Context.Random.Length == 0;

    /// <summary>Only the samples that assure random constraints have another use for the calls.</summary>
    private double LeadOnLastLevel => Context.Random.Length > 0 && Memory.Noise == NoiseKind.Smooth ? Constants.SmoothLead : 0;

    /// <summary>Of the calls left.</summary>
    private double StencilShare => (double)Math.Max(Context.Slots, (Context.Dimensions + 2) * Memory.Level.Size) / Turn.Left;

    private bool IsStalled => Memory.Centre.Parts == 0 && NextSize > 0 && Gap.Count == 0
        && (Promised < Constants.Stall * (Memory.StartValue - Model.Value)
            || Memory.Level.Size < new SampleSchedule(Context).Wide(Turn.Left));

    /// <summary>Steps keep being refused, and noise forbids a smaller region.</summary>
    private bool IsStuck => IsOverspent
        || (Memory.Refusals > Context.Dimensions + 1 && LeastShrink > Constants.FullStep && (IsUnpaired || NextSize > 0));

    /// <summary>Steps that each take a wave of slots have used this level's share of the calls, and no longer travel.</summary>
    private bool IsOverspent => Context.Slots > 1 && NextSize > 0 && Memory.Stage is Trying
        && Memory.LevelPoints * Memory.Level.Size > Constants.WideLevelShare * Turn.Left
        && Promised < Constants.CostLead * Loss;

    private bool IsFlat =>
        Model.Points.Length == Memory.Known.Length && Model.Points.All(each => Context.AimOf(Memory, each) == Turn.CentreAim);

    /// <summary>On shared draws the first fit shows how rough the level is, and a second allows for that.</summary>
    private static (Turn Turn, LocalModel Model) Fit(Turn turn)
    {
        (SearchContext context, AutoState memory) = (turn.Context, turn.Memory);
        LocalModel model = new(context, memory, turn.Region);
        if (context.Random.Length > 0)
        {
            LocalModel first = model;
            turn = turn.With(
                memory with { Penalties = Merit.Steer(context, first.Inputs, formula => first.Solve(formula, first.Inputs)) });
            model = turn.Context == context ? model : new(turn.Context, turn.Memory, turn.Region);
            (context, memory) = (turn.Context, turn.Memory);
        }

        if (memory.Noise is not (NoiseKind.Smooth or NoiseKind.Rough)
            || NoiseEstimates.Roughness(model, context.Sensitivities(memory, memory.Centre)) is not var (rough, whole))
        {
            return (turn, model);
        }

        memory = memory with { Jump = NoiseEstimates.OfRareJumps(context, memory, model) ?? memory.Jump };

        // A few points may look smooth by chance, and a close look at a rough level leads astray. So the verdict sticks.
        double share = Constants.RoughShare * (1 - memory.RoughFits);
        bool isRough = rough > Math.Max(share * whole, Constants.ClearRounding * context.Rounding(memory));
        double roughness = Math.Max(memory.Jump, isRough ? rough / context.Sampler.Overstatement(memory.Level.Size) : 0);
        memory = memory with
        {
            RoughFits = Portable.Lerp(memory.RoughFits, rough > Constants.RoughShare * whole ? 1 : 0, Constants.MissPace),
        };
        memory = memory with { Noise = roughness > 0 ? NoiseKind.Rough : NoiseKind.Smooth, Roughness = roughness };
        bool holds = memory.Roughness / 2 <= model.Noise && model.Noise <= 2 * memory.Roughness;
        return (turn.With(memory), holds ? model : new(context, memory, turn.Region));
    }

    private static Turn Learn(Turn turn, LocalModel model, int newPoints)
    {
        turn = turn.With(
            KnownPoints.Trim(turn.Memory, model) with { Overview = Overview.Of(turn.Context, model) ?? turn.Memory.Overview });
        return model.Points.Length <= turn.Context.Dimensions ? turn : Reshaping.Apply(
            turn, model, model.NextPrior(),
            Math.Min(Constants.MostStretchPace, newPoints * Constants.StretchPace),
            newPoints > 0 ? Constants.OutlyingPace : 0).Turn;
    }
}
