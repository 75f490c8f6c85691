using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>The models with which a search ended.</summary>
/// <param name="Context">The problem.</param>
/// <param name="Region">Where they hold.</param>
/// <param name="Inputs">The models.</param>
/// <param name="Answer">The search's answer, in its coordinates.</param>
/// <param name="Errors">Null if the search does not know them.</param>
internal sealed record FinalModel(
    SearchContext Context, Region Region, ModelInputs Inputs, double[] Answer, ModelErrors? Errors = null)
{
    /// <summary>Points that were called along single axes from the answer, with that first.</summary>
    public Observation[] Sweep { get; init; } = [];

    /// <summary>At a kink the models' curvature only grows as the region shrinks, and means nothing.</summary>
    public bool IsAtKink { get; init; }

    /// <summary>
    /// Whether the aim is like a sum of small squares. The statistics' slopes then give its curvature, as for Gauss and Newton, and
    /// their own curvatures would add little but error.
    /// </summary>
    public bool IsFit { get; } = Inputs.WithoutCurvature().Expand(Context.Aim) is var aim && aim.Value >= 0
        && Enumerable.Range(0, Region.Dimensions).Select(Region.PlaceOf).Any(u => Matrices.Form(aim.Hessian, u, u) > 2 * aim.Value)
        && Context.Plan.Aim is { IsOneMean: false, Formula.Statistics: [_, ..] };

    public static FinalModel Of(Turn turn, LocalModel model, double[] answer) =>
        new(turn.Context, model.Region, model.Inputs, answer, ModelErrors.Of(turn, model))
        {
            Sweep = [turn.Memory.Centre, .. turn.Memory.Sweep],
            IsAtKink = ShowsKink(turn, model),
        };

    /// <summary>Without called points to hold the models against, only their misfit can tell.</summary>
    private static bool ShowsKink(Turn turn, LocalModel model) => turn.Memory.Sweep is [_, ..] sweep
        ? sweep.Max(point => Math.Abs(model.AimAt(model.Region.PlaceOf(point.Point)) - model.Value))
            > Thresholds.KinkOvershoot * sweep.Max(point => Math.Abs(turn.Context.AimOf(turn.Memory, point) - turn.CentreAim))
        : model.Region.Radius < Thresholds.NarrowRadius && model.Misfit > Thresholds.KinkMisfit * model.Expansion.Variation;
}

/// <summary>How far the models may be off. Changes of the aim are those over the region's radius.</summary>
/// <param name="Shaken">The models again, each off by about one standard error of the sample.</param>
/// <param name="Freedom">The degrees of freedom of those errors.</param>
/// <param name="SlopeCovariance">That of the aim's slopes, from what no quadratic describes.</param>
/// <param name="Blur">The least curvature that the points can tell from none.</param>
/// <param name="Rounding">The least change of the aim that is more than rounding.</param>
/// <param name="Wall">Parts the region from points where the simulator fails.</param>
internal sealed record ModelErrors(
    ModelInputs[] Shaken, int Freedom, double[] SlopeCovariance, double Blur, double Rounding, Cut? Wall)
{
    public bool IsUnpaired { get; init; }

    /// <summary>What no quadratic describes of the aim, noise included.</summary>
    public double Misfit { get; init; }

    /// <summary>In radii, how far from their centre the models say anything. Misfit outgrows curvature with the distance.</summary>
    public double Reach { get; init; }

    /// <summary>Null unless the sample is too small to show its own error. Then it is how far draws differed at the start.</summary>
    public double? Unseen { get; init; }

    public static ModelErrors Of(Turn turn, LocalModel model)
    {
        (SearchContext context, AutoState memory) = (turn.Context, turn.Memory);
        bool isUnpaired = memory.Noise == NoiseKind.Unpaired;
        int replicas = turn.IsExact ? 0 : isUnpaired ? Thresholds.Replicas : model.Points.Min(point => point.Parts);
        double misfit = model.Misfit * (isUnpaired ? 1 : Thresholds.PairedMisfit);
        return new(
            [.. NoiseEstimates.Shaken(context, memory, model, replicas, ofValues: true, ofSlopes: true)],
            isUnpaired ? replicas : Math.Max(1, replicas - 1),
            model.Regression.SlopeCovariance().Times(misfit * misfit),
            (Thresholds.BlurOfMisfit * model.Misfit) + (Thresholds.BlurOfNoise * model.Noise / Math.Sqrt(model.Points.Length)),
            context.Rounding(memory),
            model.Wall)
        {
            IsUnpaired = isUnpaired,
            Misfit = double.Hypot(model.Misfit, model.Noise),
            Reach = Math.Max(
                Thresholds.LeastReach, Thresholds.ReachMisfit * model.Expansion.Variation / double.Hypot(model.Misfit, model.Noise)),
            Unseen = replicas == 0 && !turn.IsExact && memory.Noise != NoiseKind.None ? memory.StartSpread : null,
        };
    }
}
