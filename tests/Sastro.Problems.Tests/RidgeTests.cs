using Sastro.Core.Solving;

namespace Sastro.Problems.Tests;

public class RidgeTests
{
    [Fact]
    public void Limits_that_are_written_as_penalties_do_not_stall_the_search()
    {
        Problem problem =
            RunFileReader.Parse(RunSource.Read(Path.Combine(AppContext.BaseDirectory, "problems/hard/ridge.json")), new());
        IEnumerable<double> ends = Enumerable.Range(1, 10).Select(seed =>
            InProcessDriver.Run(problem.Plan with { Seed = seed }, problem.CreateEvaluator).State.Final.Mean);
        Assert.InRange(ends.Count(end => end < -41), 8, 10);
    }
}
