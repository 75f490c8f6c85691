namespace Sastro.Core.Solving.Auto;

/// <summary>What a stencil tells of the simulator, beside the model: whether draws pair up, and how far it may reach.</summary>
internal static class StencilLessons
{
    public static AutoState Learn(AutoState memory, SharedEstimate?[] sites, double radius, double minRadius)
    {
        Frame frame = memory.Frame!;
        bool? isUnpaired = frame.Twin && sites[^1] is { Spread: > 0 } twin && sites[1] is { } first
            ? AreUnrelated(first, twin, sites[0]!)
            : memory.IsUnpaired;
        double? nearestFailure = frame.Neighbours()
            .Where(site => site <= 2 * frame.First.Length && sites[site] is null)
            .Min(site => (double?)Math.Abs(frame.Offset(site)));

        // Where noise grows with the distance from the centre, a narrower stencil sees more.
        bool isNoisierAround = isUnpaired == true && sites.Skip(1).Min(site => site?.Spread ?? 0) > 2 * sites[0]!.Spread;
        return memory with
        {
            IsUnpaired = isUnpaired,
            Reach = (nearestFailure / 2)
                ?? (isNoisierAround ? frame.Reach() / 2 : memory.Reach * 2 < radius ? memory.Reach * 2 : null),

            // A side that a failure has closed may open to a narrower stencil, which needs no larger sample.
            Signal = nearestFailure > minRadius ? 1 : 0,
            Decrease = 0,
            LargestSize = Math.Max(memory.LargestSize, memory.Level.Size),
            KnowsCurvature = false,
            HasCrossed = memory.HasCrossed || frame.Crosses,
        };
    }

    /// <summary>With shared noise, twins differ a millionth as much as a point and the centre do. Without, as much.</summary>
    private static bool AreUnrelated(SharedEstimate point, SharedEstimate twin, SharedEstimate centre) =>
        point.ErrorBeside(twin) > Math.Max(0.03 * point.ErrorBeside(centre), 1e-13 * (Math.Abs(point.Mean) + point.Spread));
}
