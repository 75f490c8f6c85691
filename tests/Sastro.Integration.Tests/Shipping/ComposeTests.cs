using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Sastro.Integration.Tests.Shipping;

public sealed class ComposeTests : IDisposable
{
    private static readonly string ComposeFile = Deployment.PathOf("docker-compose.yml");
    private static readonly string PostgresFile = Deployment.PathOf("docker-compose.postgres.yml");
    private static readonly JsonObject Services = ServicesOf(ComposeFile);
    private readonly Deployment deployment = new();

    public void Dispose() => deployment.Dispose();

    [Fact]
    public async Task ComposeAcceptsTheFile()
    {
        Needs.Programs("docker-compose");
        (await Deployment.RunProgramAsync("docker-compose", "--file", ComposeFile, "config", "-q")).Expect(0);
        (await Deployment.RunProgramAsync("docker-compose", "--file", ComposeFile, "--file", PostgresFile, "config", "-q"))
            .Expect(0);
    }

    [Fact]
    public void TheServicesFitTogether()
    {
        Assert.All(Services.SelectMany(service => Words(service.Value["ports"])), port => Assert.StartsWith("127.0.0.1:", port));
        Assert.All(
            Services.SelectMany(service => Words(service.Value["volumes"])).Where(volume => volume.StartsWith('.')),
            volume => Assert.True(Directory.Exists(Deployment.PathOf(volume.Split(':')[0]))));

        // `up --build` builds only for the services that it starts, which the client is not among.
        JsonNode builder = Assert.Single(Services, service => service.Value["build"] is not null).Value;
        Assert.Null(builder["profiles"]);
        Assert.All(["silo", "client"], name => Assert.Equal(builder["image"].ToString(), (string)Services[name]["image"]));

        // A fixed port on the host would let only one silo start.
        string httpPort = Read("silo").ValueOf("--http-port");
        Assert.Equal([$"127.0.0.1::{httpPort}"], Words(Services["silo"]["ports"]));
        string scraping = File.ReadAllText(Deployment.PathOf("deploy/prometheus/prometheus.yml"));
        Assert.Matches($@"names: \[silo\][\s\S]*port: {httpPort}\n", scraping);
        Assert.Contains(new Uri(Read("silo").Environment["OTEL_EXPORTER_OTLP_ENDPOINT"]).Host, Services.Select(each => each.Key));

        // Only a folder that the image's user owns gives that user a volume to write to.
        string user = Regex.Matches(Deployment.Dockerfile, @"^USER (\w+)", RegexOptions.Multiline)[^1].Groups[1].Value;
        Assert.Matches("^[1-9][0-9]*$", user);
        string keys = Read("certificates").ValueOf("--out");
        Assert.Matches($@"install --directory --owner {user} .* {keys}\s", Deployment.Dockerfile);
    }

    [Fact]
    public async Task CertificatesAreMadeOnceAndABrokenSetIsRefused()
    {
        Container maker = Read("certificates");
        string key = Path.Combine(maker.Outside(maker.ValueOf("--out")), "silo.key");
        (await deployment.Start(maker).WaitAsync()).Expect(0);
        string first = File.ReadAllText(key);
        (await deployment.Start(maker).WaitAsync()).Expect(0);
        Assert.Equal(first, File.ReadAllText(key));

        File.WriteAllText(key, "damaged");
        (await deployment.Start(maker).WaitAsync()).Expect(2);
        File.Delete(key);
        (await deployment.Start(maker).WaitAsync()).Expect(2);
    }

