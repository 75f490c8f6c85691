using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What <see cref="WideSearch"/> remembers.</summary>
/// <param name="Level">The draws that all points share.</param>
/// <param name="Width">The stencil's reach along each axis.</param>
/// <param name="Momentum">The last step.</param>
/// <param name="Centre">The incumbent on this level, while its trials are out.</param>
/// <param name="Trials">The points that are being tried; none while the stencil is out.</param>
/// <param name="Doubts">Times in a row that the search has narrowed down to nothing, or that its centre has failed.</param>
internal sealed record WideState(
    Level Level, double Width, double[] Momentum, Observation? Centre = null, double[][]? Trials = null, int Doubts = 0);

/// <summary>
/// The auto solver where a full model would cost more time and stored state than it is worth. An iteration estimates the aim
/// on a stencil, and tries the step of a diagonal model at several lengths, with and without the last step added.
/// </summary>
internal sealed class WideSearch(SearchContext context) : ISearch
{
    private static readonly double[] Lengths = [0.25, 0.6, 1, 2];
    private static readonly double[] Momenta = [0, 0.4, 0.8];
    private readonly SampleSchedule schedule = new(context);

    public long LeastUsefulCalls => Points * schedule.Least;

    private SearchBox Box => context.Box;

    private int Points => Stencil.Sites(Box) + (Lengths.Length * Momenta.Length);

    public SolverChoice Choice(SearchState state) => context.Choice(state.Wide?.Level, isUnpaired: false, "diagonal");

    public double[] PointOf(SearchState state, int site) =>
        state.Wide!.Trials?[site] ?? new Stencil(Box, state.Incumbent, state.Wide.Width).Point(site);

    public SearchState Begin(SearchState state) => state.Wide is { } memory
        ? AskStencil(state, memory, schedule.Next(memory.Level.Size, state.CallsLeft, Points))
        : AskStencil(
            state, new(new(0, 0), Constants.FirstRadius * state.Radius, new double[Box.Dimensions]),
            Math.Max(schedule.First(state.CallsLeft / 2),
                context.Sampler.AtMost(Math.Min(2 * context.Sampler.Unit, state.CallsLeft / Points / 4), 1)));

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        Observation[] seen = context.Observe(state, outcomes, site => PointOf(state, site));
        WideState memory = state.Wide!;
        return outcomes.Any(outcome => outcome.Starved) ? StopRules.Starved(context.Plan, state)
            : memory.Trials is not null ? Conclude(state, memory, seen)
            : !seen[0].HasFailed ? AskTrials(state, memory with { Centre = seen[0] }, seen)
            : StopRules.AfterLostCentre(context.Plan, state, memory.Doubts + 1, context.FailureOf(outcomes))
                ?? AskStencil(state, memory with { Doubts = memory.Doubts + 1 }, memory.Level.Size);
    }

    private double AimOf(Observation point) =>
        point.HasFailed ? double.PositiveInfinity : context.Objective.Evaluate(point.Point, point.Values);

    /// <summary>Goes on with the same draws if the size is zero.</summary>
    private SearchState AskStencil(SearchState state, WideState memory, long size)
    {
        memory = memory with { Level = size > 0 ? new(size, state.DrawsNamed) : memory.Level, Centre = null, Trials = null };
        state = state with { DrawsNamed = state.DrawsNamed + size, Wide = memory };
        return Points * memory.Level.Size > state.CallsLeft
            ? StopRules.OutOfBudget(state, Points * memory.Level.Size)
            : Ask(state, Stencil.Sites(Box));
    }

    private SearchState Ask(SearchState state, int sites) => context.Ask(state, sites, state.Wide!.Level);

    private SearchState AskTrials(SearchState state, WideState memory, Observation[] stencil)
    {
        double?[] rises = [.. stencil.Select(point => point.HasFailed ? null : (double?)(AimOf(point) - AimOf(stencil[0])))];
        if (new Stencil(Box, state.Incumbent, memory.Width).Propose(rises, state.Radius) is not { } candidate)
        {
            return Conclude(state, memory, stencil);
        }

        double[] step = Box.Step(state.Incumbent, candidate.Point);
        double[][] trials =
        [
            .. (from momentum in Momenta
                from length in Lengths
                select Box.Move(state.Incumbent, step.Times(length).Plus(momentum, memory.Momentum)))
                .DistinctBy(point => string.Join(' ', point)),
        ];
        return trials.Length * memory.Level.Size > state.CallsLeft
            ? Conclude(state, memory, stencil)
            : Ask(state with { Wide = memory with { Trials = trials } }, trials.Length);
    }

    private SearchState Conclude(SearchState state, WideState memory, Observation[] tried)
    {
        Observation centre = memory.Centre!;
        Observation best = tried.Prepend(centre).MinBy(AimOf)!;
        (double decrease, double[] step) = (AimOf(centre) - AimOf(best), Box.Step(centre.Point, best.Point));
        double[] weights = ComposedFunction.Sensitivities(context.Objective, best.Point, best.Values);
        double error =
            NoiseEstimates.Weighed((best with { Deviations = best.Deviations.Plus(-1, centre.Deviations) }).Errors(), weights);
        bool isNoisy = centre.Spread > 0 && !context.Plan.AffordsCensus(centre.Size);

        // The dearer an iteration is, the more its step must stand out to earn another on the same draws.
        bool standsOut =
            decrease > 2 * error * Math.Sqrt((double)Box.Dimensions * Points * centre.Size / Math.Max(1, state.CallsLeft));
        double radius = Math.Min(decrease > 0 ? 2 * Vectors.Length(step) : state.Radius / (isNoisy ? 2 : 16), context.MaxRadius);
        double width = Math.Min(memory.Width, isNoisy ? Math.Max(radius, memory.Width / 2) : radius);
        state = state with
        {
            Incumbent = best.Point,
            Radius = radius,
            FullSteps = radius > state.Radius ? state.FullSteps + 1 : 0,
            Latest = new(
                state.Iteration(), state.Calls, best.Point, (context.Plan.Sign() * AimOf(best)) + 0.0,
                    Box.InUsersUnits(state.Radius),
                best.Size, decrease > 0, NoiseEstimates.Weighed(best.Errors(), weights), best.Spread / Math.Sqrt(best.Size)),
        };
        memory = new(memory.Level, width, step, Doubts: decrease > Constants.ClearGain * Math.Abs(AimOf(best))
            && radius > context.Settings.MinRadius ? 0 : memory.Doubts);
        if (radius < context.Settings.MinRadius)
        {
            if (memory.Doubts > 0 && !isNoisy)
            {
                return Verdict.Converged(context, state with { Wide = memory });
            }

            // The wider look is a fresh start from here, on other draws.
            state = state with { Radius = context.Settings.InitialRadius };
            memory = memory with { Width = state.Radius, Doubts = 1 };
        }

        long size = isNoisy && !standsOut ? schedule.Next(centre.Size, state.CallsLeft, Points)
            : memory.Width == context.Settings.InitialRadius && !isNoisy ? context.Sampler.AtLeast(Math.Max(centre.Size, 2))
            : 0;
        return StopRules.AtIterationLimit(context.Plan, state with { Wide = memory }) ?? AskStencil(state, memory, size);
    }
}
