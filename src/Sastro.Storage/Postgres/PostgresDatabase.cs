using System.Net.Sockets;
using Npgsql;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Postgres;

/// <summary>
/// Runs fixed SQL, whose values are bound as $1, $2 and so on. A statement may be sent again after a broken connection, so
/// each must be safe to repeat.
/// </summary>
internal sealed class PostgresDatabase : IDisposable
{
    public const int PatienceSeconds = 10;
    private const int MostAttempts = 3;

    // IF NOT EXISTS alone fails for one of two sessions that create a table at once. The lock's number spells "sastro".
    private const string CreateTable = """
        DO $$ BEGIN
            PERFORM pg_advisory_xact_lock(x'73617374726f'::bigint);
            CREATE TABLE IF NOT EXISTS sastro_documents
                (key text COLLATE "C" PRIMARY KEY, version text NOT NULL, body bytea NOT NULL);
        END $$
        """;

    private readonly NpgsqlDataSource source;
    private readonly string shownName;
    private readonly Func<string, string> redact;

    public PostgresDatabase(NpgsqlConnectionStringBuilder settings, string shownName, Func<string, string> redact)
    {
        (this.shownName, this.redact) = (shownName, redact);
        source = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableTransportSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .Build();
    }

    /// <summary>Reading a store that has no table finds nothing, and creates nothing.</summary>
    public Task<List<T>> ReadAsync<T>(string sql, Func<NpgsqlDataReader, T> read, params object[] values) =>
        GuardAsync(async () =>
        {
            try
            {
                return await QueryAsync(sql, read, values);
            }
            catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.UndefinedTable)
            {
                // A schema that the user may not use is passed over in silence, so its runs would seem to be gone.
                return await QueryAsync("SELECT current_schema() IS NULL", row => row.GetBoolean(0), []) is [true]
                    ? throw new NpgsqlException("the user has no right to use any schema of its search path")
                    : [];
            }
        });

    /// <summary>Returns whether the statement, which must have a RETURNING clause, changed a row.</summary>
    public Task<bool> WriteAsync(string sql, params object[] values) => GuardAsync(async () =>
    {
        try
        {
            return await ChangesAsync(sql, values);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.UndefinedTable)
        {
            await ChangesAsync(CreateTable, []);
            return await ChangesAsync(sql, values);
        }
    });

    public void Dispose() => source.Dispose();

    private static bool IsTimeout(Exception error) => error is TimeoutException || error.InnerException is TimeoutException;

    private static bool MayPass(Exception error) =>
        error is NpgsqlException { IsTransient: true } or SocketException or IOException || IsTimeout(error);

    private static string Explain(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } refusal =>
            $"{refusal.MessageText}. Create it first, with createdb.",
        PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } refusal =>
            $"{refusal.MessageText}. The user must own the database, or be granted rights to its table sastro_documents.",
        PostgresException refusal => $"{refusal.MessageText}.",
        _ when error.Message.StartsWith("No password", StringComparison.Ordinal) =>
            $"the server asks for a password. Give it in {PostgresStore.PasswordVariable} or in a password file.",
        _ when IsTimeout(error) => "the server does not answer in time.",
        { InnerException: EndOfStreamException } => "the server closed the connection.",
        { InnerException: not null } => $"{error.Message}: {error.GetBaseException().Message.TrimEnd('.')}.",
        _ => $"{error.Message.TrimEnd('.')}.",
    };

    private async Task<bool> ChangesAsync(string sql, object[] values) => (await QueryAsync(sql, _ => 0, values)).Count > 0;

    private async Task<List<T>> QueryAsync<T>(string sql, Func<NpgsqlDataReader, T> read, object[] values)
    {
        await using NpgsqlCommand command = source.CreateCommand(sql);
        command.CommandTimeout =
            PatienceSeconds + (int)SlowLink.TimeToSend(values.OfType<byte[]>().Sum(body => body.Length)).TotalSeconds;
        foreach (object value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        await using NpgsqlDataReader reader = await command.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
        {
            rows.Add(read(reader));
        }

        // The commit follows the last row, and can still fail.
        await reader.NextResultAsync();
        return rows;
    }

    private async Task<T> GuardAsync<T>(Func<Task<T>> request)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return await Task.Run(request).ConfigureAwait(false);
            }
            catch (Exception error) when (attempt < MostAttempts && MayPass(error) && !IsTimeout(error))
            {
                // After a restart of the server, every connection in the pool is as dead as this one.
                source.Clear();
                await Task.Delay(100 * attempt).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                throw new UnavailableException(redact($"The store {shownName} cannot be used: {Explain(error)}"))
                {
                    MayPass = MayPass(error),
                };
            }
        }
    }
}
