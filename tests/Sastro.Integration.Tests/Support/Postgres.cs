using System.Diagnostics;
using Npgsql;
using Sastro.Storage;

namespace Sastro.Integration.Tests.Support;

/// <summary>A real PostgreSQL server, on loopback and in a temporary folder. Each use gets a database of its own.</summary>
internal sealed class Postgres : IDisposable
{
    /// <summary>It holds all that a URL, a connection string or a password file must escape.</summary>
    public const string Password = "hunter2 @/:;'#hunter2";
    private const string Administrator = "postgres";
    private readonly string folder = Path.Combine(Path.GetTempPath(), $"sastro-postgres-{Tokens.New()}");
    private readonly string options;
    private bool isRunning;

    public Postgres(params string[] settings)
    {
        options = string.Join(' ', ((string[])["listen_addresses=127.0.0.1", $"port={Port}", .. settings])
            .Select(setting => $"-c {setting}").Append("-k ''"));
        Run("initdb", "--no-sync", "--encoding=UTF8", "--locale=C", "--auth=scram-sha-256", $"--username={Administrator}",
            "--pwfile=" + WritePassword());
        File.Delete(folder + ".password");
        Start();
    }

    /// <summary>The folder of the server's programs, which Debian keeps off the PATH; null without one.</summary>
    public static string Programs { get; } =
        (Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : [])
            .Select(version => Path.Combine(version, "bin", "initdb")).Where(File.Exists).Concat(Tools.FindAll("initdb"))
            .Select(Path.GetDirectoryName).FirstOrDefault();

    public int Port { get; } = Ports.Free(1)[0];

    /// <summary>Its commits are as unsafe as a server can make them, which is quick, and which the store must undo.</summary>
    public static Postgres Careless() => new("fsync=off", "synchronous_commit=off", "wal_writer_delay=10s");

    public static string WithPassword(string url, string password = Password) =>
        url.Insert(url.IndexOf('@', StringComparison.Ordinal), $":{Uri.EscapeDataString(password)}");

    /// <summary>An empty database, owned by a user of the same name who has no other right. Returns that name.</summary>
    public string CreateDatabase()
    {
        string name = CreateUser();
        Execute(Administrator, $"CREATE DATABASE {name} OWNER {name}");
        return name;
    }

    public string CreateUser()
    {
        string name = $"s{Tokens.New()}";
        Execute(Administrator, $"CREATE ROLE {name} LOGIN PASSWORD $${Password}$$");
        return name;
    }

    /// <summary>It holds no password.</summary>
    public string UrlOf(string database, string user = null, int? port = null) =>
        $"postgresql://{user ?? database}@127.0.0.1:{port ?? Port}/{database}";

    /// <summary>Runs SQL as the administrator, and returns its first value.</summary>
    public object Execute(string database, string sql)
    {
        NpgsqlConnectionStringBuilder settings = new($"Host=127.0.0.1;Port={Port};Pooling=false;GSS Encryption Mode=Disable")
        {
            Database = database,
            Username = Administrator,
            Password = Password,
        };
        using NpgsqlConnection connection = new(settings.ConnectionString);
        connection.Open();
        using NpgsqlCommand command = new(sql, connection);
        return command.ExecuteScalar();
    }

    public void Start()
    {
        if (!isRunning)
        {
            Run("pg_ctl", "start", "--wait", "--timeout=120", "--log", Path.Combine(folder, "log"), "-o", options);
            isRunning = true;
        }
    }

    /// <summary>As a crash does: the server writes nothing more, and has to recover at its next start.</summary>
    public void StopImmediately()
    {
        if (isRunning)
        {
            Run("pg_ctl", "stop", "--wait", "--mode=immediate");
            isRunning = false;
        }
    }

    public void Dispose()
    {
        StopImmediately();
        Directory.Delete(folder, recursive: true);
    }

    private string WritePassword()
    {
        File.WriteAllText(folder + ".password", Password);
        return folder + ".password";
    }

    /// <summary>The server refuses to run as root.</summary>
    private void Run(string program, params string[] arguments)
    {
        string[] words =
        [
            .. Environment.IsPrivilegedProcess
                ? ["setpriv", $"--reuid={Administrator}", $"--regid={Administrator}", "--clear-groups"]
                : (string[])[],
            Path.Combine(Programs, program), "--pgdata", folder, .. arguments,
        ];
        using var process = Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        process.BeginOutputReadLine();
        string complaint = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} failed: {complaint}");
        }
    }
}
