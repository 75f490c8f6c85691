using System.Text.Json.Serialization;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The shape of the trust region: an ellipsoid that is slowly stretched along the directions in which the aim bends least.
/// Within it a badly scaled problem, or a narrow valley, looks round.
/// </summary>
/// <param name="Scales">What the search has found each axis' scale to be, in the box's scales.</param>
/// <param name="Axes">Takes a point of the unit ball to a step in those scales. No row is longer than 1.</param>
/// <param name="Inverse">Takes it back.</param>
internal sealed record Shape(
    double[] Scales,
    [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Axes,
    [property: JsonConverter(typeof(PackedDoublesConverter))] double[] Inverse)
{
    public static Shape Round(double[] scales) => new(scales, Matrices.Identity(scales.Length), Matrices.Identity(scales.Length));
}
