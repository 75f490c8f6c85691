using System.Diagnostics;
using System.Security.Cryptography;

namespace Sastro.Integration.Tests.Support;

/// <summary>Microsoft's Azure Storage emulator, on loopback, with an account and a key of its own.</summary>
internal sealed class Azurite : IDisposable
{
    private const string Version = "3.35.0";
    private static readonly Lazy<Task<string>> Installed = new(InstallAsync);
    private readonly Process process;

    private Azurite(Process process, string key, int blobPort, int tablePort)
    {
        this.process = process;
        (Key, BlobPort) = (key, blobPort);
        Connection = $"DefaultEndpointsProtocol=http;AccountName=tests;AccountKey={key};"
            + $"BlobEndpoint=http://127.0.0.1:{blobPort}/tests;TableEndpoint=http://127.0.0.1:{tablePort}/tests";
    }

    public string Key { get; }

    public int BlobPort { get; }

    public string Connection { get; }

    /// <summary>The folder of the command <c>azurite</c>.</summary>
    public static async Task<string> CommandFolderAsync() =>
        Path.GetFullPath(Path.Combine(await Installed.Value, "../../../../.bin"));

    public static async Task<Azurite> StartAsync()
    {
        string key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        int[] ports = Ports.Free(3);
        ProcessStartInfo start = new("node",
        [
            await Installed.Value, "--skipApiVersionCheck", "--disableTelemetry", "--silent", "--inMemoryPersistence",
            "--blobHost", "127.0.0.1", "--queueHost", "127.0.0.1", "--tableHost", "127.0.0.1",
            "--blobPort", $"{ports[0]}", "--queuePort", $"{ports[1]}", "--tablePort", $"{ports[2]}",
        ])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            Environment = { ["AZURITE_ACCOUNTS"] = $"tests:{key}" },
        };
        Azurite azurite = new(Process.Start(start), key, ports[0], ports[2]);
        azurite.process.BeginOutputReadLine();
        await Eventually.TrueAsync(() => ports.All(Ports.IsOpen), "Azurite");
        return azurite;
    }

    public void Signal(string name) => Tools.Signal(process.Id, name);

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private static async Task<string> InstallAsync()
    {
        string home = Path.Combine(Path.GetTempPath(), $"sastro-azurite-{Version}");
        string done = Path.Combine(home, "installed");
        if (!File.Exists(done))
        {
            Directory.CreateDirectory(home);
            ProcessStartInfo start = new(Tools.Find("npm"),
                ["install", "--prefix", home, "--no-audit", "--no-fund", "--loglevel=error", $"azurite@{Version}"])
            {
                // This process reports to the test runner on its standard output, where a stray line can end the whole run.
                RedirectStandardOutput = true,
            };
            using var npm = Process.Start(start);
            npm.BeginOutputReadLine();
            await npm.WaitForExitAsync();
            await File.WriteAllTextAsync(npm.ExitCode == 0
                ? done
                : throw new InvalidOperationException("npm could not install Azurite."), "");
        }

        return Path.Combine(home, "node_modules", "azurite", "dist", "src", "azurite.js");
    }
}
