using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;

namespace Sastro.Core.Forecasting;

/// <summary>
/// The rounds that a plan is likely to take, from a dry run of the real coordinator on a <see cref="StandIn"/>. So it follows
/// any change of the solver, and knows nothing of how hard the user's problem is.
/// </summary>
internal sealed class Forecast
{
    // These keep a dry run short. A larger plan is shrunk to them, and its rounds are widened again afterwards.
    private const int MostVariables = 6;
    private const long MostCalls = 100_000;
    private const int MostSlots = 256;
    private const int MostRounds = 200;

    /// <summary>The calls of each round of the dry run, at the plan's size.</summary>
    private readonly long[] widths;

    /// <summary>Above 1 if the dry run was cut short, and the rest is taken to be more of the same.</summary>
    private readonly double repeats;

    private Forecast(long[] widths, double repeats) => (this.widths, this.repeats) = (widths, repeats);

    public long Rounds => (long)(repeats * widths.Length);

    public long Calls => (long)(repeats * widths.Sum());

    public static Forecast Of(SearchPlan plan)
    {
        Variable[] free = [.. plan.Variables.Where(variable => !variable.IsFixed)];

        // A stencil grows with the variables, so the budget pays for as many stencils when both shrink alike.
        double scale = Math.Max(
            Math.Max(1, (free.Length + 1.0) / (MostVariables + 1)),
            Math.Max((double)plan.Budget / MostCalls, (plan.Parallel ?? 1.0) / MostSlots));
        SearchPlan small = Shrunk(plan, free, scale);
        Coordinator coordinator = new(small);
        RunProgress run = new(coordinator, coordinator.Start());
        using BlockRunner runner =
            new(new StandIn(!plan.IsDeterministic(), plan.Search == SearchKind.Global), small.NoiseDimensions);
        List<long> widths = [];
        while (run.Ledger is { } ledger && widths.Count < MostRounds)
        {
            // The first call goes alone in a plan of any size.
            widths.Add(ledger.OpenCalls == 1 ? 1 : (long)(ledger.OpenCalls * scale));
            for ((long, int) position = run.Position; run.Ledger is not null && run.Position == position;)
            {
                (int request, CallRange calls) = ledger.Open.First();
                run.Record(request, runner.Run(small.Seed, ledger.Round.Requests[request], calls, () => false, default));
            }
        }

        // A search without noise ends long before a large budget does.
        bool goesOn = run.Ledger is not null && !plan.IsDeterministic();
        double spent = Math.Max(1, widths.Sum());
        double rest = goesOn ? Math.Max(1, plan.Budget / spent) : 1;

        // Later rounds are wider, so the calls that are left are taken half as more rounds and half as wider ones.
        double stretch = Math.Sqrt(rest) * Math.Min(1, plan.Budget / spent);
        return new([.. widths.Select(calls => Math.Max(1, (long)(calls * stretch)))], Math.Sqrt(rest));
    }

    /// <summary>The run's length in the time of one call, if calls take equally long.</summary>
    public long Waves(int slots) => (long)(repeats * widths.Sum(calls => (calls + slots - 1) / slots));

    /// <summary>The share of the slots' time that goes into calls.</summary>
    public double Busy(int slots) => Math.Min(1, (double)Calls / slots / Math.Max(1, Waves(slots)));

    private static SearchPlan Shrunk(SearchPlan plan, Variable[] free, double scale)
    {
        long budget = Math.Max(1, (long)(plan.Budget / scale));
        return plan with
        {
            Goal = Goal.Minimize,
            Aim = Aim.MeanValue,
            Outputs = [],
            Variables = free.Length == 0 ? [new("x", 0, 0, 0)] : [.. free.Take(MostVariables).Select(
                each => new Variable(each.Name, -1, -3, 3) { Step = each.IsDiscrete ? 0.125 : null })],
            NoiseDimensions = Math.Min(plan.NoiseDimensions, MostVariables),
            CensusRows = plan.CensusRows > 1 ? Math.Max(2, (long)(plan.CensusRows / scale)) : plan.CensusRows,
            Budget = budget,
            Validation = plan.Validation == 0 || budget < 2 ? 0 : Math.Max(2, (long)(plan.Validation / scale)),
            Parallel = plan.Parallel is { } slots ? Math.Max(2, (int)Math.Round(slots / scale)) : null,
            MaxSeconds = null,
            Seed = 1,
        };
    }
}
