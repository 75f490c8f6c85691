using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Tries the model's least point, and moves the centre and the radius by what it gives.</summary>
internal static class Trials
{
    /// <summary>Null if the step leads to a point that is known, or promises no more than rounding.</summary>
    public static (double[] Point, Trying Stage)? Propose(Turn turn, LocalModel model, double leastShrink, bool isPoised)
    {
        double[] point = model.Region.PointAt(model.Step);
        double[] u = model.Region.PlaceOf(point);
        double promised = model.Value - model.AimAt(u);
        if (!(promised > turn.Context.Rounding(turn.Memory)) || !double.IsFinite(promised)
            || turn.Memory.Known.Any(known => known.Point.AsSpan().SequenceEqual(point) && (turn.Memory.Noise != NoiseKind.Unpaired || known.HasFailed)))
        {
            return null;
        }

        (double whole, double ofNoise) = model.Regression.Variance(u);
        return (point, new(
            Vectors.Length(u), model.Value, promised, model.Inputs.StatisticsAt(u), model.Weights, Math.Sqrt(Math.Max(whole - ofNoise, 1e-12)),
            Math.Sqrt(ofNoise) * model.Misfit, model.Noise, leastShrink, isPoised));
    }

    public static Turn Judge(Turn turn, Trying trial, Observation seen)
    {
        (SearchContext context, SolverSettings settings, double radius) = (turn.Context, turn.Context.Settings, turn.State.Radius);
        AutoState memory = KnownPoints.Add(turn.Memory, [seen]);
        (double value, Prior prior) = seen.HasFailed ? (double.PositiveInfinity, memory.Prior!) : Learn(turn, trial, seen);
        double ratio = (trial.From - value) / trial.Promised;
        bool moves = value < trial.From && (trial.Noise > 0 || context.AimOf(memory, seen) < turn.CentreAim);
        bool delivered = ratio >= settings.AcceptRatio;
        double factor = seen.HasFailed ? (memory.Refusals % (context.Dimensions + 1) == context.Dimensions ? settings.Shrink : 1)
            : !delivered ? (trial.WasPoised ? settings.Shrink * Math.Max(trial.Length, 0.5) : Tune.Mild)
            : ratio < Tune.Good ? Math.Max(Tune.Keep, trial.Length)
            : Math.Max(memory.Noise == NoiseKind.Smooth && memory.Centre.Parts > 0 ? Tune.KeepS : Tune.Keep, Tune.Expand * trial.Length);
        turn = turn.With(memory with { Prior = prior, Refusals = delivered ? 0 : memory.Refusals + 1 });
        turn = (moves ? turn.CentredOn(seen) : turn).Recorded(moves, trial.Noise == 0 ? null : moves ? value : trial.From);
        bool wentFar = delivered && trial.Length > 0.9 && radius >= settings.InitialRadius;
        return (turn with { State = turn.State with { FullSteps = wentFar ? turn.State.FullSteps + 1 : 0 } })
            .WithRadius(radius * Math.Max(factor, seen.HasFailed ? 0 : trial.LeastShrink));
    }

    /// <summary>Weighs the trial's sample against the model's forecast, and learns from their difference how good models are.</summary>
    private static (double Value, Prior Prior) Learn(Turn turn, Trying trial, Observation seen)
    {
        Prior prior = turn.Memory.Prior!;
        double[] surprise = turn.Memory.Corrected(seen).Plus(-1, trial.Expected);
        double error = NoiseEstimates.Weighed(surprise, trial.Weights);
        double own = turn.Memory.Noise == NoiseKind.Unpaired ? NoiseEstimates.Weighed(seen.Errors(), trial.Weights) : 0;
        double chance = Math.Sqrt(3) * double.Hypot(Math.Max(own, trial.Noise), trial.ModelNoise);
        double unexplained = error > chance ? error * Math.Sqrt(1 - Math.Pow(chance / error, 2)) : 0;
        double shown = Math.Min(unexplained / Math.Max(trial.MisfitFactor, 0.01), 1e307);
        double misfit = double.Hypot(Math.Sqrt(1 - Tune.Learn) * prior.Misfit, Math.Sqrt(Tune.Learn) * Math.Min(shown, 30 * Math.Max(prior.Misfit, trial.Noise)));
        double doubt = Math.Max(unexplained, double.Hypot(prior.Misfit * trial.MisfitFactor, trial.ModelNoise));
        double trust = trial.Noise == 0 ? 1 : 1 / (1 + Math.Pow(trial.Noise / doubt, 2));
        double value = turn.Context.Objective.Evaluate(seen.Point, trust == 1 ? turn.Memory.Corrected(seen) : trial.Expected.Plus(trust, surprise));
        return (double.IsFinite(value) ? value + SearchContext.DropPenalty(turn.Memory, seen) : double.PositiveInfinity, prior with { Misfit = misfit });
    }
}
