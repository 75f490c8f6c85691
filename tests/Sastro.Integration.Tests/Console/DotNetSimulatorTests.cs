using System.Text.Json;

namespace Sastro.Integration.Tests.Console;

public sealed class DotNetSimulatorTests : IDisposable
{
    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    private string Naming(Type type) => place.Write("run.json", JsonSerializer.Serialize(new
    {
        variables = new[] { new { name = "x", start = 1 } },
        objective = new { assembly = type.Assembly.Location, type = type.FullName },
        budget = 200,
    }));

    [Fact]
    public async Task The_example_gives_the_same_result_in_the_console_and_as_a_delegate()
    {
        string file = place.Write("bakery.json", File.ReadAllText(Workplace.Example("dotnet-simulator/bakery.json")));
        Assert.Contains("no such file", (await place.RunAsync("run", file)).Expect(2).Error);
        Directory.CreateDirectory(place.PathOf("bin"));
        File.Copy(typeof(Bakery.Day).Assembly.Location, place.PathOf("bin/Bakery.dll"));
        OptimizationProblem problem = new()
        {
            Goal = Goal.Maximize,
            Variables = { new("order", 10, 0, 500) },
            Inputs = { Input.Lognormal("demand", 4, 0.3) },
        };

        Assert.Equal(
            Results.Essence(Optimizer.Solve(problem, new Bakery.Day().Simulate)),
            Results.Essence(await place.JsonAsync("run", file)));
    }

    [Fact]
    public async Task What_a_simulator_prints_stays_out_of_the_json()
    {
        Outcome outcome = (await place.RunAsync("run", Naming(typeof(Chatty)), "--json")).Expect(0);
        Assert.Equal("completed", (string)outcome.Json["status"]);
        Assert.Contains("simulating", outcome.Error);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("check")]
    public async Task A_simulator_that_ignores_its_token_does_not_hold_up_an_interrupted_command(string command)
    {
        SastroProcess process = place.Start(command, Naming(typeof(Stuck)));
        await process.PrintsAsync("stuck now");
        process.Signal("TERM");
        (await process.WaitAsync().WaitAsync(TimeSpan.FromSeconds(60))).Expect(130);
    }

    public sealed class Chatty : ISimulator
    {
        public double Simulate(SimulatorCall request)
        {
            System.Console.WriteLine("simulating");
            return request["x"] * request["x"];
        }
    }

    public sealed class Stuck : ISimulator
    {
        public double Simulate(SimulatorCall request)
        {
            System.Console.WriteLine("stuck now");
            Thread.Sleep(Timeout.Infinite);
            return 0;
        }
    }
}
