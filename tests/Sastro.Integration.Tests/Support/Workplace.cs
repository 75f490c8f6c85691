using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Support;

/// <summary>A user's empty folder, in which the real program is run.</summary>
internal sealed class Workplace : IDisposable
{
    private readonly List<SastroProcess> started = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>The folder of the program to run.</summary>
    public string Build { get; init; } = AppContext.BaseDirectory;

    /// <summary>A command that is put before the program's own.</summary>
    public string[] Launcher { get; set; } = [];

    public string StoreFolder => PathOf(".sastro");

    /// <summary>What each program that was started here has printed, for the account of a failure.</summary>
    public string Transcript => string.Concat(
        started.Select(process => $"Process {process.Id}, {(process.HasExited ? "ended" : "running")}:\n{process.Printed}"));

    public static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name);

    /// <summary>A path in the checkout that this program was built in.</summary>
    public static string Checkout(string path)
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "SastroCluster.sln")))
        {
            folder = Path.GetDirectoryName(folder) ?? throw new InvalidOperationException("This must run inside the checkout.");
        }

        return Path.Combine(folder, path);
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return name;
    }

    public SastroProcess Start(params string[] arguments)
    {
        started.Add(new(Folder, Environment, arguments, Build, Launcher));
        return started[^1];
    }

    public Task<Outcome> RunAsync(params string[] arguments) => Start(arguments).WaitAsync();

    /// <summary>Runs a command that must succeed, and returns its JSON.</summary>
    public async Task<JsonNode> JsonAsync(params string[] arguments) => (await RunAsync([.. arguments, "--json"])).Expect(0).Json;

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        Directory.Delete(Folder, recursive: true);
    }
}
