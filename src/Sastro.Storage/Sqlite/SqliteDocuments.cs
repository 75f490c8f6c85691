using Sastro.Storage.Documents;

namespace Sastro.Storage.Sqlite;

internal sealed class SqliteDocuments(SqliteDatabase database) : IDocumentStore
{
    public Task<Document?> ReadAsync(string key) => database.ReadAsync(
        connection => connection
            .Query("SELECT body, version FROM documents WHERE key = $1",
                row => new Document(row.GetFieldValue<byte[]>(0), row.GetString(1)), key)
            .SingleOrDefault(),
        null);

    public Task<string?> TryWriteAsync(string key, byte[] body, string? expected) => database.RunAsync(connection =>
    {
        string version = Tokens.New();
        int written = expected is null
            ? connection.Execute("INSERT OR IGNORE INTO documents (key, version, body) VALUES ($1, $2, $3)", key, version, body)
            : connection.Execute(
                "UPDATE documents SET version = $2, body = $3 WHERE key = $1 AND version = $4", key, version, body, expected);
        return written == 1 ? version : null;
    });

    public Task<bool> TryDeleteAsync(string key, string? expected) => database.RunAsync(connection =>
        connection.Execute("DELETE FROM documents WHERE key = $1 AND $2 IN (version, '')", key, expected ?? "") == 1);

    public Task<IReadOnlyList<string>> ListAsync(string prefix) => database.ReadAsync<IReadOnlyList<string>>(
        connection => connection.Query(
            "SELECT key FROM documents WHERE key >= $1 AND key < $2 ORDER BY key",
            row => row.GetString(0), prefix, prefix + '\uffff'),
        []);

    public void Dispose() => database.Dispose();
}
