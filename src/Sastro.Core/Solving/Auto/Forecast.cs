using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What the model says of a step. Heights are in the model's units.</summary>
/// <param name="Length">In scaled units.</param>
/// <param name="Leverage">See <see cref="Frame.Leverage"/>.</param>
/// <param name="Promised">The decrease that the model predicts.</param>
/// <param name="SamplingError">The standard error of that, from the paired parts.</param>
/// <param name="Roughness">See <see cref="FittedModel.Roughness"/>.</param>
/// <param name="IsUnpaired">Every trial is then a matter of chance, and a wrong refusal would keep narrowing the stencil.</param>
internal readonly record struct Forecast(
    double Length, double Leverage, double Promised, double SamplingError, double Roughness, bool IsUnpaired)
{
    /// <summary>How far the measured decrease may miss the promise by chance.</summary>
    public double Tolerance => (IsUnpaired ? 3 : 2) * double.Hypot(RoughError, Math.Sqrt(2) * Roughness);

    /// <summary>The error that roughness puts into the promise.</summary>
    private double RoughError => Roughness * Leverage / Math.Sqrt(2);

    public static Forecast For(double[] point, SearchBox space, AutoState memory)
    {
        FittedModel fit = memory.Fit!;
        double[] step = space.Step(fit.Centre, point);
        return new(
            Vectors.Length(step),
            memory.Frame!.Leverage(step),
            -fit.Model.Change(step),
            Vectors.StandardError([.. fit.PartGradients.Select(gradient => Vectors.Dot(gradient, step))]),
            fit.Roughness,
            memory.IsUnpaired == true);
    }

    /// <summary>See <see cref="AutoState.Signal"/>. A step that follows noise alone seems to gain √d/2 errors.</summary>
    public double Signal(double decrease, int dimensions) =>
        decrease > Math.Sqrt(dimensions) * RoughError ? Math.Min(decrease / Math.Max(SamplingError, RoughError), 1e6) : 0;
}
