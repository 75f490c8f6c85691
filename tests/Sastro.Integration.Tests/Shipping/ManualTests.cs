using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sastro.Integration.Tests.Shipping;

/// <summary>Follows the README and the tutorial in a shell, block by block, as a reader would.</summary>
public sealed partial class ManualTests : IDisposable
{
    /// <summary>
    /// The checkout is built already and in use, so nothing may build it again. <c>dotnet test</c> is what runs this.
    /// </summary>
    private const string Prelude = """
        set -eu
        trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
        dotnet() {
          case "$1" in
            test) ;;
            run) command dotnet run --no-build -c "$CONFIGURATION" --project "$CHECKOUT/$3" "${@:4}" ;;
            pack) command dotnet pack "$CHECKOUT/src/Sastro.Cli" --no-build -c "$CONFIGURATION" -v quiet --output artifacts ;;
            *) DOTNET_CLI_HOME=$PLACE command dotnet "$@" ;;
          esac
        }

        """;

    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task Every_command_of_the_readme_works()
    {
        Directory.CreateSymbolicLink(place.PathOf("examples"), Workplace.Checkout("examples"));
        await FollowAsync("README.md", place.PathOf(".dotnet/tools"));

        Assert.Contains("What matters", File.ReadAllText(place.PathOf("beam.html")));
        JsonNode beam = await place.JsonAsync("result", "beam");
        Assert.InRange((double)beam["estimate"]["mean"], 8.6, 8.9);
        Assert.Equal("completed", (string)(await place.JsonAsync("status", "first", "--store", "demo/.sastro"))["status"]);
    }

    [Fact]
    public async Task Every_file_and_command_of_the_tutorial_works_and_so_does_the_advice()
    {
        await FollowAsync("docs/tutorial.md", place.Build);

        // By quadrature, the optimum is 117.9 loaves at 4.96.
        JsonNode result = await place.JsonAsync("result", "first", "--store", "./.sastro");
        Assert.Equal(117.9, (double)result["solution"]["loaves"], tolerance: 6);
        Assert.Equal(4.96, (double)result["solution"]["price"], tolerance: 0.2);
        Assert.Equal((int)result["calls"] + 1, File.ReadLines(place.PathOf("first.csv")).Count());
        string[] advice = [.. result["advice"].AsArray().Select(line => (string)line)];
        Assert.Contains(advice, line => line.Contains("--search global", StringComparison.Ordinal));
        Assert.All(advice, line => Assert.Contains(" --store ./.sastro  # ", line));
        await RunAsync(string.Join('\n', advice), place.Build);
    }

    [Fact]
    public void Every_link_of_the_manual_leads_somewhere()
    {
        string[] broken =
        [
            .. from page in Directory.GetFiles(Workplace.Checkout("docs"), "*.md").Append(Workplace.Checkout("README.md"))
               from link in Link().Matches(File.ReadAllText(page))
               let target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
               where !Path.Exists(target) || (link.Groups[2].Success && !Anchors(target).Contains(link.Groups[2].Value))
               select $"{Path.GetFileName(page)}: {link.Value}",
        ];
        Assert.True(broken is [], string.Join('\n', broken));
    }

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#')).Select(line =>
        string.Concat(line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(each => char.IsLetterOrDigit(each) || each == '-')));

    [GeneratedRegex(@"\]\(([^):#]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?:Save this as `(?<file>[^`]+)`[^`]*)?```(?<kind>\w+)\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    private async Task FollowAsync(string page, string tools)
    {
        Needs.Programs("bash", "python3");
        string script = "";
        foreach (GroupCollection block in Block().Matches(File.ReadAllText(Workplace.Checkout(page))).Select(match => match.Groups))
        {
            if (block["file"].Success)
            {
                place.Write(block["file"].Value, block["text"].Value);
            }
            else if (block["kind"].Value == "sh")
            {
                // A failure before && does not stop a shell.
                script += block["text"].Value.Replace(" && ", "\n", StringComparison.Ordinal);
            }
            else
            {
                string quoted = File.ReadAllText(Workplace.Checkout("examples/beam.json"));
                Assert.All(block["text"].Value.Split('\n'), line => Assert.Contains(line, quoted));
            }
        }

        await RunAsync(script, tools);
    }

    private async Task RunAsync(string script, string tools)
    {
        ProcessStartInfo start = new("bash", ["-c", $"exec >shell.log 2>&1 </dev/null\n{Prelude}{script}\nwait"])
        {
            WorkingDirectory = place.Folder,
            Environment =
            {
                ["PATH"] = tools + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
                ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()),
                ["CHECKOUT"] = Workplace.Checkout(""),
                ["CONFIGURATION"] = new DirectoryInfo(place.Build).Parent.Name,
                ["PLACE"] = place.Folder,
                ["DOTNET_ADD_GLOBAL_TOOLS_TO_PATH"] = "0",
                ["DOTNET_GENERATE_ASPNET_CERTIFICATE"] = "0",
                ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
                ["MSBUILDDISABLENODEREUSE"] = "1",
            },
        };
        SastroProcess.ForgetSettings(start);
        using var shell = Process.Start(start);
        try
        {
            await shell.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
            Assert.True(shell.ExitCode == 0, File.ReadAllText(place.PathOf("shell.log")));
        }
        finally
        {
            shell.Kill(entireProcessTree: true);
        }
    }
}
