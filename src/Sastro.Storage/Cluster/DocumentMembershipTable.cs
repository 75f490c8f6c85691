using System.Globalization;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Cluster;

/// <summary>Orleans' membership table as one document, so that a row and the table's version change together.</summary>
internal sealed class DocumentMembershipTable(IDocumentStore documents) : IMembershipTable
{
    private const string Key = "cluster/members";
    private static readonly MemberRows Empty = new(0, []);

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task DeleteMembershipTableEntries(string clusterId) => documents.TryDeleteAsync(Key, null);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => EditAsync(table => table with
    {
        Members = [.. table.Members.Where(row => row.Status != SiloStatus.Dead || LastNews(row) >= beforeDate.UtcDateTime)],
    });

    public Task<MembershipTableData> ReadRow(SiloAddress key) => ReadAsync(row => row.Address == key.ToParsableString());

    public Task<MembershipTableData> ReadAll() => ReadAsync(_ => true);

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => PutAsync(entry, null, tableVersion);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        PutAsync(entry, etag, tableVersion);

    public Task UpdateIAmAlive(MembershipEntry entry) => EditAsync(table => table with
    {
        Members = [.. table.Members.Select(row => row.Address == entry.SiloAddress.ToParsableString()
            ? AliveAt(row, entry.IAmAliveTime)
            : row)],
    });

    private static MemberRow AliveAt(MemberRow row, DateTime? time) =>
        time > row.AliveAt ? row with { AliveAt = time.Value } : row;

    private static DateTime LastNews(MemberRow row) => row.Suspicions.Select(vote => vote.At).Append(row.AliveAt).Max();

    private static string TagOf(MemberRows table) => table.Version.ToString(CultureInfo.InvariantCulture);

    private static MemberRow ToRow(MembershipEntry entry) => new(
        entry.SiloAddress.ToParsableString(), entry.Status, Tokens.New(), entry.ProxyPort, entry.HostName, entry.SiloName,
        entry.StartTime, entry.IAmAliveTime,
        [.. (entry.SuspectTimes ?? []).Select(vote => new Suspicion(vote.Item1.ToParsableString(), vote.Item2))]);

    private static MembershipEntry ToEntry(MemberRow row) => new()
    {
        SiloAddress = SiloAddress.FromParsableString(row.Address),
        Status = row.Status,
        ProxyPort = row.GatewayPort,
        HostName = row.HostName ?? "",
        SiloName = row.SiloName ?? "",
        StartTime = row.StartedAt,
        IAmAliveTime = row.AliveAt,
        SuspectTimes = [.. row.Suspicions.Select(vote => Tuple.Create(SiloAddress.FromParsableString(vote.Silo), vote.At))],
    };

    private async Task<MembershipTableData> ReadAsync(Func<MemberRow, bool> wanted)
    {
        MemberRows table = await documents.ReadAsync(Key, ClusterDocuments.Default.MemberRows) ?? Empty;
        return new([.. table.Members.Where(wanted).Select(row => Tuple.Create(ToEntry(row), row.Tag))],
            new(table.Version, TagOf(table)));
    }

    private Task<bool> PutAsync(MembershipEntry entry, string? tag, TableVersion next) => EditAsync(table =>
    {
        MemberRow row = ToRow(entry);
        MemberRow? old = table.Members.FirstOrDefault(member => member.Address == row.Address);
        return old?.Tag == tag && next.VersionEtag == TagOf(table)
            ? new(next.Version, [.. table.Members.Where(member => member.Address != row.Address), AliveAt(row, old?.AliveAt)])
            : null;
    });

    private Task<bool> EditAsync(Func<MemberRows, MemberRows?> change) =>
        documents.EditAsync(Key, ClusterDocuments.Default.MemberRows, table => change(table ?? Empty));
}
