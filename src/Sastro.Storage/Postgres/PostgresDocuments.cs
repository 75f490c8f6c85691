using Sastro.Storage.Documents;

namespace Sastro.Storage.Postgres;

/// <summary>The writer chooses each new version, so a write that is sent twice knows its own work and succeeds again.</summary>
internal sealed class PostgresDocuments(PostgresDatabase database) : IDocumentStore
{
    /// <summary>
    /// A server that is tuned for speed confirms a write before it is safe. A crash could then lose a page of history that
    /// its driver goes on to name, so each write turns that off for its own commit.
    /// </summary>
    private const string Durably = """
         RETURNING CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'local', true) END
        """;

    private const string Insert = """
        INSERT INTO sastro_documents AS stored (key, version, body) VALUES ($1, $2, $3)
        ON CONFLICT (key) DO UPDATE SET version = $2 WHERE stored.version = $2
        """ + Durably;

    private const string Update =
        "UPDATE sastro_documents SET version = $2, body = $3 WHERE key = $1 AND version IN ($2, $4)" + Durably;

    private const string Delete = "DELETE FROM sastro_documents WHERE key = $1 AND $2 IN (version, '')" + Durably;

    public async Task<Document?> ReadAsync(string key) => (await database.ReadAsync(
        "SELECT body, version FROM sastro_documents WHERE key = $1",
        row => new Document(row.GetFieldValue<byte[]>(0), row.GetString(1)), key)).SingleOrDefault();

    public async Task<string?> TryWriteAsync(string key, byte[] body, string? expected)
    {
        string version = Tokens.New();
        bool written = await (expected is null
            ? database.WriteAsync(Insert, key, version, body)
            : database.WriteAsync(Update, key, version, body, expected));
        return written ? version : null;
    }

    public Task<bool> TryDeleteAsync(string key, string? expected) => database.WriteAsync(Delete, key, expected ?? "");

    /// <summary>The range lets the index serve. Its end is the first text that the prefix does not begin.</summary>
    public async Task<IReadOnlyList<string>> ListAsync(string prefix) => await database.ReadAsync(
        "SELECT key FROM sastro_documents WHERE key >= $1 AND (key < $2 OR $1 = '') ORDER BY key",
        row => row.GetString(0), prefix, prefix.Length == 0 ? "" : prefix[..^1] + (char)(prefix[^1] + 1));

    public void Dispose() => database.Dispose();
}
