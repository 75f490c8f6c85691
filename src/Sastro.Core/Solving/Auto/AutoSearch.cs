using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The default solver: a trust region on models of the statistics, fitted to the points that it already has, on stratified
/// draws that all points share. This class takes in a round by its stage; <see cref="Planner"/> then chooses the next.
/// </summary>
internal sealed class AutoSearch(SearchContext context) : ISearch
{
    public long LeastUsefulCalls => Openings.LeastCalls(context);

    public SolverChoice Choice(SearchState state) =>
        context.Choice(state.Auto?.Level, state.Auto?.Noise == NoiseKind.Unpaired, "quadratic");

    public bool SeemsNoiseless(SearchState state) => state.Auto is { Noise: NoiseKind.None, Known: [_, ..] };

    public double[] PointOf(SearchState state, int site) => state.Auto!.Probes[site].Point;

    public SearchState Begin(SearchState state) => state.Auto is { Known.Length: > 1 } or { Prior: not null }
        ? Planner.Next(Turn.Of(context, state).AtCentre())
        : Openings.Begin(context, state, strikes: 0);

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        var turn = Turn.Of(context, state);
        if (outcomes.Any(outcome => outcome.Starved))
        {
            return StopRules.Starved(context.Plan, turn.Saved());
        }

        SampleOutcome[][] bySite = [.. state.Pending.Zip(outcomes).GroupBy(pair => pair.First.Site, pair => pair.Second)
            .Select(site => (SampleOutcome[])[.. (turn.Memory.Stage as Gathering)?.Done[site.Key] ?? [], .. site])];
        turn = turn.AtCentre();
        if (turn.Memory.Stage is Gathering && Instalments.GoOn(turn, bySite) is { } unfinished)
        {
            return unfinished;
        }

        Observation[] seen = [.. bySite.Select((samples, site) => context.Sampler.Observe(PointOf(state, site), samples))];
        turn = turn.With(
            turn.Memory with { Failures = seen.All(point => point.HasFailed) ? turn.Memory.Failures + seen.Length : 0 });
        (seen, Observation[] further) = (seen[..^turn.Memory.Padded], seen[^turn.Memory.Padded..]);
        return turn.Memory.Stage switch
        {
            Opening or Launching or Leveling or Checking when seen[0].HasFailed => LoseCentre(turn, outcomes),
            Opening => Openings.Opened(turn, seen),
            Launching stage => Scale(Openings.Open(turn, seen[..stage.AtStart]), stage.Scaling, seen[stage.AtStart..], further),
            Scaling stage => Scale(turn, stage, seen, further),
            Filling or Gathering => Go(KnownPoints.TakeBest(turn.With(KnownPoints.Add(turn.Memory, seen)), seen.Length)),
            Surveying => Go(KnownPoints.TakeBest(Surveys.Take(turn, seen), seen.Length)),
            Trying stage => Go(Trials.Judge(turn, stage, seen[0])),
            Scouting => Go(Scouted(turn, Seeking.Found(turn.Context, turn.Memory.Centre, seen))),
            Glancing => Go(Verdict.Found(turn, Constants.FirstBoxedRadius, seen) ?? turn),
            Checking => Go(turn),
            Repeating or Returning when seen[0].HasFailed => Go(turn),
            Repeating =>
                Go(turn.With(turn.Memory with { Known = [turn.Memory.Centre.With(seen[0]), .. turn.Memory.Known[1..]] })),
            Returning => Go(turn.CentredOn(seen[0]).Recorded(moved: true)),
            Leveling => Go(Levels.Enter(turn, seen)),
            Anchoring => Go(Levels.Anchored(turn, seen[0])),
            Confirming => Verdict.ShowsNoise(turn, seen[0]) ? MeetNoise(turn) : Verdict.Look(turn, 0),
            Looking stage when Verdict.Found(turn, stage, [.. seen, .. further]) is { } found => Continue(found),
            Looking stage => Verdict.Look(Verdict.Swept(NoteChanges(turn, seen), seen), stage.Rung + 1),
            _ => throw new InvalidOperationException("Every stage is listed."),
        };

