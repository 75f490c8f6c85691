using Sastro.Core.Aims;
using Sastro.Core.Estimation;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Benchmarks.Gaps;

/// <summary>Solves a run file on many seeds, and scores points on one large sample whose draws no run uses.</summary>
internal sealed class Judge(Problem problem, int calls)
{
    public Problem Problem => problem;

    public static Judge Of(string file, int calls) =>
        new(RunFileReader.Parse(RunSource.Read(Path.Combine(AppContext.BaseDirectory, file)), new()), calls);

    /// <summary>The ends of runs on the seeds from 1, with no validation.</summary>
    public SolverState[] Solve(int seeds, Func<SearchPlan, SearchPlan> change = null) =>
    [
        .. Enumerable.Range(1, seeds).AsParallel().AsOrdered()
            .Select(seed => problem.Plan with { Seed = seed, Validation = 0 })
            .Select(plan => InProcessDriver.Run(change?.Invoke(plan) ?? plan, problem.CreateEvaluator).State),
    ];

    public double[] Aims(IEnumerable<SolverState> ends) =>
        [.. ends.AsParallel().AsOrdered().Select(end => Aim(end.Incumbent))];

    public (double Aim, bool IsAllowed)[] Score(IEnumerable<SolverState> ends) =>
    [
        .. from point in ends.Select(end => end.Incumbent).AsParallel().AsOrdered()
           let statistics = Statistics(point)
           select (problem.Plan.Aim.Formula.Evaluate(point, statistics), problem.Plan.Aim.Constraints.All(
               each => each.IsRandom ? each.Excess.Evaluate(point, statistics) <= 0 : each.Breach(point) == 0)),
    ];

    public double Aim(double[] point) => problem.Plan.Aim.Formula.Evaluate(point, Statistics(point));

    public double[] Statistics(double[] point)
    {
        (Aim aim, int inputs) = (problem.Plan.Aim, problem.Plan.NoiseDimensions);

        // The quantiles that only guide the search would cost a sort each.
        aim = aim with
        {
            Statistics = [.. aim.Statistics.Select((each, k) =>
                aim.Constraints.Any(limit => limit.Quantile == k) ? each with { Kind = StatisticKind.Mean } : each)],
        };
        SampleDesign design = new(inputs > 0 ? SamplerKind.Sobol : SamplerKind.Plain, 0, 0, calls, 1, calls);
        SampleRequest request = new(point, design with { Width = aim.Columns() }, aim.RankedColumns().Length > 0)
        {
            Readout = new(aim.Columns(), aim.RankedColumns(), problem.Plan.Outputs.Count == 0 ? [] : null),
        };
        using BlockRunner runner = new(problem.CreateEvaluator(), inputs);
        RoundLedger ledger = new(new([request], false, 0), 0);
        while (!ledger.IsComplete)
        {
            ledger.Record(0, runner.Run(long.MaxValue, request, ledger.Open.First().Calls, () => false, default));
        }

        return new PooledSample(ledger.Outcome().Samples).Measure(aim.Statistics);
    }
}
