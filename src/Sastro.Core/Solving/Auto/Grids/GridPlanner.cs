using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto.Grids;

/// <summary>
/// Decides what the next round of <see cref="GridSearch"/> is for. <see cref="GridPhase"/> has the order of its work.
/// </summary>
internal static class GridPlanner
{
    public static SearchState Restart(GridTurn turn) =>
        Iterate(Enter(turn.With(turn.Memory with { Polls = 0 }), GridPhase.Descending, turn.State.Radius));

    /// <summary>Tries the model's best new points.</summary>
    public static SearchState Step(GridTurn turn)
    {
        GridModel model = turn.Model();
        if (turn.Memory is { HasScouted: false, HoldsGrid: false } && turn.Affordable > 1
            && Seeking.IsLost(turn.Context, turn.Memory.Centre, turn.Memory.Known))
        {
            turn = turn.With(turn.Memory with { HasScouted = true });
            double[][] scouts = [.. New(turn, Seeking.Points(turn.Context, model.Region, model.Inputs, turn.State.Calls)
                .Select(point => GridRepair.Near(turn.Domain, point)).OfType<double[]>())];
            return scouts.Length > 0 ? turn.Ask(GridStage.Scout, scouts) : Step(turn);
        }

        turn = turn.With(turn.Memory with { Penalties = model.Steer(), Curvatures = model.Curvatures });
        double far = Math.Max(Constants.GridNarrowing, Math.Sqrt(turn.Context.Dimensions));
        IEnumerable<double[]> best = turn.Memory.HoldsGrid
            ? ((double[])[far, 1]).Select(trust => GridRepair.Near(turn.Domain, model.Least(trust, model.Centre)))
                .OfType<double[]>()
                .Where(point => GridModel.SharesGrid(turn.Domain, point, model.Centre))
                .DistinctBy(point => string.Join(' ', model.Region.PlaceOf(point).Select(each => Math.Round(each, 2))))
            : ((double[])[far, 1.5]).SelectMany(trust => new Lattice(model).Best(trust, turn.State.Calls));
        Score here = model.ScoreAt(model.Centre);
        double[][] points =
        [
            .. New(turn, best)
                .Where(point => model.ScoreAt(point) is var score && (score.CompareTo(here) < 0 || score.Merit < here.Merit))
                .Take(turn.Memory.HasStencil ? Constants.Rivals + 1 : 2),
        ];
        return points.Length > 0 ? turn.Ask(GridStage.Step, points) : Judge(turn);
    }

    /// <summary>Moves to the best known point, and goes on by whether that was a clear gain.</summary>
    public static SearchState Judge(GridTurn turn)
    {
        (GridState memory, double radius) = (turn.Memory, turn.State.Radius);
        Observation best = memory.Known
            .Where(point => !memory.HoldsGrid || GridModel.SharesGrid(turn.Domain, point.Point, memory.Centre.Point))
                .MinBy(turn.ScoreOf)!;
        (bool isClear, bool isFlat, bool isNoiseBound) = (IsClear(turn, best), IsFlat(turn), IsNoiseBound(turn));
        double length = Vectors.Length([.. turn.Context.Box.Step(memory.Centre.Point, best.Point)
            .Zip(GridModel.Reaches(turn.Domain, memory.Centre.Point, radius), (step, reach) => step / reach)]);
        turn = turn.With(memory.CentredOn(best) with
        {
            IsTrusted =
                isClear && memory.Stage == GridStage.Step && memory.Points.Any(point => point.AsSpan().SequenceEqual(best.Point)),
            HasStencil = memory.HasStencil && length == 0,
            Idle = isClear ? 0 : memory.Idle + (memory.HasStencil ? 1 : 0),
            Tour = memory.Tour is { } tour ? tour with { Left = tour.Left - 1 } : null,
        });
        turn = length > 0 || memory.Points.Length > 0 ? turn.With(turn.Memory with { Points = [] }).Recorded() : turn;
        if (turn.IsNoisy && memory.Tour is null && memory.Known.Length > turn.Affordable / 2 && NextSize(turn) > 0)
        {
            // This level has had its share.
            return NextLevel(turn);
        }

        if (memory.Phase == GridPhase.Polling)
        {
            return isClear ? Restart(turn) : Poll(turn);
        }

        if (turn.Memory.Tour is { Left: <= 0 })
        {
            return Advance(turn);
        }

        if (isClear || !memory.HasStencil)
        {
            return Iterate(!isClear ? turn
                : turn.WithRadius(radius * (length > 2 ? 2 : Math.Clamp(2 * length, 1 / Constants.GridNarrowing, 1))));
        }

        if (isFlat && memory.Phase == GridPhase.Descending && Constants.Widening * Math.Max(radius, memory.Widest) is var wider
            && wider < Constants.Widening * Constants.WidestRadius * turn.Context.Settings.InitialRadius)
        {
            return Iterate(turn.With(turn.Memory with { Widest = wider }).WithRadius(wider));
        }

        bool isDone = memory.Phase == GridPhase.Descending ? radius <= turn.Floor
            : turn.IsNoisy ? turn.Memory.Idle >= Constants.TourLength
            : radius < (memory.Phase == GridPhase.Polishing ? turn.Context.Settings.MinRadius : Constants.TunedRadius);
        return isDone ? Advance(turn)
            : isNoiseBound && memory.Phase == GridPhase.Descending && NextSize(turn) > 0 ? NextLevel(turn)
            : Iterate(turn.WithRadius(radius / Constants.GridNarrowing));
    }

