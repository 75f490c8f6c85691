using System.Text.Json.Serialization;
using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>A set of draws. Points that are estimated on the same one share its noise.</summary>
internal sealed record Level(long Size, long Stream);

/// <summary>A point to estimate at, and the draws to do it on.</summary>
internal sealed record Probe(double[] Point, Level Level);

/// <summary>What one sample showed at one point.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="Size">Its draws.</param>
/// <param name="Values">Each statistic. Empty if the point failed.</param>
/// <param name="Deviations">For each part of the sample in turn, how far each statistic is from its mean over the parts.</param>
/// <param name="Spread">The deviation of single draws of the aim.</param>
/// <param name="Dropped">The draws that kept failing, and were left out.</param>
internal sealed record Observation(
    [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Point,
    long Size,
    [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Values,
    [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Deviations,
    double Spread = 0,
    long Dropped = 0)
{
    /// <summary>See <see cref="Forms.Unfit"/>.</summary>
    public int[] Unfit { get; init; } = [];

    [JsonIgnore]
    public bool HasFailed => Values.Length == 0;

    /// <summary>Whether any two of its draws differed.</summary>
    [JsonIgnore]
    public bool IsNoisy => Spread > 0 || Deviations.Any(deviation => deviation != 0);

    /// <summary>Zero for a sample too small to have two.</summary>
    [JsonIgnore]
    public int Parts => HasFailed ? 0 : Deviations.Length / Values.Length;

    /// <summary>A part's deviations, scaled to be as large as the errors of the whole sample.</summary>
    public double Error(int part, int statistic) => Deviations[(part * Values.Length) + statistic] / Math.Sqrt(Parts - 1);

    /// <summary>The standard error of each statistic.</summary>
    public double[] Errors() => [.. Values.Select((_, statistic) =>
        Parts == 0 ? 0
            : Vectors.Length([.. Enumerable.Range(0, Parts).Select(part => Error(part, statistic))]) / Math.Sqrt(Parts))];

    public double Of(Expression formula) => formula.Evaluate(Point, Values);

    /// <summary>A formula's standard error, to first order.</summary>
    public double ErrorOf(Expression formula)
    {
        double[] slopes = ComposedFunction.Sensitivities(formula, Point, Values);
        return Parts == 0 ? 0
            : Vectors.Length([.. Deviations.Chunk(Values.Length).Select(part => Vectors.Dot(part, slopes))]) / Math.Sqrt(
                Parts * (Parts - 1.0));
    }

    /// <summary>The standard error of a formula's difference from another point, on their shared draws.</summary>
    public double ErrorBeside(Observation other, Expression formula) =>
        HasFailed || Parts != other.Parts ? 0
            : (this with { Deviations = Deviations.Plus(-1, other.Deviations) }).ErrorOf(formula);

    /// <summary>This and another sample of the same size at the same point, as the two parts of one.</summary>
    public Observation With(Observation other)
    {
        double[] half = Values.Plus(-1, other.Values).Times(0.5);
        return this with { Size = Size + other.Size, Values = Values.Plus(-1, half), Deviations = [.. half, .. half.Times(-1)] };
    }
}
