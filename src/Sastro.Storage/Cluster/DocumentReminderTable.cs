using System.Globalization;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Cluster;

/// <summary>Orleans' reminder table as one document. That is enough, since a cluster has a single reminder.</summary>
internal sealed class DocumentReminderTable(IDocumentStore documents) : IReminderTable
{
    private const string Key = "cluster/reminders";

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task<ReminderTableData> ReadRows(GrainId grainId) => ReadAsync(grain => grain == grainId);

    /// <summary>The hashes above <paramref name="begin"/> up to <paramref name="end"/>, on a ring.</summary>
    public Task<ReminderTableData> ReadRows(uint begin, uint end) => ReadAsync(grain =>
        grain.GetUniformHashCode() is var hash && (begin < end ? hash > begin && hash <= end : hash > begin || hash <= end));

    public async Task<ReminderEntry?> ReadRow(GrainId grainId, string reminderName) =>
        (await ReadRows(grainId)).Reminders.FirstOrDefault(entry => entry.ReminderName == reminderName);

    public async Task<string?> UpsertRow(ReminderEntry entry)
    {
        ReminderRow added = new(entry.GrainId.ToString(), entry.ReminderName, entry.StartAt, entry.Period, Tokens.New());
        await EditAsync(rows => [.. rows.Where(row => (row.Grain, row.Name) != (added.Grain, added.Name)), added]);
        return added.Tag;
    }

    public Task<bool> RemoveRow(GrainId grainId, string reminderName, string eTag) => EditAsync(rows =>
        rows.FirstOrDefault(row => (row.Grain, row.Name, row.Tag) == (grainId.ToString(), reminderName, eTag)) is { } found
            ? [.. rows.Where(row => row != found)]
            : null);

    public Task TestOnlyClearTable() => documents.TryDeleteAsync(Key, null);

    private async Task<ReminderTableData> ReadAsync(Func<GrainId, bool> wanted) => new(
        (await documents.ReadAsync(Key, ClusterDocuments.Default.ReminderRowArray) ?? [])
            .Select(row => new ReminderEntry
            {
                GrainId = GrainId.Parse(row.Grain, CultureInfo.InvariantCulture),
                ReminderName = row.Name,
                StartAt = row.StartAt,
                Period = row.Period,
                ETag = row.Tag,
            })
            .Where(entry => wanted(entry.GrainId)));

    private Task<bool> EditAsync(Func<ReminderRow[], ReminderRow[]?> change) =>
        documents.EditAsync(Key, ClusterDocuments.Default.ReminderRowArray, rows => change(rows ?? []));
}