    /// <summary>Races the best points on a larger sample.</summary>
    public static SearchState NextLevel(GridTurn turn) => NextSize(turn) is > 0 and long size
        ? turn.AskAfresh(GridStage.Entering, size, Finalists(turn))
        : GridEnding.Next(turn);

    /// <summary>The centre and its rivals, which all differ on the grid.</summary>
    public static double[][] Finalists(GridTurn turn) =>
        [.. Rivals(turn).Take(Constants.Rivals).Prepend(turn.Memory.Centre).Select(each => each.Point)];

    private static IEnumerable<Observation> Rivals(GridTurn turn) => turn.Memory.Known.Where(point => !point.HasFailed)
        .OrderBy(point => turn.ScoreOf(point).Merit).Prepend(turn.Memory.Centre)
        .DistinctBy(point => string.Join(
            ' ', turn.Context.Box.Step(turn.Memory.Centre.Point, point.Point).Where((_, axis) => turn.Domain.IsDiscrete[axis])))
        .Skip(1);

    private static int PollSize(GridTurn turn) => Math.Max(6, 2 * turn.Domain.IsDiscrete.Count(isDiscrete => isDiscrete));

    private static long NextSize(GridTurn turn) => turn.Memory.Anchors.Length > 0 ? 0 : new SampleSchedule(turn.Context)
        .Next(turn.Memory.Level.Size, turn.Left, (2 * turn.Context.Dimensions) + PollSize(turn) + (2 * Constants.Rivals));

    private static GridTurn Enter(GridTurn turn, GridPhase phase, double radius) =>
        turn.With(turn.Memory with { Phase = phase, Idle = 0, IsTrusted = false }).WithRadius(radius);

    private static SearchState Iterate(GridTurn turn)
    {
        turn = turn.With(turn.Memory with { Passes = turn.Memory.Passes + 1 });
        if (turn.Memory.Passes > Constants.MostPasses)
        {
            return GridEnding.Next(turn);
        }

        if (turn.Memory.IsTrusted || turn.Memory.HasStencil)
        {
            return Step(turn);
        }

        double[][] points = [.. New(turn, Stencil(turn))];
        turn = turn.With(turn.Memory with { HasStencil = true });
        return points.Length > 0 ? turn.Ask(GridStage.Stencil, points) : Step(turn);
    }

    /// <summary>One side of every axis comes first, for a budget that pays for no more.</summary>
    private static IEnumerable<double[]> Stencil(GridTurn turn)
    {
        (Domain domain, double[] centre, double radius) = (turn.Domain, turn.Memory.Centre.Point, turn.State.Radius);
        return (from sign in (int[])[1, -1]
                from axis in Enumerable.Range(0, domain.Box.Dimensions)
                where !(turn.Memory.HoldsGrid && domain.IsDiscrete[axis])
                let room = sign > 0 ? domain.Box.RoomAbove(centre, axis) : -domain.Box.RoomBelow(centre, axis)
                let moved = domain.OnGrid(
                    domain.Box.Move(centre, axis, sign * Math.Min(radius, domain.IsDiscrete[axis] ? room : room / 2)))
                let point =
                    domain.IsDiscrete[axis] && moved.AsSpan().SequenceEqual(centre) ? domain.Shifted(centre, axis, sign) : moved
                select turn.Memory.HoldsGrid ? domain.Project(point, other => !domain.IsDiscrete[other])
                    : GridRepair.Near(domain, point, axis) ?? GridRepair.Near(domain, point))
            .OfType<double[]>().Where(domain.Allows);
    }

    private static SearchState Advance(GridTurn turn) => turn.Memory.Phase switch
    {
        GridPhase.Descending when turn.IsMixed => Iterate(Enter(turn, GridPhase.Tuning, turn.Floor / Constants.GridNarrowing)),
        GridPhase.Descending or GridPhase.Tuning => Poll(Enter(turn, GridPhase.Polling, turn.Floor)),
        GridPhase.Polling when turn.IsMixed && turn.Memory.Anchors.Length == 0
            && turn.Affordable > (turn.IsNoisy ? 10 : 1) * Constants.TourLength * Constants.Tours * turn.Context.Dimensions =>
            Visit(turn, new(turn.Memory.Centre, [.. Rivals(turn).Take(Constants.Tours)], 0)),
        GridPhase.Touring => Visit(turn, turn.Memory.Tour!),
        _ => EndLevel(turn),
    };

