namespace Sastro.Simulators.Commands;

/// <summary>
/// Decides how many requests to send ahead. Sent requests cannot be taken back, and nothing of a batch is saved before its
/// end, so a batch is kept to a few milliseconds. Cost may depend on the point, so each point starts with a single call.
/// </summary>
internal sealed class BatchPace(int largest)
{
    private const double BatchSeconds = 0.02;
    private const int Growth = 16;
    private double[] measuredAt = [];
    private int size = 1;

    public int Next(ReadOnlySpan<double> point) => point.SequenceEqual(measuredAt) ? size : 1;

    public void Measure(ReadOnlySpan<double> point, int calls, double seconds)
    {
        int trusted = Math.Min(largest, Math.Max(Next(point), Growth * calls));
        size = (int)Math.Clamp(BatchSeconds * calls / Math.Max(seconds, 1e-9), 1, trusted);
        if (!point.SequenceEqual(measuredAt))
        {
            measuredAt = point.ToArray();
        }
    }
}
