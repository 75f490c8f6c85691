using Sastro.Core.Solving;

namespace Sastro.Problems.Tests;

public class SearchReadingTests
{
    private const string Bounded =
        "'variables': [{'name': 'x', 'start': 1, 'min': -2, 'max': 2}], 'objective': {'formula': 'x^2'}";

    [Theory]
    [InlineData(Files.Minimal + ", 'search': 'global'", "search", "\"x\" a min and a max")]
    [InlineData(Bounded + ", 'search': 'globl'", "search", "global")]
    [InlineData(Bounded + ", 'parallel': 64, 'budget': 50", "parallel", "64 slots cannot be filled from a budget of 50 calls")]
    [InlineData(Bounded + ", 'parallel': 0", "parallel", "from 1")]
    [InlineData(Bounded + ", 'parallel': 2.5", "parallel", "whole")]
    [InlineData(Bounded + ", 'parallel': 8, 'solver': 'sastro-df'", "parallel", "Use the preset auto")]
    [InlineData(Bounded + ", 'search': 'global', 'solver': 'sastro-df'", "search", "Use the preset auto")]
    public void Bad_input_is_refused_with_its_place_and_the_mend(string members, string key, string mend) =>
        Assert.All(["run.json", key, mend], words => Assert.Contains(words, Files.Refusal(members)));

    [Fact]
    public void An_option_that_is_at_fault_is_named_in_place_of_the_file()
    {
        Assert.StartsWith("--parallel: ", Files.Refusal(Bounded, new(Budget: 50) { Parallel = 64 }));
        Assert.StartsWith("--search: ", Files.Refusal(Files.Minimal, new() { Search = SearchKind.Global }));
    }

    [Fact]
    public void Options_replace_the_files_values_and_one_slot_is_no_plan()
    {
        const string Both = Bounded + ", 'parallel': 8, 'search': 'Global'";
        SearchPlan written = Files.Parse(Both).Plan;
        SearchPlan replaced = Files.Parse(Both, new() { Parallel = 1, Search = SearchKind.Local }).Plan;

        Assert.Equal((8, SearchKind.Global), (written.Parallel, written.Search));
        Assert.Equal((null, SearchKind.Local), (replaced.Parallel, replaced.Search));
    }

    [Fact]
    public void The_library_finds_the_far_optimum_and_lists_the_near_one()
    {
        static RunResult Solve(bool isGlobal) => Optimizer.Solve(
            new OptimizationProblem
            {
                Variables = { new("x", 1, -2, 2) { Scale = 0.1 } },
                Inputs = { Input.Normal("e", 0, 0.1) },
                Budget = 2500,
                Parallel = 16,
                IsGlobal = isGlobal,
            },
            call => (5 * Math.Pow((call["x"] * call["x"]) - 1, 2)) + (0.5 * call["x"]) + call["e"]);

        (RunResult local, RunResult global) = (Solve(false), Solve(true));

        Assert.Equal(1, local.Solution["x"], 0.1);
        Assert.Equal((null, null, null), (local.Alternatives, local.MissedChance, local.Busy));
        Assert.Equal(-1, global.Solution["x"], 0.1);
        Assert.Equal(1, Assert.Single(global.Alternatives).Solution["x"], 0.1);
        Assert.Equal(0.5, global.Alternatives[0].Value, 0.2);
        Assert.InRange(global.MissedChance.Value, 0, 1);
    }
}
