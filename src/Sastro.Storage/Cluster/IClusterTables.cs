using Microsoft.Extensions.DependencyInjection;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Cluster;

/// <summary>Gives a silo Orleans' membership table and reminder table, in a store.</summary>
internal interface IClusterTables
{
    void AddTo(ISiloBuilder silo);
}

/// <summary>Orleans has no provider for SQLite, so there both tables are documents.</summary>
internal sealed class DocumentClusterTables(IDocumentStore documents) : IClusterTables
{
    public void AddTo(ISiloBuilder silo) => silo.AddReminders().Services
        .AddSingleton<IMembershipTable>(new DocumentMembershipTable(documents))
        .AddSingleton<IReminderTable>(new DocumentReminderTable(documents));
}
