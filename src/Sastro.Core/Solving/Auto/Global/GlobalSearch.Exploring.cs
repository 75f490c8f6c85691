using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Auto.Grids;

namespace Sastro.Core.Solving.Auto.Global;

/// <summary>The local searches that run side by side.</summary>
internal sealed partial class GlobalSearch
{
    /// <summary>Whether a search has come as far as the small sample can take it.</summary>
    private static bool HasArrived(SearchState search) => search.Stop is not null
        || search.Auto is { Stage: Leveling or Surveying or Glancing or Confirming or Looking or Anchoring or Assuring }
        || (search.Auto is { Stage: Trying trial } && search.Radius * Math.Max(trial.Length, 0.2) < Constants.ArrivedRadius)
        || search.Grid is { Known: [_, ..], Stage: GridStage.Entering or GridStage.Anchor or GridStage.Confirm };

    private static Observation? CentreOf(SearchState search) =>
        search.Auto?.Known.FirstOrDefault() ?? search.Grid?.Tour?.Home ?? search.Grid?.Known.FirstOrDefault();

    private int Abreast(GlobalState memory) =>
        (int)Math.Clamp(context.Slots / memory.Level.Size / (context.Dimensions + 2), 3, 4 * Constants.MostFinalists);

    /// <summary>Gives each search its outcomes, and ends those that have arrived, have met an optimum, or clearly lose.</summary>
    private SearchState Walk(SearchState state, GlobalState memory, IReadOnlyList<SampleOutcome> outcomes)
    {
        (List<Walker> walking, int taken, Place? leader) = ([], 0, memory.Optima.FirstOrDefault());
        foreach (Walker walker in memory.Walkers)
        {
            SampleOutcome[] own = [.. outcomes.Skip(taken).Take(walker.State.Pending.Length)];
            (taken, long calls) = (taken + own.Length, walker.Calls + own.Sum(outcome => outcome.Design.Calls));
            SearchState next = SearchOf(memory, walker.Start).Absorb(
                walker.State with { Calls = calls, CallsLeft = Allowance(memory, calls), DrawsNamed = state.DrawsNamed }, own);
            state = state with { DrawsNamed = next.DrawsNamed };
            if (CentreOf(next) is not { HasFailed: false } centre)
            {
                walking.AddRange(next.Stop is null ? [walker with { State = next, Calls = calls }] : []);
                continue;
            }

            // A search that is dropped on its way is known by where it was heading.
            double[] heading = next.Auto is { Stage: Trying, Probes: [var step, ..] } ? step.Point : centre.Point;
            Place here = new(centre.Point, ScoreOf(memory, centre), heading);
            Place? met = memory.Optima.FirstOrDefault(optimum =>
                Starts.Distance(context, optimum.Heading ?? optimum.Point, heading) < Constants.MeetingDistance);
            bool loses = next.Auto is { Stage: Trying trial, Misses: < Constants.MissedRatio, Refusals: 0 }
                && trial.Length < Constants.FullStep && here.Score.Breach == 0
                && memory.Optima is [{ Score.Breach: 0 } best, ..]
                && here.Score.Aim - (Constants.Loses * trial.Promised) > best.Score.Aim;
            if (!HasArrived(next) && !loses && (met is null || here.Score.CompareTo(met.Score) < 0))
            {
                walking.Add(walker with { State = next, Calls = calls });
                continue;
            }

            memory = memory with
            {
                Optima = [.. memory.Optima.Where(optimum => optimum != met)
                    .Append(met is not null && met.Score.CompareTo(here.Score) <= 0 ? met : here)
                    .OrderBy(optimum => optimum.Score).Take(Constants.MostPadding)],
                Summary = !walker.IsSpread ? memory.Summary
                    : new([], memory.Summary.Starts + 1, memory.Summary.Optima + (met is null ? 1 : 0)),
            };
            state = memory.Optima[0] == here && here != leader
                ? Recorded(state, here.Point, centre.Of(context.Plan.Aim.Formula), centre.Size) with
                {
                    Standing = Evidence.At(context, centre),
                }
                : state;
        }

        return StopRules.AtIterationLimit(context.Plan, state with { Global = memory })
            ?? Explore(state, memory with { Walkers = [.. walking] });
    }

    /// <summary>A search that is told of few calls keeps to its first level.</summary>
    private long Allowance(GlobalState memory, long spent) =>
        Math.Max(0, (Constants.StencilsPerStart * (context.Dimensions + 1) * memory.Level.Size * Math.Max(
            1, context.Slots / Abreast(memory) / (context.Dimensions + 2) / memory.Level.Size)) - spent);

    /// <summary>Sends out new searches while there are calls for them, and asks for what all of them need.</summary>
    private SearchState Explore(SearchState state, GlobalState memory)
    {
        long whole = state.Calls + state.CallsLeft;
        long left = (long)(Constants.ExploringShare * whole) - state.Calls;
        int most = (int)Math.Clamp(left / (Allowance(memory, 0) / 3), memory.Launched == 0 ? 1 : 0, Abreast(memory));
        most = memory.Summary.MissedChance() <= Constants.SmallChance ? 0 : most;
        for (int tries =
            0; memory.Walkers.Length < most && tries < Constants.MostPadding && memory.Launched < Constants.MostStarts; tries++)
        {
            bool hops = memory.Optima.Length > 1 && (memory.Launched % Constants.HopEvery == 0 || memory.Starts is []);
            double[]? start =
                hops ? Starts.Hop(context, memory.Optima[0].Point, memory.Launched + tries) : memory.Starts.FirstOrDefault();
            memory = hops || start is null ? memory : memory with { Starts = memory.Starts[1..] };
            if (start is not null)
            {
                // Each is begun at the same draws, so that all work on one function.
                bool shares = context.Settings.ShareDraws != false;
                SearchState begun = SearchOf(memory, start).Begin(new()
                {
                    Incumbent = start,
                    Radius = context.Settings.InitialRadius,
                    Pending = [],
                    CallsLeft = Allowance(memory, 0),
                    DrawsNamed = shares ? memory.Level.Stream : state.DrawsNamed,
                });
                state = state with { DrawsNamed = Math.Max(state.DrawsNamed, begun.DrawsNamed) };
                memory = memory with
                {
                    Walkers = [.. memory.Walkers, .. begun.Stop is null ? [new(start, begun, 0, !hops)] : (Walker[])[]],
                    Launched = memory.Launched + 1,
                };
            }
        }

        SiteSample[] pending = [.. memory.Walkers.SelectMany((walker, i) =>
            walker.State.Pending.Select(sample => sample with { Site = (sample.Site * memory.Walkers.Length) + i }))];
        return pending.Length > 0 && pending.Sum(sample => sample.Design.Calls) <= left + (Constants.ComparingShare * whole)
            ? state with { Global = memory, Pending = pending }
            : Compare(state, memory, (long)(Constants.ComparingShare * whole));
    }
}
