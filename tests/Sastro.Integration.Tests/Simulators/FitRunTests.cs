using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sastro.Integration.Tests.Simulators;

/// <summary>Calibration under the real <c>sastro</c>, where the observations travel through a store.</summary>
public sealed class FitRunTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task The_epidemic_gives_the_same_bits_on_a_silo_and_resumes_without_its_file()
    {
        foreach (string name in (string[])["run.json", "epidemic.py", "cases.csv"])
        {
            File.Copy(Workplace.Example($"epidemic/{name}"), place.PathOf(name));
        }

        JsonNode alone = await place.JsonAsync("run", "run.json", "--id", "alone", "--slots", "1");
        JsonNode fit = alone["fit"].AsArray().Single();
        double[] observed = fit["observed"].Deserialize<double[]>();
        Assert.Equal(File.ReadLines(place.PathOf("cases.csv")).Skip(1).Select(row => row.Split(',')[1]),
            observed.Select(count => $"{count}"));
        double misses = fit["simulated"].AsArray().Zip(observed, (one, count) => Math.Pow((double)one["mean"] - count, 2)).Sum();
        Assert.Equal(1, (double)alone["estimate"]["mean"] / misses, 1e-9);
        Assert.True((double)alone["gain"]["low"] > 0);

        string catalog = place.Write("catalog.json", """{"outbreak": {"command": ["python3", "epidemic.py"]}}""");
        SastroProcess silo = place.Start("silo", "--slots", "2", "--simulators", catalog);
        await silo.PrintsAsync("is ready");
        (await place.RunAsync("submit", "run.json", "--simulator", "outbreak", "--id", "sent")).Expect(0);
        JsonNode sent = await place.JsonAsync("watch", "sent");
        Assert.Equal(Results.Essence(alone), Results.Essence(sent));
        Assert.Equal(alone["fit"].ToJsonString(), sent["fit"].ToJsonString());

        File.AppendAllText(place.PathOf("cases.csv"), "61,0\n");
        Assert.Contains("has changed since", (await place.RunAsync("run", "run.json", "--id", "alone")).Expect(2).Error);

        File.Delete(place.PathOf("cases.csv"));
        JsonNode resumed = await place.JsonAsync("resume", "alone", "--budget", "4000");
        Assert.Equal(observed, resumed["fit"][0]["observed"].Deserialize<double[]>());

        // The loss is about 900,000 at the start, and a few thousand at the rates that made the counts.
        Assert.InRange((double)resumed["estimate"]["mean"], 0, 20_000);
    }
}
