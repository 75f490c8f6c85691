using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class CensusTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(5000)]
    public void An_estimate_that_can_afford_every_row_calls_each_once_and_is_exact(int rows)
    {
        int[] visits = new int[rows];
        SearchPlan plan = Runs.Plan("sastro-df", Runs.Box(0)) with { CensusRows = rows, EstimateOnly = true, Retries = 2 };

        RunResult result = plan.Solve((_, draw) =>
        {
            visits[(int)(draw.U[0] * rows)]++;
            return Math.Floor(draw.U[0] * rows);
        });

        Assert.All(visits, count => Assert.Equal(1, count));
        Assert.Equal((rows - 1) / 2.0, result.Estimate.Mean, 1e-9);
        Assert.Equal((result.Estimate.Mean, result.Estimate.Mean), (result.Estimate.Low, result.Estimate.High));
        Assert.Equal(rows, result.Calls);
    }

    [Theory]
    [InlineData("sastro-df", 1)]
    [InlineData("sastro-df", 101)]
    [InlineData("sastro-df-3", 2)]
    [InlineData("sastro-df-3", 50)]
    [InlineData("astro-df-c", 101)]
    [InlineData("astro-df-b", 40)]
    [InlineData("tro-df", 23)]
    public void A_search_never_samples_more_than_the_rows_and_finds_their_exact_optimum(string preset, int rows)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(3)) with { CensusRows = rows, Budget = 50_000, Validation = 500 };

        RunResult result = plan.Solve((x, draw) => Math.Pow(x[0] - (Math.Floor(draw.U[0] * rows) / rows), 2));

        Assert.Equal(rows, result.History.Max(entry => entry.SampleSize));
        Assert.Equal((rows - 1) / (2.0 * rows), result.Point()[0], 1e-6);
        Assert.Equal((1 - (1.0 / rows / rows)) / 12, result.Estimate.Mean, 1e-10);
        Assert.Equal(StopReason.Converged, result.StopReason);

        // Two neighbours and at most a candidate: the incumbent's census is not taken again.
        Assert.InRange(result.History[^1].Calls - result.History[^2].Calls, 2 * rows, 3 * rows);
    }
}
