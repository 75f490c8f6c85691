using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What comes next: the memory's trial if it has one, and otherwise the end of the iteration with this radius.</summary>
internal readonly record struct Verdict(AutoState Memory, double Radius);

/// <summary>
/// Gets the most out of one model. A stencil costs 2d estimates and a trial one, so a step that went well is tried
/// longer, and one that went badly shorter, before a new stencil is paid for.
/// </summary>
/// <param name="plan">The constants.</param>
/// <param name="space">The bounds.</param>
/// <param name="state">The iteration under way.</param>
internal readonly struct StepTrials(SearchPlan plan, SearchBox space, SearchState state)
{
    private const int MostRefusals = 3;
    private const double Longer = 2.5;
    private const double MostStretch = 3;
    private const double ShareOfWayToWall = 0.6;

    /// <summary>Variables move together, so the ball may be wider than any one of them would need.</summary>
    public static double MaxRadius(SearchPlan plan, SearchBox space) =>
        plan.Settings.MaxRadius ?? (plan.MaxRadius(space) * 2 * Math.Sqrt(space.Dimensions));

    public Verdict First(AutoState memory)
    {
        // A slope within its error is left to the next level. If there is none, half of it is the best guess.
        FittedModel fit = memory.Fit!;
        bool isLast = memory.HasLeftStart && state.CallsLeft < (space.Dimensions + 2) * memory.Level.Size;
        AutoState halved = memory with { Fit = fit with { TrustedGradient = [.. fit.Model.Gradient.Select(g => g / 2)] } };
        return Try(memory, state.Radius) ?? (isLast ? Try(halved, state.Radius) : null) ?? new(memory, state.Radius);
    }

    /// <param name="memory">Holds the trial.</param>
    /// <param name="estimate">Null if the trial failed.</param>
    public Verdict Judge(AutoState memory, SharedEstimate? estimate)
    {
        Trial trial = memory.Trial! with { Estimate = estimate };
        memory = memory with { Trial = null };
        Forecast forecast = Forecast.For(trial.Point, space, memory);
        double measured = Decrease(memory, trial);
        bool isBest = memory.Best is null || measured > Decrease(memory, memory.Best);
        if (trial.IsLast)
        {
            return isBest ? new(memory with { Best = trial }, trial.Radius) : new(memory, memory.Best!.Radius);
        }

        if (memory.IsUnpaired != true && BumpOf(memory, trial, forecast, measured) is { } bump)
        {
            // What a kink or a steep tail does shrinks with the step. A jump does not, and no shorter step will cure it.
            if (memory.Bump is { } longer && bump.Length < 0.7 * longer.Length && bump.Height > 0.7 * longer.Height)
            {
                return new(
                    memory with { Jump = Math.Min(bump.Height, longer.Height), Bump = null, Signal = 0, KnowsCurvature = false },
                    Math.Max(state.Radius, plan.Settings.InitialRadius));
            }

            memory = memory with { Bump = bump };
        }

        if (measured < -forecast.Promised - forecast.Tolerance && NewWalls(memory, trial.Point) is [_, ..] walls)
        {
            memory = memory with { Walls = [.. memory.Walls ?? [], .. walls] };
            if (Try(memory, trial.Radius) is { } again)
            {
                return again;
            }
        }

        // A trial is refused only if chance cannot explain it: under rough noise the model knows more than one estimate.
        bool delivered = measured + forecast.Tolerance >= plan.Settings.AcceptRatio * forecast.Promised
            && measured > -3 * forecast.Roughness;
        return delivered && isBest ? Accept(memory, trial, forecast, measured)
            : memory.Best is { } best ? new(memory, best.Radius)
            : Refuse(memory, forecast, measured);
    }

    private Verdict Accept(AutoState memory, Trial trial, Forecast forecast, double measured)
    {
        double decrease =
            Math.Max(0, Math.Clamp(forecast.Promised, measured - forecast.Tolerance, measured + forecast.Tolerance));
        bool isFirst = memory is { Best: null, Refusals: 0 };
        bool isGood = decrease > 0.7 * forecast.Promised && measured > forecast.Tolerance;
        double radius = decrease < 0.3 * forecast.Promised ? Narrowed(memory, plan.Settings.Shrink * forecast.Length)
            : isGood ? Math.Max(trial.Radius, plan.Settings.Expand * forecast.Length)
            : trial.Radius;
        memory = memory with
        {
            Best = trial,
            Decrease = Math.Min(decrease, 1e100),
            Signal = Math.Max(forecast.Signal(decrease, space.Dimensions), memory.Signal),
            KnowsCurvature = memory is { Fit.IsSmooth: true, IsUnpaired: not true, Refusals: 0, Reach: null }
                && Math.Abs(measured - forecast.Promised) < 0.4 * forecast.Promised,
        };
        bool goesOn = isGood && memory.Refusals == 0 && measured > forecast.SamplingError
            && forecast.Length > 0.9 * trial.Radius && trial.Radius < 100 * state.Radius;
        return (goesOn ? Try(memory, Math.Min(Longer * trial.Radius, MaxRadius(plan, space))) : null)
            ?? (isFirst ? Stretch(memory with { Best = trial with { Radius = radius } }, forecast, measured) : null)
            ?? new(memory, radius);
    }

    private Verdict Refuse(AutoState memory, Forecast forecast, double measured)
    {
        double shorter = plan.Settings.Shrink * forecast.Length * (measured < -3 * forecast.Promised ? 0.5 : 1);
        memory = memory with
        {
            Refusals = memory.Refusals + 1,
            Signal = Math.Max(forecast.Signal(forecast.Promised, space.Dimensions), memory.Signal),
        };
        bool backtracks = memory.Refusals < MostRefusals && (forecast.Leverage > 1 || double.IsInfinity(measured));
        return (backtracks ? Try(memory, shorter) : null) ?? new(memory, Narrowed(memory, shorter));
    }

    /// <summary>The model's minimum within a radius. Null if that promises nothing new, or cannot be paid for.</summary>
    private Verdict? Try(AutoState memory, double radius)
    {
        FittedModel fit = memory.Fit!;
        double[] Room(double[] room) =>
            [.. room.Select((x, axis) => memory.Walls?.Contains(axis) == true && Math.Abs(x) > 1e-3 ? ShareOfWayToWall * x : x)];
        double[] point = space.Move(
            fit.Centre,
            QuadraticStep.Solve(fit.Model with { Gradient = fit.TrustedGradient }, radius, Room(fit.Lower), Room(fit.Upper)));
        Forecast forecast = Forecast.For(point, space, memory);
        double toBeat = memory.Best is null ? 0 : 1.1 * Forecast.For(memory.Best.Point, space, memory).Promised;
        return forecast.Promised > toBeat && double.IsFinite(forecast.Promised) && forecast.Length >= plan.Settings.MinRadius
            ? IfAffordable(memory, new(point, radius))
            : null;
    }

    /// <summary>The lowest point of the parabola along a step whose curvature the model had wrong.</summary>
    private Verdict? Stretch(AutoState memory, Forecast forecast, double measured)
    {
        (FittedModel fit, Trial best) = (memory.Fit!, memory.Best!);
        double[] step = space.Step(fit.Centre, best.Point);
        double descent = -Vectors.Dot(fit.TrustedGradient, step);
        double bend = 2 * (-Vectors.Dot(fit.Model.Gradient, step) - measured);
        double most = Math.Min(MostStretch, MaxRadius(plan, space) / forecast.Length);
        double stretch = bend > 0 ? Math.Min(descent / bend, most) : most;
        double gain = (descent * (stretch - 1)) - (bend * ((stretch * stretch) - 1) / 2);
        double[] point = space.Move(fit.Centre, [.. step.Select(offset => offset * stretch)]);
        double length = stretch * forecast.Length;
        double radius = stretch > 1 ? Math.Max(best.Radius, length) : Math.Min(best.Radius, length);
        bool paysLikeAStencil = gain > Math.Max(forecast.Tolerance / 2, Math.Abs(measured) / ((2 * space.Dimensions) + 2));
        return paysLikeAStencil && stretch > 0 && Math.Abs(measured - forecast.Promised) > forecast.Tolerance
            && !point.SequenceEqual(best.Point)
            ? IfAffordable(memory, new(point, radius, IsLast: true))
            : null;
    }

    private Verdict? IfAffordable(AutoState memory, Trial trial) =>
        memory.Level.Size <= state.CallsLeft ? new(memory with { Trial = trial }, trial.Radius) : null;

    /// <summary>Null unless the trial missed its promise by far, and by no more than the scatter of its parts explains.</summary>
    private static Bump? BumpOf(AutoState memory, Trial trial, Forecast forecast, double measured)
    {
        double error = trial.Estimate?.ErrorBeside(memory.Centre!) ?? 0;
        double scatter = error / memory.Fit!.Unit;
        double expected = Math.Max(forecast.Tolerance, Math.Max(forecast.Promised, forecast.SamplingError));
        return scatter > 2 * expected && forecast.Promised - measured < 3 * scatter && error * memory.Level.Size < 1e300
            ? new(error * memory.Level.Size, forecast.Length)
            : null;
    }

    /// <summary>The axes that a step has taken to a bound, without those known for it.</summary>
    private int[] NewWalls(AutoState memory, double[] point)
    {
        SearchBox bounds = space;
        return
        [
            .. space.Step(memory.Fit!.Centre, point).Index()
                .Where(move => move.Item != 0
                    && (bounds.RoomAbove(point, move.Index) == 0 || bounds.RoomBelow(point, move.Index) == 0))
                .Select(move => move.Index)
                .Except(memory.Walls ?? []),
        ];
    }

    private double Decrease(AutoState memory, Trial trial) =>
        plan.Sign() * (memory.Centre!.Mean - trial.Estimate?.Mean) / memory.Fit!.Unit ?? double.NegativeInfinity;

    /// <summary>A step that fails inside the stencil blames the stencil's width, and says nothing of shorter lengths.</summary>
    private double Narrowed(AutoState memory, double radius) =>
        Math.Max(radius, Math.Min(plan.Settings.Shrink * state.Radius, memory.Frame!.Reach()));
}
