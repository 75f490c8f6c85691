namespace Sastro.Integration.Tests.Storage;

/// <summary>One emulator for the tests that each use a container of their own.</summary>
[CollectionDefinition(nameof(SharedAzurite))]
public sealed class SharedAzurite : ICollectionFixture<SharedAzurite>, IDisposable
{
    private Azurite azurite;

    public void Dispose() => azurite?.Dispose();

    internal async Task<Azurite> StartAsync()
    {
        Needs.Programs("node", "npm");
        return azurite ??= await Azurite.StartAsync();
    }
}