    [Fact]
    public async Task ItsCommandLinesMakeACluster()
    {
        Needs.Programs("node", "npm", "python3", "bash");
        using RecordingCollector collector = new();
        Container written = Read("azurite");
        Container store = written.OnFreePorts();
        ProcessStartInfo start = new(
            Path.Combine(await Azurite.CommandFolderAsync(), store.Arguments[0]), store.Arguments[1..].Select(store.Outside))
        {
            RedirectStandardOutput = true,
            Environment = { ["AZURITE_ACCOUNTS"] = store.Environment["AZURITE_ACCOUNTS"] },
        };
        using var azurite = Process.Start(start);
        try
        {
            azurite.BeginOutputReadLine();
            Assert.Equal(written.ValueOf("--tablePort"), Words(Services["azurite"]["healthcheck"]["test"]).Last());
            int tablePort = int.Parse(store.ValueOf("--tablePort"), CultureInfo.InvariantCulture);
            await Eventually.TrueAsync(() => Ports.IsOpen(tablePort), "Azurite");
            (await deployment.Start(Read("certificates")).WaitAsync()).Expect(0);
            await deployment.ExerciseAsync([Local("silo"), Local("silo")], Local("client"), IsHealthyAsync);
        }
        finally
        {
            azurite.Kill(entireProcessTree: true);
        }

        Container Local(string service)
        {
            Container container = Read(service).OnFreePorts();
            container.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url;
            container.Environment["SASTRO_AZURE_STORAGE"] = Regex.Replace(
                container.Environment["SASTRO_AZURE_STORAGE"],
                @"//(\w+):(\d+)",
                url => $"//127.0.0.1:{store.Arguments[Array.IndexOf(Read(url.Groups[1].Value).Arguments, url.Groups[2].Value)]}");
            return container;
        }
    }

    [Fact]
    public async Task ThePostgresVariantReachesTheServerThatItDescribes()
    {
        JsonObject variant = ServicesOf(PostgresFile);
        JsonNode made = variant["postgres"]["environment"];
        Assert.Null(variant["postgres"]["ports"]);
        Assert.True(JsonNode.DeepEquals(variant["silo"]["environment"], variant["client"]["environment"]));
        Postgres server = Needs.Postgres();
        server.Execute("postgres", $"CREATE ROLE {made["POSTGRES_USER"]} LOGIN PASSWORD '{made["POSTGRES_PASSWORD"]}'");
        server.Execute("postgres", $"CREATE DATABASE {made["POSTGRES_DB"]} OWNER {made["POSTGRES_USER"]}");

        Container client = Read("client");
        foreach ((string name, JsonNode value) in variant["client"]["environment"].AsObject())
        {
            client.Environment[name] = ((string)value).Replace("@postgres:5432/", $"@127.0.0.1:{server.Port}/");
        }

        Assert.Contains($"@127.0.0.1:{server.Port}/", client.Environment["SASTRO_STORE"]);
        Assert.Contains("holds no runs", (await deployment.Start(client, "list").WaitAsync()).Expect(0).Output);
    }

    private static JsonObject ServicesOf(string file) => JsonSerializer.SerializeToNode(new Deserializer().Deserialize(
        new MergingParser(new Parser(new StringReader(WithDefaults(File.ReadAllText(file)))))))["services"].AsObject();

    private static string WithDefaults(string text) => Regex.Replace(text, @"\$\{\w+:-([^}]*)\}", "$1");

    private static IEnumerable<string> Words(JsonNode list) => list?.AsArray().Select(word => (string)word) ?? [];

    private async Task<bool> IsHealthyAsync(Container silo)
    {
        string written = $"/{Read("silo").ValueOf("--http-port")} ";
        string[] check = [.. Words(Services["silo"]["healthcheck"]["test"])];
        Assert.Contains(written, check[^1]);
        check[^1] = check[^1].Replace(written, $"/{silo.ValueOf("--http-port")} ", StringComparison.Ordinal);
        return (await Deployment.RunProgramAsync(check[1], check[2..])).ExitCode == 0;
    }

    private Container Read(string name)
    {
        JsonNode service = Services[name];
        IEnumerable<string[]> mounts =
        [
            .. Words(service["volumes"]).Select(volume => volume.Split(':')),
            .. Words(service["tmpfs"]).Select(path => new[] { $"tmp-{Guid.NewGuid()}", path.Split(':')[0] }),
        ];
        return new(
            [.. Words(service["command"])],
            (service["environment"]?.AsObject() ?? []).ToDictionary(pair => pair.Key, pair => (string)pair.Value ?? ""),
            mounts.ToDictionary(mount => mount[1], mount => deployment.Volume(mount[0])));
    }
}
