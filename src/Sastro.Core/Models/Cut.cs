namespace Sastro.Core.Models;

/// <summary>The points at which normal·u is at most the offset, or equal to it. The normal has length 1.</summary>
internal sealed record Cut(double[] Normal, double Offset, bool IsEquality = false)
{
    /// <summary>One without a direction cuts nothing off.</summary>
    public static Cut Of(double[] normal, double offset, bool isEquality = false) =>
        Vectors.Length(normal) is > 0 and < double.PositiveInfinity and var length && !double.IsNaN(offset)
            ? new(normal.Times(1 / length), offset / length, isEquality)
            : new(new double[normal.Length], double.PositiveInfinity);

    public double Excess(double[] u) => Vectors.Dot(Normal, u) - Offset;

    /// <summary>An equality is two halves of the space.</summary>
    public Cut[] Sides() => IsEquality ? [new(Normal, Offset), new(Normal.Times(-1), -Offset)] : [this];
}