    /// <summary>Ends one visit, and begins the next.</summary>
    private static SearchState Visit(GridTurn turn, Tour tour)
    {
        Observation visited = turn.Memory.Centre;
        turn = turn.With(turn.Memory.CentredOn(tour.Home) with { Tour = null });
        return IsClear(turn, visited) ? Restart(turn.With(turn.Memory.CentredOn(visited)).Recorded())
            : tour.Queue is not [var next, .. var rest] ? EndLevel(turn)
            : Iterate(Enter(
                turn.With(turn.Memory.CentredOn(next) with { Tour = new(tour.Home, rest, Constants.TourLength) }),
                    GridPhase.Touring, turn.Floor));
    }

    private static SearchState Poll(GridTurn turn)
    {
        // Without noise the last poll is the wider look: all neighbours, and long moves along each axis.
        (GridState memory, int size) = (turn.Memory, PollSize(turn));
        bool isLook = memory.Polls == 2 && !turn.IsNoisy;
        if (memory.Polls > 1 ? !isLook : memory.Polls == 1 && turn.IsNoisy && turn.Affordable < 6 * size)
        {
            return Advance(turn);
        }

        GridModel model = turn.Model();
        IEnumerable<double[]?> far =
            from places in isLook ? (int[])[2, -2, 5, -5, 20, -20] : []
            from axis in model.GridAxes
            select GridRepair.Near(turn.Domain, turn.Domain.Shifted(model.Centre, axis, places), axis);
        IEnumerable<double[]> near = new Lattice(model).Neighbours(
            point => memory.IsNew(point) || turn.IsMixed, !isLook ? size : turn.IsMixed ? 3 * size : Constants.MostNeighbours);
        double[][] points = [.. New(turn, near.Concat(far.OfType<double[]>()))];
        turn = turn.With(memory with { Polls = memory.Polls + 1 });
        return points.Length > 0 ? turn.Ask(GridStage.Poll, points) : Poll(turn);
    }

    private static SearchState EndLevel(GridTurn turn)
    {
        if (turn.IsNoisy)
        {
            return NextLevel(Enter(turn, GridPhase.Descending, turn.Floor));
        }

        long other = turn.Context.Sampler.AtMost(
            Math.Min(new SampleSchedule(turn.Context).Decisive(turn.State), turn.State.CallsLeft), 64);
        return turn.IsMixed && turn.Memory.Phase != GridPhase.Polishing
            ? Iterate(Enter(turn, GridPhase.Polishing, Constants.TunedRadius))
            : turn.Context.Plan.AffordsCensus(turn.Memory.Level.Size) ? GridEnding.Converged(turn)
            : other == 0 ? GridEnding.Next(turn)
            : turn.AskAfresh(GridStage.Confirm, other, turn.Memory.Centre.Point);
    }

    private static IEnumerable<double[]> New(GridTurn turn, IEnumerable<double[]> points) =>
        points.Where(turn.Memory.IsNew).DistinctBy(point => string.Join(' ', point));

    private static bool IsClear(GridTurn turn, Observation point)
    {
        (Score here, Score there) = (turn.ScoreOf(turn.Memory.Centre), turn.ScoreOf(point));
        double gain = here.Breach != there.Breach ? here.Breach - there.Breach : here.Aim - there.Aim;
        return (here.Breach > 0 && there.Breach == 0)
            || gain > (Constants.ClearGain * Math.Abs(here.Aim)) + (turn.IsNoisy ? Constants.GridLead * turn.ErrorOf(point) : 0);
    }

    /// <summary>No known point differs in what the search is after: the breach while there is one, and then the aim.</summary>
    private static bool IsFlat(GridTurn turn) => turn.ScoreOf(turn.Memory.Centre) is var here
        && turn.Memory.Known.Select(turn.ScoreOf).All(score => here.Breach > 0 ? score.Breach >= here.Breach : score == here);

    /// <summary>
    /// The nearest points differ from the centre by little more than their errors, so a narrower stencil sees only noise.
    /// </summary>
    private static bool IsNoiseBound(GridTurn turn)
    {
        Observation centre = turn.Memory.Centre;
        Observation[] near = [.. turn.Memory.Known.Skip(1).Where(point => !point.HasFailed)
            .Take((2 * turn.Context.Dimensions) + Constants.Rivals)];
        return turn.IsNoisy && near.Sum(point => Math.Abs(point.Of(turn.Context.Lagrangian) - centre.Of(turn.Context.Lagrangian)))
            < 2 * near.Sum(turn.ErrorOf);
    }
}
