namespace Sastro.Storage.Documents;

/// <summary>A request's time limit grows with what it sends, so that a slow uplink is not taken for a dead store.</summary>
internal static class SlowLink
{
    /// <summary>That is 200 kbit/s: what each of a copy's requests gets of 1 Mbit/s, with some to spare.</summary>
    private const double BytesPerSecond = 25_000;

    public static TimeSpan TimeToSend(long bytes) => TimeSpan.FromSeconds(bytes / BytesPerSecond);
}
