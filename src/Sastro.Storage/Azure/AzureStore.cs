using System.Text.RegularExpressions;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Sastro.Storage.Cluster;
using Sastro.Storage.Liveness;
using Sastro.Text;

namespace Sastro.Storage.Azure;

/// <summary>A store in Azure Storage: documents are blobs, and membership and reminders are Orleans' own tables.</summary>
internal static partial class AzureStore
{
    public const string Location = "azure";
    public const string ConnectionVariable = "SASTRO_AZURE_STORAGE";
    public const string NameVariable = "SASTRO_AZURE_NAME";

    public static Store FromEnvironment() => Open(
        Environment.GetEnvironmentVariable(ConnectionVariable) is { Length: > 0 } connection
            ? connection
            : throw new BadInputException(
                $"--store azure needs a connection string in {ConnectionVariable}. For a folder, write ./azure."),
        Environment.GetEnvironmentVariable(NameVariable) is { Length: > 0 } name ? name : "sastro");

    /// <param name="connection">A connection string. No other credential is ever looked for.</param>
    /// <param name="name">Names the container and the tables, so that one account can hold several stores.</param>
    public static Store Open(string connection, string name)
    {
        if (!ValidName().IsMatch(name))
        {
            throw new BadInputException($"{NameVariable} must be 3 to 40 small letters and digits, starting with a letter.");
        }

        // A secret that was read from a file often ends in a newline.
        connection = connection.Trim();
        BlobServiceClient blobs;
        TableServiceClient tables;
        try
        {
            blobs = new(connection, AzureRetries.AddTo(new BlobClientOptions()));
            tables = new(connection, AzureRetries.AddTo(new TableClientOptions()));
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            // The library's message may quote the string, secret and all.
            throw new BadInputException(
                $"{ConnectionVariable} is no connection string for blobs and tables. Expected AccountName=...;AccountKey=..., "
                + "or BlobEndpoint, TableEndpoint and SharedAccessSignature.");
        }

        string shown = $"azure ({blobs.Uri.Host}/{name})";
        Func<string, string> redact = text => Redact(text, connection);
        return new(shown, new AzureDocuments(blobs, name, shown, redact), ProcessLocks.InTemporaryFolder(), new Tables(tables, name))
        {
            Redact = redact,
            FindWarningsAsync = () => KeptCopies.FindAsync(blobs, name),
        };
    }

    private static string Redact(string text, string connection) => Secret().Matches(connection)
        .SelectMany(secret => (string[])[secret.Value, Uri.UnescapeDataString(secret.Value)])
        .Aggregate(text, (clean, secret) => clean.Replace(secret, Passwords.Mask, StringComparison.Ordinal));

    [GeneratedRegex(@"\A[a-z][a-z0-9]{2,39}\z")]
    private static partial Regex ValidName();

    [GeneratedRegex(@"(?<=(AccountKey|\bsig)\s*=)[^;&]+", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Secret();

    private sealed class Tables(TableServiceClient tables, string name) : IClusterTables
    {
        public void AddTo(ISiloBuilder silo) => silo
            .UseAzureStorageClustering(members => (members.TableServiceClient, members.TableName) = (tables, $"{name}Members"))
            .UseAzureTableReminderService(
                reminders => (reminders.TableServiceClient, reminders.TableName) = (tables, $"{name}Reminders"));
    }
}
