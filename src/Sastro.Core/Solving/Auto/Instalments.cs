using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>
/// A round that takes much of the budget is asked for a part of its draws at a time. Between them the run's answer follows what
/// they show, so a run that is cancelled keeps it.
/// </summary>
internal static class Instalments
{
    private const int Count = 4;

    /// <summary>Whether so many points on this level are long enough a round.</summary>
    public static bool Apply(Turn turn, int points) => turn.Memory.Noise != NoiseKind.Unpaired && turn.Context.Slots == 1
        && turn.Memory.Level.Size >= Constants.LeastInstalmentLevel && turn.Memory.Centre.Parts % Count == 0
            && turn.Memory.Centre.Parts > 0
        && points * turn.Memory.Level.Size >= Constants.InstalmentShare * (turn.State.Calls + turn.Left);

    public static SearchState Ask(Turn turn, Probe[] probes, SampleOutcome[][] done)
    {
        int each = turn.Memory.Centre.Parts / Count;
        SiteSample[] next = [.. probes.SelectMany((probe, site) =>
            Enumerable.Range(done[0].Length, each).Select(part => turn.Context.Sampler.Part(site, probe.Level, part)))];
        return next.Sum(sample => sample.Design.Calls) > turn.Left
            ? StopRules.OutOfBudget(turn.Saved(), next.Sum(sample => sample.Design.Calls))
            : turn.Saved() with
            {
                Auto = turn.Memory with { Stage = new Gathering(done), Probes = probes, Padded = 0 },
                Pending = next,
            };
    }

    /// <summary>Null once every part has come.</summary>
    public static SearchState? GoOn(Turn turn, SampleOutcome[][] done)
    {
        (AutoState memory, int parts) = (turn.Memory, done[0].Length);
        if (parts == memory.Centre.Parts)
        {
            return null;
        }

        if (2 * parts >= memory.Centre.Parts)
        {
            // The centre has had all its parts, and is compared on those that the others have had.
            double[] lead = [.. memory.Centre.Values.Select((_, k) =>
                Enumerable.Range(0, parts)
                    .Sum(part => memory.Centre.Deviations[(part * memory.Centre.Values.Length) + k]) / parts)];
            Observation[] seen =
                [.. memory.Probes.Zip(done, (probe, outcomes) => turn.Context.Sampler.Observe(probe.Point, outcomes))
                .Select(point => point.HasFailed ? point : point with { Values = point.Values.Plus(-1, lead) })];
            LocalModel model = new(turn.Context, KnownPoints.Add(memory, seen), turn.Region);
            turn = turn.Forecasting(model.Region.PointAt(model.Step), model.AimAt(model.Step));
        }

        return Ask(turn, memory.Probes, done);
    }
}