        SearchState Go(Turn next) => Continue(Padding.Take(next, turn, further));
    }

    /// <summary>A last look seldom finds anything, and a last step that has no rivals is seldom refused.</summary>
    public double[]? LikelyEnd(SearchState state) => state.Auto switch
    {
        { Stage: { } stage } memory when Verdict.IsLastLook(memory, stage) => state.Incumbent,
        { Stage: Trying, Noise: NoiseKind.Smooth or NoiseKind.Rough, Probes: [var trial] }
            when state.CallsLeft < 2 * trial.Level.Size => trial.Point,
        _ => null,
    };

    public FinalModel? LastModel(SearchState state)
    {
        if (state.Auto is not { Known: [{ HasFailed: false }, _, ..] })
        {
            return null;
        }

        Turn turn = Turn.Of(context, state).AtCentre();
        LocalModel model = new(turn.Context, turn.Memory, turn.Region);
        return model.Points.Length + model.Closed.Length <= context.Dimensions ? null
            : FinalModel.Of(turn, model, state.Incumbent);
    }

    private static Turn Scouted(Turn turn, Observation found) => ReferenceEquals(found, turn.Memory.Centre) ? turn
        : turn.With(turn.Memory.Unlearnt() with { Known = [found], Refusals = 0, BeatsStart = true, HasScouted = false })
            .CentredOn(found).WithRadius(turn.Context.FirstRadius).Recorded(moved: true);

    private SearchState Scale(Turn turn, Scaling stage, Observation[] seen, Observation[] further)
    {
        (turn, SearchState? again) = Openings.Scaled(turn, stage, seen);
        turn = KnownPoints.TakeBest(turn.With(KnownPoints.Add(turn.Memory, further)), turn.Memory.Known.Length + further.Length);
        return again ?? Continue(turn.State.Latest is null ? turn.Recorded(moved: false) : turn);
    }

    private static Turn NoteChanges(Turn turn, Observation[] seen) =>
        turn.Memory.FirstChange > 0 ? turn : turn.With(turn.Memory with
        {
            FirstChange = seen.Select(point => Math.Abs(turn.Context.AimOf(turn.Memory, point) - turn.CentreAim))
                .Where(double.IsFinite).DefaultIfEmpty().Max(),
        });

    private SearchState Continue(Turn turn)
    {
        turn = NoteChanges(turn, turn.Memory.Known);
        if (turn.Memory.Noise == NoiseKind.None && !turn.IsExact && turn.Memory.Known.Any(point => point.IsNoisy))
        {
            turn = turn.With(turn.Memory with { Noise = NoiseKind.Smooth });
        }

        if (turn.Memory.Failures > Constants.FailuresBeforeCheck * (context.Dimensions + 1))
        {
            return turn.Ask(new Checking(), [turn.State.Incumbent]);
        }

        return StopRules.Diverges(context.Box, turn.Memory.StartValue - turn.CentreAim, turn.Memory.FirstChange)
            && turn.Memory.FirstChange > 0
            ? StopRules.Unbounded(turn.Saved())
            : StopRules.AtIterationLimit(context.Plan, turn.Saved()) ?? Averaged(Planner.Next(turn));
    }

    /// <summary>
    /// Where noise is not shared, the last model's best point is a better answer than any one point that was called.
    /// </summary>
    private SearchState Averaged(SearchState state)
    {
        if (state is not { Stop.Reason: StopReason.Budget, Auto: { Noise: NoiseKind.Unpaired } memory }
            || memory.Known.Length < KnownPoints.Coefficients(context.Dimensions))
        {
            return state;
        }

        Outlook outlook = new(Turn.Of(context, state).AtCentre(), hasNews: false);
        return outlook is { StaysAtStart: false, Trial: ({ } point, { Length: < Constants.FullStep } step) }
            ? outlook.Turn.Forecasting(point, step.From - step.Promised).State
            : state;
    }

    private SearchState MeetNoise(Turn turn)
    {
        long size = Math.Max(new SampleSchedule(context).First(turn.Left),
            context.Sampler.AtMost(Math.Min(4 * turn.Memory.Level.Size, turn.Left / (context.Dimensions + 2)), 1));
        turn = turn.With(turn.Memory.Unlearnt() with { Noise = NoiseKind.Smooth });
        return Levels.Begin(turn.WithRadius(context.Settings.InitialRadius), size);
    }

    private SearchState LoseCentre(Turn turn, IReadOnlyList<SampleOutcome> outcomes)
    {
        string failure = context.FailureOf(outcomes);
        int strikes = turn.Memory.Strikes + 1;
        if (turn.Memory.Stage is Opening or Launching)
        {
            return StopRules.AfterLostCentre(context.Plan, turn.Saved(), strikes, failure)
                ?? Openings.Begin(context, turn.State, strikes);
        }

        // The first time may be bad luck with the draws.
        double[] centre = strikes == 1 ? turn.State.Incumbent : strikes < 4 ? turn.Memory.Retreat! : context.Plan.Start();
        long size = Math.Min(turn.Memory.Probes[0].Level.Size, Math.Max(1, context.Sampler.Best(turn.Left)));
        turn = turn.With(turn.Memory with { Strikes = strikes });
        return StopRules.AfterLostCentre(context.Plan, turn.Saved(), strikes, failure)
            ?? turn.AskAfresh(new Leveling(), size, centre);
    }
}
