using System.Net;
using System.Text;

namespace Sastro.Integration.Tests.Telemetry;

public class HttpPortTests
{
    private const string Token = "a:token of this test";

    [Fact]
    public async Task Health_fails_while_a_silo_starts_or_drains_and_loopback_needs_no_token()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        SastroProcess elder = await cluster.StartSiloAsync("elder", 0, 1);
        int port = Ports.Free(1)[0];

        // A silo cannot join until the others answer it.
        elder.Signal("STOP");
        SastroProcess silo = cluster.Place.Start(
            "silo", "--slots", "1", "--simulators", cluster.Catalog("new", 0.01), "--http-port", $"{port}");
        await Eventually.TrueAsync(() => Ports.IsOpen(port), "the HTTP port");
        Assert.Equal((503, "starting\n"), await GetAsync(port, "/healthz"));
        elder.Signal("CONT");
        await silo.PrintsAsync("is ready");
        Assert.Equal((200, "ready\n"), await GetAsync(port, "/healthz"));

        Assert.Equal(IPAddress.Loopback, Assert.Single(Ports.Listening(), at => at.Port == port).Address);
        Assert.Contains("\"totalActiveHostCount\"", (await GetAsync(port, "/dashboard/DashboardCounters")).Body);
        Assert.Equal(403, (await GetAsync(port, "/dashboard/", ("Host", "rebound.example"))).Status);
        Assert.Equal(403, (await GetAsync(port, "/dashboard/Trace")).Status);
        Assert.Contains($"--http-port {port} is taken", await RefusalAsync(cluster, "--http-port", $"{port}"));
        Assert.Contains("Give --http-port", await RefusalAsync(cluster, "--http-listen", "127.0.0.1"));

        elder.Signal("TERM");
        (await elder.WaitAsync()).Expect(0);
        cluster.Hold();
        await cluster.Place.JsonAsync("submit", SleepyCluster.RunFile);
        await Eventually.TrueAsync(() => cluster.CallsOf("new") > 0, "a call");
        silo.Signal("TERM");
        await Eventually.TrueAsync(async () => await GetAsync(port, "/healthz") == (503, "draining\n"), "the draining");
        Assert.Contains("sastro_slots{sastro_state=\"busy\"} 1", (await GetAsync(port, "/metrics")).Body);
        cluster.Release();
        (await silo.WaitAsync()).Expect(0);
    }

    [Fact]
    public async Task Off_loopback_the_dashboard_is_off_or_asks_for_the_token()
    {
        using SleepyCluster cluster = await SleepyCluster.CreateAsync();
        int[] ports = Ports.Free(2);
        (int bare, int guarded) = (ports[0], ports[1]);
        cluster.Place.Environment["SASTRO_DASHBOARD_TOKEN"] = " ";
        SastroProcess first = await cluster.StartSiloAsync("bare", 0, 1, "--http-port", $"{bare}", "--http-listen", "0.0.0.0");
        cluster.Place.Environment["SASTRO_DASHBOARD_TOKEN"] = $"{Token}\n";
        SastroProcess second = await cluster.StartSiloAsync("key", 0, 1, "--http-port", $"{guarded}", "--http-listen", "0.0.0.0");

        Assert.Contains("/dashboard is off", first.Printed);
        foreach (string path in (string[])["/dashboard/", "/dashboard/index.min.js", "/DASHBOARD/DashboardCounters"])
        {
            Assert.Equal(404, (await GetAsync(bare, path)).Status);
            Assert.Equal(401, (await GetAsync(guarded, path)).Status);
            foreach (string wrong in (string[])["Bearer", "Bearer a", $"Bearer {Token}x", "Basic !", Basic(Token), Basic("me:")])
            {
                Assert.Equal(401, (await GetAsync(guarded, path, ("Authorization", wrong))).Status);
            }

            Assert.Equal(200, (await GetAsync(guarded, path, ("Authorization", $"Bearer {Token}"))).Status);
            Assert.Equal(200, (await GetAsync(guarded, path, ("Authorization", Basic($"me:{Token}")))).Status);
        }

        foreach (int port in ports)
        {
            Assert.Equal(200, (await GetAsync(port, "/healthz")).Status);
            Assert.Contains("sastro_calls_total", (await GetAsync(port, "/metrics")).Body);
        }

        Assert.DoesNotContain(Token, second.Printed);
    }

    private static string Basic(string pair) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(pair))}";

    private static async Task<string> RefusalAsync(SleepyCluster cluster, params string[] options) =>
        (await cluster.Place.RunAsync(["silo", .. options])).Expect(2).Error;

    private static async Task<(int Status, string Body)> GetAsync(int port, string path, params (string, string)[] headers)
    {
        using HttpClient client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        using HttpRequestMessage request = new(HttpMethod.Get, $"http://127.0.0.1:{port}{path}");
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Item1, header.Item2));
        using HttpResponseMessage response = await client.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
