using Sastro.Storage.Documents;

namespace Sastro.Integration.Tests.Simulation;

/// <summary>A silo's link to the store. It takes time, and fails before an operation or after it.</summary>
internal sealed class SimulatedStore(SimulatedCluster world, SimulatedProcess process, IDocumentStore inner) : IDocumentStore
{
    public Task<Document> ReadAsync(string key) => Do(() => inner.ReadAsync(key), writes: false);

    public Task<string> TryWriteAsync(string key, byte[] body, string expected) =>
        Do(() => inner.TryWriteAsync(key, body, expected), writes: true);

    public Task<bool> TryDeleteAsync(string key, string expected) => Do(() => inner.TryDeleteAsync(key, expected), writes: true);

    public Task<IReadOnlyList<string>> ListAsync(string prefix) => Do(() => inner.ListAsync(prefix), writes: false);

    public void Dispose()
    {
    }

    private Task<T> Do<T>(Func<Task<T>> work, bool writes)
    {
        TaskCompletionSource<T> reply = new();
        double chance = world.Schedule.StoreFaults;

        // A request that has left is carried out, whatever becomes of its sender.
        world.Time.After(world.Random.NextDouble() * 0.02, () =>
        {
            bool fails = world.Time.Now < world.StoreAwayUntil || world.Strikes("store error before", chance);
            T result = fails ? default : work().Result;
            if (!fails && writes && world.Strikes("repeated write", chance))
            {
                result = work().Result;
            }

            fails = fails || (writes && world.Strikes("store error after a write", chance));
            process.After(world.Random.NextDouble() * 0.02, () =>
                _ = fails ? reply.TrySetException(new UnavailableException("The store is away.")) : reply.TrySetResult(result));
        });
        return reply.Task;
    }
}
