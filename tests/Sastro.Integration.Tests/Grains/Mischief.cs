using Sastro.Contracts;
using Sastro.Storage.Documents;

namespace Sastro.Integration.Tests.Grains;

/// <summary>Seeded faults in a store and in the calls to oracle grains.</summary>
internal sealed class Mischief(IDocumentStore inner) : IDocumentStore, IOutgoingGrainCallFilter
{
    private readonly Lock gate = new();
    private Random random;

    /// <summary>How often each kind of fault has struck.</summary>
    public Dictionary<string, int> Struck { get; } = [];

    public void Follow(int? schedule)
    {
        lock (gate)
        {
            random = schedule is { } seed ? new(seed) : null;
        }
    }

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        var order = context.MethodName == nameof(IOracleGrain.Evaluate) ? context.Request.GetArgument(0) as BlockOrder : null;
        await context.Invoke();
        if (order is null)
        {
            return;
        }

        if (Strikes("duplicated block", 0.05))
        {
            context.Result = await ((IAddressable)context.Grain).AsReference<IOracleGrain>()
                .Evaluate(order, TimeSpan.FromSeconds(1));
        }

        if (Strikes("lost block reply", 0.01))
        {
            throw new TimeoutException("The reply was lost.");
        }
    }

    public Task<Document> ReadAsync(string key) => Strikes("failed read", 0.03) ? throw Outage() : inner.ReadAsync(key);

    public async Task<string> TryWriteAsync(string key, byte[] body, string expected)
    {
        string version = Strikes("failed write", 0.1) ? throw Outage() : await inner.TryWriteAsync(key, body, expected);
        return Strikes("lost write reply", 0.1) ? throw Outage()
            : Strikes("repeated write", 0.1) ? await inner.TryWriteAsync(key, body, expected)
            : version;
    }

    public Task<bool> TryDeleteAsync(string key, string expected) => inner.TryDeleteAsync(key, expected);

    public Task<IReadOnlyList<string>> ListAsync(string prefix) => inner.ListAsync(prefix);

    public void Dispose() => inner.Dispose();

    private static UnavailableException Outage() => new("The store is away.");

    private bool Strikes(string fault, double chance)
    {
        lock (gate)
        {
            bool strikes = random?.NextDouble() < chance;
            Struck[fault] = Struck.GetValueOrDefault(fault) + (strikes ? 1 : 0);
            return strikes;
        }
    }
}
