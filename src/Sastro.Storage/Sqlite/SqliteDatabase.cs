using Microsoft.Data.Sqlite;

namespace Sastro.Storage.Sqlite;

/// <summary>The embedded store's one file, which any number of processes on a machine may share.</summary>
internal sealed class SqliteDatabase(string folder) : IDisposable
{
    public const string FileName = "sastro.db";
    private const int BusySeconds = 10;
    private readonly SemaphoreSlim gate = new(1);
    private SqliteConnection? connection;

    /// <summary>Reading a store that does not exist finds nothing, and creates nothing.</summary>
    public Task<T> ReadAsync<T>(Func<SqliteConnection, T> work, T whenAbsent) =>
        connection is null && !File.Exists(Path.Combine(folder, FileName)) && !File.Exists(folder)
            ? Task.FromResult(whenAbsent)
            : RunAsync(work);

    public async Task<T> RunAsync<T>(Func<SqliteConnection, T> work)
    {
        // The provider only blocks, so its work is kept off a grain's turn. Waiters give up too, lest they pile up in an outage.
        if (!await gate.WaitAsync(TimeSpan.FromSeconds(BusySeconds)).ConfigureAwait(false))
        {
            throw new UnavailableException($"The store {folder} cannot be used: it is locked or too slow.");
        }

        try
        {
            return await Task.Run(() => work(connection ??= Open())).ConfigureAwait(false);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            connection?.Dispose();
            connection = null;
            string cause = File.Exists(folder) ? "it is a file, and a store is a folder." : error.Message;
            throw new UnavailableException($"The store {folder} cannot be used: {cause}");
        }
        finally
        {
            gate.Release();
        }
    }

    public void Dispose()
    {
        gate.Wait();
        connection?.Dispose();
        connection = null;
        gate.Release();
    }

    private SqliteConnection Open()
    {
        Directory.CreateDirectory(folder);
        SqliteConnectionStringBuilder settings = new()
        {
            DataSource = Path.Combine(folder, FileName),
            Pooling = false,
            DefaultTimeout = BusySeconds,
        };
        SqliteConnection opened = new(settings.ToString());
        try
        {
            opened.Open();
            opened.Execute(
                """
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = FULL;
                CREATE TABLE IF NOT EXISTS documents (key TEXT PRIMARY KEY, version TEXT NOT NULL, body BLOB NOT NULL);
                """);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }
}
