namespace Sastro.Storage.Documents;

/// <summary>
/// Repeats a request through an outage that may pass, with ever longer pauses. It is for long transfers, which would
/// otherwise have to start over.
/// </summary>
internal sealed class PatientDocuments(IDocumentStore inner, TimeProvider time, CancellationToken cancellation) : IDocumentStore
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(4);

    public Task<Document?> ReadAsync(string key) => RepeatAsync(() => inner.ReadAsync(key));

    public Task<string?> TryWriteAsync(string key, byte[] body, string? expected) =>
        RepeatAsync(() => inner.TryWriteAsync(key, body, expected));

    public Task<bool> TryDeleteAsync(string key, string? expected) => RepeatAsync(() => inner.TryDeleteAsync(key, expected));

    public Task<IReadOnlyList<string>> ListAsync(string prefix) => RepeatAsync(() => inner.ListAsync(prefix));

    /// <summary>The store is only borrowed.</summary>
    public void Dispose()
    {
    }

    private async Task<T> RepeatAsync<T>(Func<Task<T>> request)
    {
        long began = time.GetTimestamp();
        for (TimeSpan pause = FirstPause; ; pause = pause < LongestPause ? 2 * pause : pause)
        {
            try
            {
                return await request();
            }
            catch (UnavailableException outage) when (outage.MayPass && time.GetElapsedTime(began) < Patience)
            {
                await Task.Delay(pause, time, cancellation);
            }
        }
    }
}
