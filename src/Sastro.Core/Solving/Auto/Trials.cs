using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The model's least point, and what is needed to judge it.</summary>
internal sealed record Trial(double[] Point, Trying Stage);

/// <summary>Tries the model's least point, and moves the centre and the radius by what it gives.</summary>
internal static class Trials
{
    /// <summary>Null if the step leads to a point that is known, or promises no more than rounding.</summary>
    public static Trial? Propose(Turn turn, LocalModel model, double leastShrink, bool isPoised)
    {
        double[] point = model.Region.PointAt(model.Step);
        double[] u = model.Region.PlaceOf(point);
        double promised = model.Value - model.AimAt(u);
        if (!(promised > turn.Context.Rounding(turn.Memory)) || !double.IsFinite(promised)
            || turn.Memory.Known.Any(known =>
                known.Point.AsSpan().SequenceEqual(point) && (turn.Memory.Noise != NoiseKind.Unpaired || known.HasFailed)))
        {
            return null;
        }

        (double whole, double ofNoise) = model.Regression.Variance(u);
        return new(point, new(
            Vectors.Length(u), model.Value, promised, model.Inputs.StatisticsAt(u), model.Weights,
                Math.Sqrt(Math.Max(whole - ofNoise, 1e-12)),
            Math.Sqrt(ofNoise) * model.Misfit, model.Noise, leastShrink, isPoised, model.Wall is not null));
    }

    /// <summary>A run that is cancelled while the step of a long round is out keeps that step.</summary>
    public static SearchState Ask(Outlook outlook)
    {
        (double[] point, Trying stage) = outlook.Trial!;
        Turn turn =
            outlook.Next.With(outlook.Next.Memory with { Prior = outlook.Next.Memory.Prior ?? outlook.Model.NextPrior() });
        return (turn.Memory.Stage is Gathering ? turn.Forecasting(point, stage.From - stage.Promised) : turn)
            .Ask(stage, [point], outlook.Model);
    }

    public static Turn Judge(Turn turn, Trying trial, Observation seen)
    {
        (SearchContext context, SolverSettings settings, double radius) =
            (turn.Context, turn.Context.Settings, turn.State.Radius);
        AutoState memory = KnownPoints.Add(turn.Memory, [seen]);
        bool hitWall = seen.HasFailed
            || (trial.WasWalled
                && context.AimOf(memory, seen) - trial.From > Constants.Cliff * Math.Max(trial.Promised, trial.Noise));
        (double value, Prior prior) = hitWall ? (double.PositiveInfinity, memory.Prior!) : Learn(turn, trial, seen);
        value = Seeking.HasStrayed(context, memory.Centre, seen) ? double.PositiveInfinity : value;
        double ratio = (trial.From - value) / trial.Promised;
        bool moves = value < trial.From && (trial.Noise > 0 || context.AimOf(memory, seen) < turn.CentreAim);
        bool delivered = ratio >= settings.AcceptRatio;

        // Each failure halves the doubt in a wall's direction, which only a wide region can show.
        int failuresPerShrink = (context.Dimensions + 1) * (turn.Affordable > 50 * (context.Dimensions + 1) ? 3 : 1);
        double factor = hitWall ? ((memory.Refusals + 1) % failuresPerShrink == 0 ? settings.Shrink : 1)
            : !delivered
                ? (trial.WasPoised ? settings.Shrink * Math.Max(trial.Length, Constants.LeastKept) : Constants.MildShrink)
            : ratio < Constants.GoodRatio ? Math.Max(Constants.LeastKept, trial.Length)
            : Math.Max(memory is { Noise: NoiseKind.Smooth, Centre.Parts: > 0 } ? 1
                : Constants.LeastKept, settings.Expand * trial.Length);
        bool missed = trial.Length >= Constants.FullStep && !(Math.Abs(ratio - 1) < Constants.MissedRatio);
        turn = turn.With(memory with
        {
            Prior = prior,
            Misses = memory.Misses + (Constants.MissPace * ((missed ? 1 : 0) - memory.Misses)),
            Refusals = delivered ? 0 : memory.Refusals + 1,
        });
        turn = (moves ? turn.CentredOn(seen) : turn).Recorded(moves, trial.Noise == 0 ? null : moves ? value : trial.From);
        bool wentFar = delivered && trial.Length > Constants.FullStep && radius >= settings.InitialRadius;
        return (turn with { State = turn.State with { FullSteps = wentFar ? turn.State.FullSteps + 1 : 0 } })
            .WithRadius(radius * Math.Max(factor, hitWall ? 0 : trial.LeastShrink));
    }

    /// <summary>
    /// Weighs the trial's sample against the model's forecast, and learns from their difference how good models are.
    /// </summary>
    private static (double Value, Prior Prior) Learn(Turn turn, Trying trial, Observation seen)
    {
        Prior prior = turn.Memory.Prior!;
        double[] surprise = turn.Memory.Corrected(seen).Plus(-1, trial.Expected);
        double error = NoiseEstimates.Weighed(surprise, trial.Weights);
        double own = turn.Memory.Noise == NoiseKind.Unpaired ? NoiseEstimates.Weighed(seen.Errors(), trial.Weights) : 0;
        double chance = Math.Sqrt(3) * double.Hypot(Math.Max(own, trial.Noise), trial.ModelNoise);
        double unexplained = error > chance ? error * Math.Sqrt(1 - Portable.Pow(chance / error, 2)) : 0;
        double shown = Math.Min(unexplained / Math.Max(trial.MisfitFactor, 0.01), SampleStatistics.LargestValue);
        shown = Math.Min(shown, Constants.MostMisfitGrowth * Math.Max(prior.Misfit, trial.Noise));
        double misfit = double.Hypot(Math.Sqrt(1 - Constants.MisfitPace) * prior.Misfit, Math.Sqrt(Constants.MisfitPace) * shown);
        double doubt = Math.Max(unexplained, double.Hypot(prior.Misfit * trial.MisfitFactor, trial.ModelNoise));
        double trust = trial.Noise == 0 ? 1 : 1 / (1 + Portable.Pow(trial.Noise / doubt, 2));
        double value = turn.Context.Objective.Evaluate(seen.Point, trust == 1 ? turn.Memory.Corrected(seen)
            : trial.Expected.Plus(trust, surprise));
        return (double.IsFinite(value) ? value + SearchContext.DropPenalty(turn.Memory, seen)
            : double.PositiveInfinity, prior with { Misfit = misfit });
    }
}
