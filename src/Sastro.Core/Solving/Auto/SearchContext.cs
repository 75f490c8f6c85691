using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What all parts of the auto solver know of the problem.</summary>
internal sealed class SearchContext
{
    public SearchContext(SearchPlan plan)
    {
        Plan = plan;
        Box = new([.. plan.Variables.Select(variable => SearchBox.HasLooseBounds(variable)
            ? variable with { Scale = Math.Max(1, Math.Abs(variable.Start)) }
            : variable)]);
        Sampler = new(plan, Box.Dimensions);
        ExpressionBuilder signed = new();
        int aim = signed.Include(plan.Aim.Formula, signed.Variable);
        Objective = signed.Build(plan.Goal == Goal.Maximize ? signed.Apply(Operation.Negate, aim) : aim);

        // Variables move together, so the ball may be wider than any one of them would need.
        MaxRadius = plan.Settings.MaxRadius
            ?? (plan.MaxRadius(Box) * 2 * Math.Sqrt(Box.Dimensions) * (plan.Variables.Any(SearchBox.HasLooseBounds) ? 1e6 : 1));
    }

    public SearchPlan Plan { get; }

    public SolverSettings Settings => Plan.Settings;

    public SearchBox Box { get; }

    public int Dimensions => Box.Dimensions;

    public LevelSampler Sampler { get; }

    /// <summary>The aim, with the sign that makes lower better.</summary>
    public Expression Objective { get; }

    public double MaxRadius { get; }

    public double FirstRadius => Settings.InitialRadius * (Box.IsBoxed && !Plan.Variables.Any(SearchBox.HasLooseBounds) ? Constants.FirstBoxedRadius : Constants.FirstRadius);

    public SolverChoice Choice(Level? level, bool isUnpaired, string model) => new(
        Settings.Preset,
        Plan.NoiseDimensions > 0 && Plan.AffordsCensus(level?.Size ?? 0) ? "census" : Words.Of(Sampler.Kind),
        Settings.ShareDraws == false || isUnpaired ? "unpaired" : "paired",
        model);

    /// <summary>Why the first point of a round has no value.</summary>
    public string FailureOf(IEnumerable<SampleOutcome> outcomes) =>
        outcomes.Select(outcome => outcome.Failure ?? outcome.DropCause).FirstOrDefault(cause => cause is not null)
        ?? $"{Plan.Aim.Text} has no finite value";

    public Region RegionOf(SearchState state, AutoState memory) => new(Box, memory.Shape, state.Incumbent, state.Radius);

    /// <summary>Infinite for a point that failed.</summary>
    public double AimOf(AutoState memory, Observation point) =>
        !point.HasFailed && Objective.Evaluate(point.Point, memory.Corrected(point)) is var value && double.IsFinite(value)
            ? value + DropPenalty(memory, point)
            : double.PositiveInfinity;

    /// <summary>
    /// The draws that fail may be the worst ones. A point that loses more of them than its level's first is charged the most that
    /// such a share s can add to a mean: √(s/(1 − s)) deviations, by the Cauchy–Schwarz inequality.
    /// </summary>
    public static double DropPenalty(AutoState memory, Observation point)
    {
        double lost = point.Dropped - memory.LevelDropped;
        return lost <= 0 ? 0 : Math.Max(point.Spread, memory.Centre.Spread) * Math.Sqrt(lost / (point.Size - lost));
    }

    public double[] Sensitivities(AutoState memory, Observation point) =>
        ComposedFunction.Sensitivities(Objective, point.Point, memory.Corrected(point));

    /// <summary>The aim's sensitivity to each statistic, over the newest points, since at a square's foot it is zero.</summary>
    public double[] Weights(AutoState memory, Observation[] points)
    {
        double[][] each = [.. points.Take(4).Select(point => Sensitivities(memory, point))];
        return [.. each[0].Select((_, k) => Vectors.Length([.. each.Select(at => at[k])]) / Math.Sqrt(each.Length))];
    }

    /// <summary>The least change of the aim that is more than rounding.</summary>
    public double Rounding(AutoState memory)
    {
        double[] sensitivities = ComposedFunction.Sensitivities(Objective, memory.Centre.Point, memory.Centre.Values);
        return 4e-16 * (Math.Abs(AimOf(memory, memory.Centre)) + sensitivities.Zip(memory.Centre.Values, (a, b) => Math.Abs(a * b)).Sum());
    }
}
