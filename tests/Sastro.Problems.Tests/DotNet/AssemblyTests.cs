using System.Reflection;
using System.Reflection.Emit;
using System.Text.Json;
using Sastro.Core.Solving;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests.DotNet;

public sealed class AssemblyTests : IDisposable
{
    private const string Here = "Sastro.Problems.Tests.DotNet.";
    private static readonly string OwnFile = typeof(AssemblyTests).Assembly.Location;
    private readonly string folder = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static Problem Naming(string type, string file = null, string more = "") => Parse(
        $"{OneVariable}, 'objective': {{'assembly': {JsonSerializer.Serialize(file ?? OwnFile)}, 'type': '{type}', {more}}}");

    private static string Refused(Problem problem) => Assert.Throws<BadInputException>(problem.Simulator.Verify).Message;

    [Fact]
    public void An_assembly_has_its_own_dependencies_and_shares_the_interface() =>
        Assert.Equal(1, Naming(Here + "OwnCopies").Call([0]));

    [Theory]
    [InlineData("Unfinished.Nested")]
    [InlineData("Unfinished+Nested")]
    public void A_nested_class_is_found_in_either_spelling(string name) => Assert.Equal(7, Naming(Here + name).Call([0]));

    [Theory]
    [InlineData(Here + "Proft", $"Did you mean \"{Here}Profit\"?")]
    [InlineData("Profit", $"with its namespace: \"{Here}Profit\"")]
    [InlineData("Profit, Sim", "unknown type")]
    [InlineData("Profit[", "unknown type")]
    [InlineData(Here + "AssemblyTests", "does not implement Sastro.ISimulator")]
    [InlineData(Here + "Unfinished", "is abstract")]
    [InlineData(Here + "NeedsArgument", "no public constructor without parameters")]
    public void A_wrong_type_is_refused_at_its_key(string type, string expected)
    {
        string message = Refused(Naming(type));
        Assert.Contains("objective.type: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData(null, "no such file")]
    [InlineData("", "is not a .NET assembly")]
    [InlineData("print(1)", "is not a .NET assembly")]
    public void A_wrong_file_is_read_without_complaint_and_refused_when_verified(string? content, string expected)
    {
        string file = Path.Combine(folder, "Sim.dll");
        if (content is not null)
        {
            File.WriteAllText(file, content);
        }

        Assert.Contains(expected, Refused(Naming("My.Sim", file)));
    }

    [Fact]
    public void A_missing_dependency_is_named()
    {
        PersistedAssemblyBuilder library = new(new("Absent"), typeof(object).Assembly),
            simulator = new(new("Sim"), typeof(object).Assembly);
        TypeBuilder parent = library.DefineDynamicModule("Absent").DefineType("Parent", TypeAttributes.Public);
        parent.CreateType();
        simulator.DefineDynamicModule("Sim").DefineType("My.Sim", TypeAttributes.Public, parent).CreateType();
        string file = Path.Combine(AppContext.BaseDirectory, "LacksItsParent.dll");
        simulator.Save(file);
        Assert.Contains("'Absent,", Refused(Naming("My.Sim", file)));
    }

    [Theory]
    [InlineData("Unlicensed", "", "constructor threw InvalidOperationException \"no licence\" (Simulators.cs, line")]
    [InlineData("Profit", "", "No variable or input is named \"order\". The names are: x.")]
    [InlineData("Sleeper", "'timeoutSeconds': 0.01, 'retries': 0", "within the timeout of 0.01 s, at x = 1, with seed")]
    public void A_simulator_that_fails_at_the_start_fails_the_run_with_the_cause(string type, string more, string expected)
    {
        Problem problem = Naming(Here + type, more: more);
        Assert.Empty(problem.Warnings);
        SolverState state = InProcessDriver.Run(problem.Plan, problem.CreateEvaluator).State;
        Assert.Equal(StopReason.Failed, state.Stop.Reason);
        Assert.Contains(expected, state.Stop.Message);
    }

    [Theory]
    [InlineData("'assembly': 'a.dll'", "\"type\" is missing")]
    [InlineData("'assembly': 3, 'type': 'T'", "expected text")]
    [InlineData("'assembly': 'a.dll', 'type': 'T', 'retries': -1", "a whole number from 0")]
    [InlineData("'assembly': 'a.dll', 'type': 'T', 'timeoutSeconds': 0", "objective.timeoutSeconds: expected a number")]
    [InlineData("'formula': 'x', 'type': 'T'", "does not go with \"formula\"")]
    public void A_wrong_key_is_refused(string members, string expected) =>
        Assert.Contains(expected, Refusal($"{OneVariable}, 'objective': {{{members}}}"));

    [Theory]
    [InlineData("")]
    [InlineData(", \"timeoutSeconds\": 600")]
    public void An_assembly_gives_the_result_of_the_same_formula(string more)
    {
        string file = Path.Combine(folder, "run.json"),
            relative = JsonSerializer.Serialize(Path.GetRelativePath(folder, OwnFile));
        File.WriteAllText(file, ExampleSource("bakery").Text.Replace(
            "\"formula\": \"9*sold - 5*order\"", $"\"assembly\": {relative}, \"type\": \"{Here}Profit\"{more}"));
        Assert.Contains("Profit", File.ReadAllText(file));
        Assert.Equal(
            OptimizerTests.Essence(Optimizer.Solve(OptimizerTests.BakeryFile)), OptimizerTests.Essence(Optimizer.Solve(file)));
    }
}
