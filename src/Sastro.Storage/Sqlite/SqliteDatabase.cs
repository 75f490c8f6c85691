using Microsoft.Data.Sqlite;

namespace Sastro.Storage.Sqlite;

/// <summary>The embedded store's one file, which any number of processes on a machine may share.</summary>
internal sealed class SqliteDatabase(string folder, Host host, TimeProvider time) : IDisposable
{
    public const string FileName = "sastro.db";
    private const int BusySeconds = 10;
    private const int ReadOnlyCode = 8;
    private const int CannotOpenCode = 14;
    private readonly SemaphoreSlim gate = new(1);
    private readonly string file = Path.Combine(folder, FileName);
    private SqliteConnection? connection;
    private HostClaim? claim;

    /// <summary>Reading a store that does not exist finds nothing, and creates nothing.</summary>
    public Task<T> ReadAsync<T>(Func<SqliteConnection, T> work, T whenAbsent) =>
        connection is null && !File.Exists(file) && !File.Exists(folder)
            ? Task.FromResult(whenAbsent)
            : GuardAsync(() => Read(work));

    public Task<T> RunAsync<T>(Func<SqliteConnection, T> work) => GuardAsync(() => work(Connect()));

    public void Dispose()
    {
        gate.Wait();
        Close();
        gate.Release();
    }

    private static bool IsUnwritable(Exception error) =>
        error is SqliteException { SqliteErrorCode: ReadOnlyCode or CannotOpenCode };

    private static SqliteConnection Open(SqliteConnectionStringBuilder settings, string setUp)
    {
        (settings.Pooling, settings.DefaultTimeout) = (false, BusySeconds);
        SqliteConnection opened = new(settings.ToString());
        try
        {
            opened.Open();
            opened.Execute(setUp);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    private async Task<T> GuardAsync<T>(Func<T> work)
    {
        // The provider only blocks, so its work is kept off a grain's turn. Waiters give up too, lest they pile up in an outage.
        if (!await gate.WaitAsync(TimeSpan.FromSeconds(BusySeconds)).ConfigureAwait(false))
        {
            throw new UnavailableException($"The store {folder} cannot be used: it is locked or too slow.");
        }

        try
        {
            return await Task.Run(work).ConfigureAwait(false);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            Close();
            string cause = File.Exists(folder) ? "it is a file, and a store is a folder."
                : IsUnwritable(error) ? $"it is read-only, or closed to this user. {error.Message}"
                : error.Message;
            throw new UnavailableException($"The store {folder} cannot be used: {cause}");
        }
        finally
        {
            gate.Release();
        }
    }

    private T Read<T>(Func<SqliteConnection, T> work)
    {
        try
        {
            return work(Connect());
        }
        catch (SqliteException error) when (IsUnwritable(error))
        {
            // It is not kept open: it takes no lock, so it would never learn of a writer that comes later.
            Close();
            using SqliteConnection backup = OpenUnwritable();
            return work(backup);
        }
    }

    private SqliteConnection Connect()
    {
        if (claim?.TryRenew() == false)
        {
            Close();
        }

        if (connection is null)
        {
            Directory.CreateDirectory(folder);
            claim = HostClaim.Take(folder, host, time);
            connection = Open(
                new() { DataSource = file },
                """
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = FULL;
                CREATE TABLE IF NOT EXISTS documents (key TEXT PRIMARY KEY, version TEXT NOT NULL, body BLOB NOT NULL);
                """);
        }

        return connection;
    }

    /// <summary>
    /// Even a reader needs the log's index, a file that it cannot make here. Without a log, the database is whole and can be
    /// read as it is. With one, an exclusive reader keeps the index in its own memory.
    /// </summary>
    private SqliteConnection OpenUnwritable()
    {
        string how = !File.Exists($"{file}-wal") ? "immutable=1"
            : OperatingSystem.IsWindows() ? "vfs=win32-none"
            : "vfs=unix-none";
        return Open(
            new() { DataSource = $"file:{Uri.EscapeDataString(file)}?{how}", Mode = SqliteOpenMode.ReadOnly },
            "PRAGMA locking_mode = EXCLUSIVE");
    }

    private void Close()
    {
        connection?.Dispose();
        claim?.Dispose();
        (connection, claim) = (null, null);
    }
}
