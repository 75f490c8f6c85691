namespace Sastro.Integration.Tests.Console;

/// <summary>Silos of different processors must draw the same numbers, or the result would depend on who made a call.</summary>
public class SameBitsTests
{
    private const string RunFile = """
        {
          "variables": [{"name": "a", "start": 1, "min": 0.01, "max": 9, "log": true}, {"name": "b", "start": 2}],
          "inputs": [
            {"name": "n", "distribution": "normal", "mean": 0, "sd": 1, "truncate": [-3, 4]},
            {"name": "l", "distribution": "lognormal", "mu": 0, "sigma": 0.5},
            {"name": "e", "distribution": "exponential", "mean": "a"},
            {"name": "g", "distribution": "gamma", "shape": 2.5, "scale": 1},
            {"name": "h", "distribution": "beta", "alpha": 2, "beta": 3},
            {"name": "w", "distribution": "weibull", "shape": 1.5, "scale": 1},
            {"name": "t", "distribution": "student", "df": 7},
            {"name": "p", "distribution": "poisson", "mean": 40}
          ],
          "minimize": "mean((e - l - g)^2 + exp(b*h/9) + log(1 + w^1.7*b^2)) + cvar(sin(n)*cos(t) + (b - p/40)^2, 0.9)",
          "budget": 20000
        }
        """;

    /// <summary>The C library picks its code by the processor too.</summary>
    private const string PlainLibrary = "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F";

    [Theory]
    [InlineData(null, "auto")]
    [InlineData("portfolio.json", "sastro-df")]
    public async Task A_run_gives_the_same_bits_without_vector_instructions(string? example, string solver)
    {
        string[] results =
            await Task.WhenAll(((string[])[null, "DOTNET_EnableAVX2", "DOTNET_EnableHWIntrinsic"]).Select(RunAsync));

        Assert.StartsWith("\"completed\"", results[0]);
        Assert.All(results, result => Assert.Equal(results[0], result));

        async Task<string> RunAsync(string switchedOff)
        {
            using Workplace place = new();
            if (switchedOff is not null)
            {
                (place.Environment[switchedOff], place.Environment["GLIBC_TUNABLES"]) = ("0", PlainLibrary);
            }

            string file = example is null ? place.Write("run.json", RunFile) : Workplace.Example(example);
            return Results.Essence(await place.JsonAsync("run", file, "--solver", solver, "--budget", "20000"));
        }
    }
}
