using System.Text.RegularExpressions;

namespace Sastro.Storage.Postgres;

/// <summary>
/// A URL in libpq's form, which Npgsql does not read. No error quotes any part of one, since in a URL that cannot be read
/// any part may be the password.
/// </summary>
internal sealed partial class PostgresUrl
{
    public const string Form = "postgresql://USER@HOST:5432/DATABASE";
    private static readonly string[] Parameters =
    [
        "sslmode", "sslrootcert", "sslcert", "sslkey", "channel_binding", "connect_timeout", "application_name", "options",
        "passfile", "password", "user", "host", "port", "dbname",
    ];

    private readonly Dictionary<string, string> values = [];

    /// <exception cref="UnavailableException">It is no such URL.</exception>
    public PostgresUrl(string text)
    {
        GroupCollection parts = Shape().Match(text.Trim()) is { Success: true } match ? match.Groups
            : throw Wrong($"it must have the form {Form}. In a password, write / as %2F. For a folder, begin with ./");
        foreach (string name in (string[])["user", "password", "host", "port", "dbname"])
        {
            values[name] = Uri.UnescapeDataString(parts[name].Value);
        }

        string[] query = parts["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries);
        foreach (string[] pair in query.Select(parameter => parameter.Split('=', 2)))
        {
            values[pair[0]] = pair.Length == 2 && Parameters.Contains(pair[0])
                ? Uri.UnescapeDataString(pair[1])
                : throw Wrong($"it has a parameter that is none of {string.Join(", ", Parameters)}.");
        }

        string user = parts["user"].Length > 0 ? $"{parts["user"]}@" : "";
        string rest = string.Join('&', query.Where(parameter => !parameter.StartsWith("password=", StringComparison.Ordinal)));
        Shown = $"{parts["scheme"]}{user}{parts["place"]}{(rest.Length > 0 ? "?" : "")}{rest}";
    }

    /// <summary>The URL as it was given, without its password.</summary>
    public string Shown { get; }

    /// <summary>A value by libpq's name for it; null if it is left out or empty.</summary>
    public string? this[string name] => values.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    /// <summary>
    /// Whether a store's location was meant for a database, however wrongly. Taken for a folder, it would be created and
    /// shown, password and all.
    /// </summary>
    public static bool IsMeant(string location) => location.AsSpan().ContainsAny(':', '=') && Attempt().IsMatch(location);

    public static UnavailableException Wrong(string cause) => new($"The store's URL cannot be used: {cause}");

    [GeneratedRegex(
        @"\A(?<scheme>postgres(ql)?://)((?<user>[^:/?]*)(:(?<password>[^/]*))?@)?"
        + @"(?<place>(\[(?<host>[0-9a-f:.]+)\]|(?<host>[\w.%-]*))(:(?<port>[0-9]+))?(/(?<dbname>[^/?@]*))?)(\?(?<query>.*))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Shape();

    [GeneratedRegex(
        @"\A\s*(postgres(ql)?:|[a-z][a-z0-9+:-]+://)|(\A|[;\s])password\s*=",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Attempt();
}
