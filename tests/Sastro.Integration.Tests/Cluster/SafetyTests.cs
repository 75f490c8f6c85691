using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using Sastro.Client;
using Sastro.Contracts;

namespace Sastro.Integration.Tests.Cluster;

public class SafetyTests
{
    private const string Variables = "\"variables\": [{\"name\": \"x\", \"start\": 1}]";

    [Fact]
    public async Task Only_a_client_with_the_clusters_own_certificate_gets_in()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        Workplace place = cluster.Place;
        await place.JsonAsync("certificates", "--out", "ours");
        await place.JsonAsync("certificates", "--out", "theirs");
        Assert.Contains("exists", (await place.RunAsync("certificates", "--out", "ours")).Expect(2).Error);
        await cluster.StartSiloAsync("one", 0, 1, "--tls", "ours");
        await cluster.StartSiloAsync("two", 0, 1, "--tls", "ours");

        // This client trusts the silos, so only they can be the ones to refuse.
        File.Copy(place.PathOf("ours/ca.crt"), place.PathOf("theirs/ca.crt"), overwrite: true);
        string[] submit = ["submit", SleepyCluster.RunFile, "--budget", "500", "--id", "run"];
        Assert.Contains("no certificate", (await place.RunAsync(submit)).Expect(3).Error);
        Assert.Contains("refused this client", (await place.RunAsync([.. submit, "--tls", "theirs"])).Expect(3).Error);
        Assert.Contains("must agree", (await place.RunAsync("silo")).Expect(2).Error);
        Assert.Empty(await cluster.Store.Runs.ListAsync());

