using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Global;

/// <summary>The race between the optima, on fresh shared draws.</summary>
internal sealed partial class GlobalSearch
{
    private SearchState Compare(SearchState state, GlobalState memory, long calls)
    {
        List<double[]> finalists = [];
        foreach (Place place in memory.Walkers.Select(walker => CentreOf(walker.State)).OfType<Observation>()
            .Where(centre => !centre.HasFailed)
            .Select(centre => new Place(centre.Point, ScoreOf(memory, centre))).Concat(memory.Optima)
                .OrderBy(place => place.Score))
        {
            finalists.AddRange(finalists.Count < Constants.MostFinalists && finalists.All(other =>
                Starts.Distance(context, other, place.Point) >= Constants.MeetingDistance) ? [place.Point] : []);
        }

        // Two finalists are one optimum unless a hill lies between them.
        double[][] between = [.. finalists.Skip(1).Select((point, i) => GridRepair.Near(context.Domain, context.Box.Move(
            point, context.Box.Step(point, finalists[..(i + 1)].MinBy(better => Starts.Distance(context, better, point))!)
                .Times(0.38))) ?? point)];
        long size = context.Sampler.Best(
            Math.Min(calls + context.Plan.Idle(calls), state.CallsLeft / 2) / Math.Max(1, finalists.Count + between.Length));
        return finalists.Count > 1 && size >= new SampleSchedule(context).Least
            ? Ask(state, memory with { Stage = GlobalStage.Comparing, Finalists = finalists.Count }, [.. finalists, .. between],
                size)
            : Refine(state, memory, finalists.FirstOrDefault() ?? state.Incumbent);
    }

    /// <summary>The finalists that are not clearly beaten get a second race, while it is cheap beside the refinement.</summary>
    private SearchState Decide(SearchState state, GlobalState memory, Observation[] seen, Observation[] between)
    {
        Observation[] echoes = [.. seen.Skip(1).Zip(between).Where(each => !each.First.HasFailed && !each.Second.HasFailed
            && ScoreOf(memory, each.Second).CompareTo(ScoreOf(memory, each.First)) < 0).Select(each => each.First)];
        Observation[] ranked = [.. seen.Where(point => !point.HasFailed).OrderBy(point => ScoreOf(memory, point))];
        if (ranked is not [var best, ..])
        {
            return Refine(state, memory, state.Incumbent);
        }

        double[][] close =
            [.. ranked.Take(Constants.Rivals).Where(point => ScoreOf(memory, point).Breach <= ScoreOf(memory, best).Breach
            && point.Of(context.Aim) - best.Of(context.Aim) <= Constants.ClearErrors * point.ErrorBeside(best, context.Aim))
            .Select(point => point.Point)];
        bool isFirst = between.Length > 0;
        Optimum[] losers =
            [.. ranked.Skip(1)
            .Where(point => ScoreOf(memory, point).Breach == 0 && !echoes.Contains(point) && !(echoes.Contains(best)
            && point == seen[0])).Select(point => new Optimum(point.Point, point.Of(context.Plan.Aim.Formula) + 0.0))];
        memory = memory with
        {
            Summary = memory.Summary with
            {
                Optima = Math.Max(1, memory.Summary.Optima - echoes.Length),
                Others =
                [
                    .. losers,
                    .. memory.Summary.Others.Where(other => !memory.Points.Any(point => point.SequenceEqual(other.Point))),
                ],
            },
        };
        state = Recorded(state, best.Point, best.Of(context.Plan.Aim.Formula), best.Size) with
        {
            Standing = Evidence.At(context, best),
        };
        return isFirst && losers.Length > 0 && close.Length > 1 && best.IsNoisy
            && context.Sampler.Best(state.CallsLeft / 6 / close.Length) is var size && size > best.Size
            ? Ask(state, memory with { Finalists = close.Length }, close, size)
            : Refine(state, memory, best.Point);
    }
}
