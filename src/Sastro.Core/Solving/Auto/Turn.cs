using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>One turn of the search: its state and its memory, and the ways to end the turn.</summary>
internal readonly record struct Turn(SearchContext Context, SearchState State, AutoState Memory)
{
    public static Turn Of(SearchContext context, SearchState state) =>
        new(context.With(state.Auto!.Penalties), state, state.Auto);

    public long Left => State.CallsLeft;

    /// <summary>The points that the calls left pay for on this level.</summary>
    public long Affordable => Left / Memory.Level.Size;

    public double CentreAim => Context.AimOf(Memory, Memory.Centre);

    public Region Region => Context.RegionOf(State, Memory);

    /// <summary>No sample could be better than this level's.</summary>
    public bool IsExact => Context.Plan.AffordsCensus(Memory.Level.Size);

    public Turn With(AutoState memory) => new(Context.With(memory.Penalties), State, memory);

    public Turn WithRadius(double radius) =>
        this with { State = State with { Radius = Math.Clamp(radius, 1e-3 * Context.Settings.MinRadius, Context.MaxRadius) } };

    public Turn Scaled(double factor) => WithRadius(State.Radius * factor);

    /// <summary>Takes back a <see cref="Forecasting"/>.</summary>
    public Turn AtCentre() =>
        Memory.Known.Length == 0 ? this : this with { State = State with { Incumbent = Memory.Centre.Point } };

    public Turn CentredOn(Observation point) =>
        new(Context, State with { Incumbent = point.Point }, KnownPoints.CentreOn(Memory, point));

    /// <summary>Names draws that nothing has used.</summary>
    public (Turn Turn, Level Level) Fresh(long size) =>
        (this with { State = State with { DrawsNamed = State.DrawsNamed + size } }, new(size, State.DrawsNamed));

    /// <summary>Ends an iteration, so that the run's answer is the centre and its value.</summary>
    public Turn Recorded(bool moved, double? value = null)
    {
        Observation centre = Memory.Centre;
        double[] sensitivities = ComposedFunction.Sensitivities(Context.Aim, centre.Point, Memory.Corrected(centre));
        double plain = centre.Spread / Math.Sqrt(centre.Size);
        double error = IsExact ? 0 : centre.Parts == 0 ? plain
            : Math.Min(NoiseEstimates.Weighed(centre.Errors(), sensitivities), SampleStatistics.LargestValue);
        double aim = value is { } known && double.IsFinite(known) && Context.Random.Length == 0 ? known
            : Context.Aim.Evaluate(centre.Point, Memory.Corrected(centre));
        IterationRecord record = new(
            State.Iteration(), State.Calls, centre.Point, (Context.Plan.Sign() * aim) + 0.0,
                Context.Box.InUsersUnits(State.Radius),
            centre.Size, moved, error, plain);
        return this with { State = State with { Latest = record, Standing = Evidence.At(Context, centre) } };
    }

    /// <summary>
    /// Makes the model's best point the run's answer until the next round has come, though no call was made there yet.
    /// </summary>
    public Turn Forecasting(double[] point, double value)
    {
        SearchState state = Recorded(moved: true, value).State;
        return double.IsFinite(value) && Context.Plan.Aim.Constraints.Length == 0
            ? this with { State = state with { Incumbent = point, Latest = state.Latest! with { Point = point } } } : this;
    }

    /// <summary>Asks for the points on this level's draws.</summary>
    public SearchState Ask(Stage stage, IEnumerable<double[]> points, LocalModel? model = null)
    {
        (Turn turn, Probe[] probes) = OnLevel(points);
        return stage is Filling && probes.Length <= Affordable && Instalments.Apply(turn, probes.Length)
            ? Instalments.Ask(turn, probes, [.. probes.Select(_ => (SampleOutcome[])[])])
            : turn.Ask(stage, probes, model);
    }

    /// <summary>Gives the points a level's draws, or each its own of that size if they may not be shared.</summary>
    public (Turn Turn, Probe[] Probes) OnLevel(IEnumerable<double[]> points, Level? shared = null)
    {
        (Turn turn, List<Probe> probes, shared) = (this, [], shared ?? Memory.Level);
        foreach (double[] point in points)
        {
            (turn, Level level) = Context.Settings.ShareDraws == false ? turn.Fresh(shared.Size) : (turn, shared);
            probes.Add(new(point, level));
        }

        return (turn, [.. probes]);
    }

    /// <summary>Asks for the points on one set of draws that nothing has used.</summary>
    public SearchState AskAfresh(Stage stage, long size, params double[][] points)
    {
        (Turn turn, Level level) = Fresh(size);
        return turn.Ask(stage, [.. points.Select(point => new Probe(point, level))]);
    }

    public SearchState Ask(Stage stage, Probe[] probes, LocalModel? model = null)
    {
        (Turn turn, Probe[] further) =
            OnLevel(probes.Length == 0 ? [] : Padding.For(this, stage, probes, model), stage is Leveling ? probes[0].Level
                : null);
        return turn.With(Memory with { Padded = further.Length }).Send(stage, [.. probes, .. further]);
    }

    private SearchState Send(Stage stage, Probe[] probes)
    {
        long calls = probes.Sum(probe => probe.Level.Size);
        LevelSampler sampler = Context.Sampler;
        SearchState state = Saved();
        return calls > Left || calls == 0 ? StopRules.OutOfBudget(state, Math.Max(calls, Memory.Level.Size)) : state with
        {
            Auto = Memory with { Stage = stage, Probes = probes },
            Pending = [.. probes.SelectMany((probe, site) => sampler.Samples(site, probe.Level))],
        };
    }

    /// <summary>The state to stop in, whose latest iteration is of its incumbent.</summary>
    public SearchState Saved() =>
        (State.Latest is { } latest && !latest.Point.SequenceEqual(State.Incumbent) ? AtCentre().Recorded(moved: true) : this)
            .State with
        {
            Auto = Memory with { Probes = [] },
        };
}
