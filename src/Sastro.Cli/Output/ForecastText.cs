using Sastro.Core.Forecasting;
using Sastro.Core.Solving;
using Sastro.Problems;

namespace Sastro.Cli.Output;

/// <summary>How long a run should take on the slots at hand, and whether a plan for them would be sooner.</summary>
internal sealed class ForecastText
{
    /// <summary>With fewer rounds than this, a search has too few chances to correct itself.</summary>
    private const int LeastRounds = 10;
    private readonly SearchPlan plan;
    private readonly int slots;
    private readonly (int Slots, long Waves)? sooner;

    /// <param name="plan">The run.</param>
    /// <param name="slots">Those that can run its simulator.</param>
    /// <param name="runsUsersCode">A formula's calls are too cheap for idle slots to matter.</param>
    public ForecastText(SearchPlan plan, int slots, bool runsUsersCode)
    {
        (this.plan, this.slots) = (plan, slots);
        var forecast = Forecast.Of(plan);
        (Rounds, Waves, Busy) = (forecast.Rounds, forecast.Waves(slots), forecast.Busy(slots));
        int wanted = (int)Math.Min(Math.Min(slots, Limits.Parallel), plan.Budget / LeastRounds);
        if (runsUsersCode && Busy < 0.5 && plan.Settings.Preset == Presets.Auto && wanted > (plan.Parallel ?? 1))
        {
            long waves = Forecast.Of(plan with { Parallel = wanted }).Waves(slots);
            sooner = waves < Waves ? (wanted, waves) : null;
        }
    }

    public long Rounds { get; }

    public long Waves { get; }

    public double Busy { get; }

    public int? SuggestedParallel => sooner?.Slots;

    /// <summary>A time limit with no budget leaves the largest one, whose rounds would tell nothing.</summary>
    public static bool IsOpenEnded(SearchPlan plan) => plan is { MaxSeconds: not null, Budget: Limits.Budget };

    /// <summary>For a run whose calls have not been timed yet.</summary>
    public void Note()
    {
        string limit = plan.MaxSeconds is { } seconds ? $" The time limit ends it within {Figures.Duration(seconds)}." : "";
        string length = IsOpenEnded(plan) ? "" : $", so about {Figures.Count(Waves)} times as long as one call";
        Terminal.Note($"Expect {DescribeRounds()}{length}.{limit}");
        if (Advice(null) is { } advice)
        {
            Terminal.Note(advice);
        }
    }

    public double Seconds(double secondsPerCall) => Math.Min(Waves * secondsPerCall, plan.MaxSeconds ?? double.MaxValue);

    public string DescribeRounds() => IsOpenEnded(plan) ? $"as many rounds as the time allows on {Figures.Count(slots, "slot")}"
        : $"about {Figures.Count(Rounds, "round")}, in {Figures.Count(Waves, "wave")} of calls on {Figures.Count(slots, "slot")}";

    public string DescribeDuration(double secondsPerCall) => Waves * secondsPerCall > plan.MaxSeconds
        ? $"{Figures.Duration(plan.MaxSeconds.Value)}, the time limit"
            + (IsOpenEnded(plan) ? "" : $"; the whole budget would take about {Figures.Duration(Waves * secondsPerCall)}")
        : $"about {Figures.Duration(Math.Max(1, Waves * secondsPerCall))} on {Figures.Count(slots, "slot")}";

    /// <summary>Null unless most slots would stand idle, and a plan for them would end sooner.</summary>
    public string? Advice(double? secondsPerCall) => sooner is not { } better ? null
        : $"Most slots would stand idle: they would be {Figures.Share(Busy)} busy. With "
            + FormattableString.Invariant($"--parallel {better.Slots} the run should take about ")
            + (secondsPerCall is { } cost ? Figures.Duration(better.Waves * cost) : Figures.Count(better.Waves, "wave"))
            + ", for a somewhat less exact answer.";
}
