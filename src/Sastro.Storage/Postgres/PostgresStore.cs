using System.Globalization;
using Npgsql;
using Sastro.Storage.Liveness;
using Sastro.Text;

namespace Sastro.Storage.Postgres;

/// <summary>A store in a PostgreSQL database. Membership and reminders are documents, as in a folder.</summary>
internal static class PostgresStore
{
    public const string PasswordVariable = "PGPASSWORD";

    /// <summary>A server takes 100 connections by default, so this leaves room for a score of silos and their clients.</summary>
    private const int MostConnections = 4;

    /// <summary>A shorter password may be an ordinary word, and blotting it out of messages would give it away.</summary>
    private const int ShortestRedacted = 8;

    public static Store Open(string location)
    {
        PostgresUrl url = new(location);

        // A secret that was read from a file often ends in a newline. With neither, Npgsql looks in the password file.
        string? password = url["password"] ?? Variable(PasswordVariable)?.TrimEnd('\r', '\n');
        bool isRedacted = password is { Length: >= ShortestRedacted } && !url.Shown.Contains(password, StringComparison.Ordinal);
        string Redact(string text) =>
            Passwords.Hide(isRedacted ? text.Replace(password!, Passwords.Mask, StringComparison.Ordinal) : text);

        PostgresDatabase database = new(SettingsOf(url, password), url.Shown, Redact);
        return new(url.Shown, new PostgresDocuments(database), ProcessLocks.InTemporaryFolder())
        {
            Redact = Redact,
            SecretVariable = url["password"] is null ? PasswordVariable : null,
        };
    }

    private static NpgsqlConnectionStringBuilder SettingsOf(PostgresUrl url, string? password) => new()
    {
        Host = url["host"] ?? Variable("PGHOST") ?? throw PostgresUrl.Wrong($"it names no host. Write {PostgresUrl.Form}"),
        Port = Whole("port", url["port"] ?? Variable("PGPORT"), ushort.MaxValue) ?? NpgsqlConnection.DefaultPort,
        Database = url["dbname"] ?? Variable("PGDATABASE"),
        Username = url["user"],
        Password = password,
        Passfile = url["passfile"],
        SslMode = Choice("sslmode", url["sslmode"] ?? Variable("PGSSLMODE"), SslMode.Prefer),
        RootCertificate = url["sslrootcert"] is "system" ? null : url["sslrootcert"],
        SslCertificate = url["sslcert"],
        SslKey = url["sslkey"],
        ChannelBinding = Choice("channel_binding", url["channel_binding"], ChannelBinding.Prefer),
        Options = url["options"],
        ApplicationName = url["application_name"] ?? "sastro",
        Timeout = Whole("connect_timeout", url["connect_timeout"], 1024) ?? PostgresDatabase.PatienceSeconds,
        MaxPoolSize = MostConnections,

        // Firewalls drop a connection that is idle for some minutes, and tell neither end.
        ConnectionIdleLifetime = 60,
        CancellationTimeout = -1,
        NoResetOnClose = true,
        Enlist = false,

        // Otherwise Npgsql looks for Kerberos, and complains on standard error where that is not installed.
        GssEncryptionMode = GssEncryptionMode.Disable,
    };

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } set ? set : null;

    private static int? Whole(string name, string? text, int most) => text is null ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 1 && value <= most ? value
        : throw PostgresUrl.Wrong($"its {name} must be a whole number from 1 to {UserText.Number(most)}.");

    private static T Choice<T>(string name, string? text, T usual)
        where T : struct, Enum
    {
        Dictionary<string, T> words = Enum.GetValues<T>().ToDictionary(
            value => value.ToString().ToLowerInvariant().Replace("verify", "verify-", StringComparison.Ordinal));
        return text is null ? usual
            : words.TryGetValue(text, out T chosen) ? chosen
            : throw PostgresUrl.Wrong($"its {name} must be one of {string.Join(", ", words.Keys)}.");
    }
}
