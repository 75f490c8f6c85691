using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sastro.Integration.Tests.Shipping;

/// <summary>What a deployment file says of a container.</summary>
/// <param name="Arguments">Those after the program's name.</param>
/// <param name="Environment">Its variables.</param>
/// <param name="Mounts">For each path in the container, the folder that stands in for it.</param>
internal sealed record Container(string[] Arguments, Dictionary<string, string> Environment, Dictionary<string, string> Mounts)
{
    public string ValueOf(string option) => Arguments[Array.IndexOf(Arguments, option) + 1];

    /// <summary>Processes share one address, so each needs ports of its own.</summary>
    public Container OnFreePorts()
    {
        Queue<int> free = new(Ports.Free(Arguments.Length));
        return this with
        {
            Arguments = [.. Arguments.Select((word, i) =>
                i > 0 && Arguments[i - 1].EndsWith("port", StringComparison.OrdinalIgnoreCase) ? $"{free.Dequeue()}" : word)],
        };
    }

    /// <summary>A word as it must be outside the container. A path that the container would not have is an error.</summary>
    public string Outside(string word) => word == "0.0.0.0" ? "127.0.0.1"
        : !word.StartsWith('/') ? word
        : Mounts.Concat(Deployment.ImageFolders).Where(mount => $"{word}/".StartsWith($"{mount.Key}/", StringComparison.Ordinal))
            .Select(mount => mount.Value + word[mount.Key.Length..]).Single();
}

/// <summary>Runs the command lines of containers as processes on loopback.</summary>
internal sealed class Deployment : IDisposable
{
    public const string RunFile = "deploy/simulators/clinic.json";
    private readonly List<SastroProcess> started = [];
    private readonly Workplace place = new();

    public static string Dockerfile => File.ReadAllText(PathOf("deploy/Dockerfile"));

    public static IEnumerable<KeyValuePair<string, string>> ImageFolders =>
        Regex.Matches(Dockerfile, @"^COPY .*(deploy/\S+) (/\S+)$", RegexOptions.Multiline)
            .Select(copy => KeyValuePair.Create(copy.Groups[2].Value, PathOf(copy.Groups[1].Value)));

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public static async Task<Outcome> RunProgramAsync(string program, params IEnumerable<string> arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        string[] printed = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new(process.ExitCode, printed[0], printed[1]);
    }

    public static async Task<bool> AnswersAsync(string port, string path)
    {
        using HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
        using HttpResponseMessage reply = await http.GetAsync($"http://127.0.0.1:{port}{path}");
        return reply.StatusCode == HttpStatusCode.OK;
    }

    public string Volume(string name) => Directory.CreateDirectory(place.PathOf(name)).FullName;

    public SastroProcess Start(Container container, params string[] otherArguments)
    {
        var environment = container.Environment.ToDictionary(pair => pair.Key, pair => container.Outside(pair.Value));

        // Containers do not see each other's file locks.
        environment["TMPDIR"] = container.Outside("/tmp");
        started.Add(new(place.Folder, environment,
            otherArguments.Length > 0 ? otherArguments : container.Arguments.Select(container.Outside), place.Build));
        return started[^1];
    }

    /// <summary>Two silos serve the image's simulator over TLS, and a run outlives the one that gets SIGTERM.</summary>
    public async Task ExerciseAsync(Container[] silos, Container client, Func<Container, Task<bool>> isHealthy)
    {
        SastroProcess[] processes = [.. silos.Select(silo => Start(silo))];
        await Task.WhenAll(processes.Select(silo => silo.PrintsAsync("is ready")));
        Assert.DoesNotContain(false, await Task.WhenAll(silos.Select(isHealthy)));

        string table = (await Start(client).WaitAsync()).Expect(0).Output;
        Assert.All(silos, silo =>
            Assert.Matches($@":{silo.ValueOf("--silo-port")}@.* of {silo.ValueOf("--slots")} .*clinic", table));
        Container stranger = client with { Environment = new(client.Environment) { ["SASTRO_TLS"] = "" } };
        Assert.Contains("no certificate", (await Start(stranger).WaitAsync()).Expect(3).Error);

        (await Start(client, "submit", PathOf(RunFile), "--id", "first").WaitAsync()).Expect(0);
        processes[0].Signal("TERM");
        JsonNode result = (await Start(client, "watch", "first", "--json").WaitAsync()).Expect(0).Json;
        Assert.Equal(("completed", 0), ((string)result["status"], (int)result["failedCalls"]));
        Assert.Contains("has left the cluster", (await processes[0].WaitAsync()).Expect(0).Error);
    }

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        place.Dispose();
    }
}