        await place.JsonAsync([.. submit, "--tls", "ours"]);
        Assert.Equal("completed", (string)(await place.JsonAsync("watch", "run"))["status"]);
    }

    [Fact]
    public void The_free_ports_of_a_starting_silo_are_given_to_no_other()
    {
        using Sastro.Silo.HeldPorts first = new(new(IPAddress.Loopback));
        foreach (int? port in (int?[])[first.Endpoints.SiloPort, first.Endpoints.GatewayPort])
        {
            Assert.Contains("is taken",
                Assert.Throws<BadInputException>(() => new Sastro.Silo.HeldPorts(new(IPAddress.Loopback, null, port))).Message);
        }
    }

    [Fact]
    public async Task A_silo_checks_for_itself_what_a_client_sends()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        Workplace place = cluster.Place;
        int[] ports = Ports.Free(2);
        await cluster.StartSiloAsync(
            "one", 0, 1, "--max-runs", "1", "--silo-port", $"{ports[0]}", "--gateway-port", $"{ports[1]}");
        Assert.Equal(
            [IPAddress.Loopback, IPAddress.Loopback],
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners()
                .Where(at => ports.Contains(at.Port)).Select(at => at.Address));
        Assert.Contains("is taken", (await place.RunAsync("silo", "--gateway-port", $"{ports[1]}")).Expect(2).Error);

        await using ClusterConnection connection = await ClusterConnection.OpenAsync(cluster.Store, null, default);
        (string Text, string Expected)[] refused =
        [
            ($$$"""{{{{Variables}}}, "objective": {"command": ["touch", "touched"]}}""", "runs no command or assembly"),
            ($$$"""{{{{Variables}}}, "objective": {"assembly": "Sim.dll", "type": "Sim"}}""", "runs no command or assembly"),
            ($$$"""{{{{Variables}}}, "objective": {"simulator": "sleepy", "command": ["touch", "touched"]}}""", "command"),
            ($$$"""{{{{Variables}}}, "objective": {"simulator": "sleepi"}}""", "Did you mean \"sleepy\"?"),
            ($$$"""{{{{Variables}}}, "objective": {"formula": "x"}, "name": "{{{new string('x', 1 << 20)}}}"}""", "1 MB"),
        ];
        foreach ((string text, string expected) in refused)
        {
            Answer answer = await connection.Grains.GetGrain<IRunGrain>("sly").Submit(new(text, "sly.json", place.Folder));
            Assert.Equal(AnswerKind.BadInput, answer.Kind);
            Assert.Contains(expected, answer.Message);
        }

        Assert.False(File.Exists(place.PathOf("touched")));
        Assert.Empty(await cluster.Store.Runs.ListAsync());

        cluster.Hold();
        await place.JsonAsync("submit", SleepyCluster.RunFile, "--id", "first");
        Assert.Contains("The queue is full", (await place.RunAsync("submit", SleepyCluster.RunFile)).Expect(3).Error);

        await new RunArchive(cluster.Store).CancelAsync("first");
        Outcome again = (await place.RunAsync("submit", SleepyCluster.RunFile, "--id", "first")).Expect(0);
        Assert.Contains("sastro resume first --cluster", again.Error);
        Assert.Contains("sastro resume first --cluster", (await place.RunAsync("watch", "first")).Expect(1).Error);
    }

    [Fact]
    public async Task A_users_own_command_cannot_be_resumed_on_the_cluster()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        JsonNode file = JsonNode.Parse(File.ReadAllText(cluster.Place.PathOf(SleepyCluster.RunFile)));
        file["objective"] = JsonNode.Parse("""{"command": ["python3", "sim.py", "own", "0"]}""");
        await cluster.Place.JsonAsync(
            "run", cluster.Place.Write("own.json", file.ToJsonString()), "--id", "own", "--budget", "200");
        await cluster.StartSiloAsync("one", 0);

        Assert.Contains(
            "runs no command", (await cluster.Place.RunAsync("resume", "own", "--cluster", "--budget", "999")).Expect(2).Error);
    }

    [Theory]
    [InlineData("silo --listen 0.0.0.0", 2, "--insecure")]
    [InlineData("silo --tls absent", 2, "ca.crt")]
    [InlineData("silo --simulators misspelt.json", 2, "Did you mean \"command\"?")]
    [InlineData("silo --simulators absent-program.json", 2, "no-such-program")]
    [InlineData("silos", 3, "No silo is running")]
    [InlineData("submit problem.json", 3, "No silo is running")]
    [InlineData("run problem.json", 2, "--simulators")]
    [InlineData("list --store azure", 2, "SASTRO_AZURE_STORAGE")]
    public async Task What_cannot_work_is_refused_at_once(string commandLine, int exitCode, string expected)
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        cluster.Place.Write("misspelt.json", """{"one": {"comand": ["python3"]}}""");
        cluster.Place.Write("absent-program.json", """{"one": {"command": ["./no-such-program"]}}""");

        Assert.Contains(expected, (await cluster.Place.RunAsync(commandLine.Split(' '))).Expect(exitCode).Error);
    }

    [Theory]
    [InlineData(
        "AccountName=a;AccountKey=c2VjcmV0c2VjcmV0;BlobEndpoint=http://127.0.0.1:PORT/a;TableEndpoint=http://127.0.0.1:PORT/a",
        3)]
    [InlineData(
        "BlobEndpoint=http://127.0.0.1:PORT/a;TableEndpoint=http://127.0.0.1:PORT/a;"
        + "SharedAccessSignature=sv=1&sig=c2VjcmV0c2VjcmV0",
        3)]
    [InlineData("c2VjcmV0c2VjcmV0", 2)]
    public async Task An_error_never_shows_the_stores_secret(string connection, int exitCode)
    {
        using Workplace place = new();
        place.Environment["SASTRO_AZURE_STORAGE"] = connection.Replace("PORT", $"{Ports.Free(1)[0]}", StringComparison.Ordinal);

        foreach (string command in (string[])["list", "silo"])
        {
            Outcome outcome = (await place.RunAsync(command, "--store", "azure", "--json")).Expect(exitCode);
            Assert.DoesNotContain("c2VjcmV0", outcome.Output + outcome.Error);
        }
    }
}
