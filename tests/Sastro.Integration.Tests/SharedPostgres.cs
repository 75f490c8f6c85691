[assembly: AssemblyFixture(typeof(Sastro.Integration.Tests.SharedPostgres))]

namespace Sastro.Integration.Tests;

/// <summary>One server for the tests that each use a database of their own. It starts when the first one asks.</summary>
public sealed class SharedPostgres : IDisposable
{
    private static readonly Lazy<Postgres> Started = new(Postgres.Careless);

    internal static Postgres Server => Started.Value;

    public void Dispose()
    {
        if (Started.IsValueCreated)
        {
            Server.Dispose();
        }
    }
}
