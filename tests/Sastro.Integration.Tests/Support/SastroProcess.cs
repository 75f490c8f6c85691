using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output);

    public Outcome Expect(int exitCode) => ExitCode == exitCode
        ? this
        : throw new InvalidOperationException($"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Error}");
}

/// <summary>The real program, in a process of its own.</summary>
internal sealed class SastroProcess : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();

    public SastroProcess(
        string folder, IReadOnlyDictionary<string, string> environment, IEnumerable<string> arguments, string build,
        params string[] launcher)
    {
        string[] words = [.. launcher, "dotnet", Path.Combine(build, "sastro.dll"), .. arguments];
        ProcessStartInfo start = new(words[0], words[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        ForgetSettings(start);
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        process = new() { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>All that it has printed so far, on both streams.</summary>
    public string Printed => Read(output) + Read(error);

    /// <summary>Keeps the developer's own store, collector and database out of a test.</summary>
    public static void ForgetSettings(ProcessStartInfo start)
    {
        foreach (string inherited in start.Environment.Keys
            .Where(key => key.Split('_')[0] is "SASTRO" or "OTEL" or ['P', 'G', ..]).ToArray())
        {
            start.Environment.Remove(inherited);
        }
    }

    public async Task<Outcome> WaitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
        return new(process.ExitCode, Read(output), Read(error));
    }

    public Task PrintsAsync(string text) => Eventually.TrueAsync(
        () => Printed.Contains(text, StringComparison.Ordinal)
            || (HasExited ? throw new InvalidOperationException($"It ended: {Printed}") : false),
        $"the line \"{text}\"");

    /// <summary>As kill -9 does: the process alone, with no chance to tidy up.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit(TimeSpan.FromSeconds(30));
    }

    public void Signal(string name) => Tools.Signal(Id, name);

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(TimeSpan.FromSeconds(30));
        process.Dispose();
    }

    private static void Append(StringBuilder text, string line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
