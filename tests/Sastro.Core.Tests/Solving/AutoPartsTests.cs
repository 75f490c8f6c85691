using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>The parts of the auto solver alone, on points that are handed to them.</summary>
public class AutoPartsTests
{
    private static readonly double[][] Stencil = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]];
    private readonly SearchContext context = new(Runs.Plan("auto", Runs.Box(0, 0)));

    [Fact]
    public void Known_points_stay_bounded_and_the_far_ones_go_first()
    {
        Random random = new(1);
        Turn turn =
            TurnWith([[0, 0], .. Enumerable.Range(0, 200).Select(i => random.Vector(2).Times(i % 2 == 0 ? 4 : 0.5))], Bowl);
        Observation[] kept = new Outlook(turn, hasNews: false).Next.Memory.Known;
        Assert.Same(turn.Memory.Centre, kept[0]);
        Assert.Equal(KnownPoints.Capacity(2, NoiseKind.None), kept.Length);
        Assert.All(kept, point => Assert.InRange(Vectors.Length(point.Point), 0, 1));
    }

    [Fact]
    public void A_direction_that_no_point_shows_is_filled_before_any_step()
    {
        AutoState next = Planner.Next(TurnWith(Stencil[..3], Bowl)).Auto;
        Assert.IsType<Filling>(next.Stage);
        Assert.Equal([-1, 1], next.Probes.Select(probe => Math.Round(probe.Point[1], 9)).Order());
    }

    [Fact]
    public void A_step_costs_one_point_and_goes_to_the_least_of_a_bowl()
    {
        Probe probe = Assert.Single(Planner.Next(TurnWith(Stencil, Bowl)).Auto.Probes);
        Assert.Equal(0.3, probe.Point[0], 0.01);
        Assert.Equal(-0.2, probe.Point[1], 0.01);
    }

    [Theory]
    [InlineData(1.0, 2.0)]
    [InlineData(0.3, 1.0)]
    [InlineData(-1.0, 0.5)]
    public void The_radius_follows_the_share_of_the_promise_that_was_kept(double share, double factor)
    {
        Outlook outlook = new(TurnWith(Stencil, x => -x[0]), hasNews: false);
        Trial trial = outlook.Trial;
        Turn after = Trials.Judge(outlook.Next, trial.Stage, new(trial.Point, 1, [-share * trial.Stage.Promised], []));
        Assert.Equal(factor, after.State.Radius, 1e-6);
        Assert.Equal(share > 0 ? trial.Point : [0, 0], after.State.Incumbent);
    }

    [Fact]
    public void Failed_points_become_a_wall_that_the_step_keeps_behind()
    {
        Turn turn = TurnWith([.. Stencil, [0.4, 0.5], [0.4, -0.5]], x => x[0] > 0.3 ? double.NaN : -x[0]);
        LocalModel model = new(context, turn.Memory, turn.Region);
        Assert.Equal(4, model.Points.Length);
        Assert.InRange(model.Step[0], 0.1, 0.3);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(10_000)]
    [InlineData(7_654_321)]
    public void Levels_grow_until_the_last_takes_most_of_what_is_left(long budget)
    {
        SampleSchedule schedule = new(context);
        (long size, long left) = (schedule.First(budget), budget);
        for (long next; (next = schedule.Next(size, left -= 4 * size, 4)) > 0; size = next)
        {
            Assert.True(next > size && 4 * next <= left);
        }

        Assert.InRange(left, 0, budget / 10);
        Assert.InRange(4 * size, budget / 2, budget);
    }

    [Fact]
    public void No_verdict_is_given_before_other_draws_and_a_wider_look()
    {
        Turn turn = TurnWith(Stencil, _ => 1);
        Assert.IsType<Confirming>(Verdict.Begin(turn).Auto.Stage);
        Probe[] look = Verdict.Look(turn, 0).Auto.Probes;
        Assert.Contains(look, probe => probe.Point[0] != 0 && probe.Point[1] != 0);
        Observation[] Seen(double value) => [.. look.Select(probe => new Observation(probe.Point, 1, [value], []))];
        Assert.Null(Verdict.Found(turn, new Looking(0), Seen(1 - 1e-15)));
        Assert.Equal(0.9, Verdict.Found(turn, new Looking(0), Seen(0.9)).Value.CentreAim);
    }

    [Fact]
    public void A_wider_look_also_opens_a_direction_that_the_shape_has_squeezed()
    {
        Turn turn = TurnWith([[0, 0], [1, 0], [-1, 0], [0, 0.01], [0, -0.01]], x => -x[0]);
        turn = turn.With(turn.Memory with { Noise = NoiseKind.Rough, Shape = new([1, 1], [1, 0, 0, 0.01], [1, 0, 0, 100]) });
        Region wider = Levels.Widened(new(turn, hasNews: false)).Value.Region;
        Assert.InRange(wider.PointAt([0, 1])[1], 1, 5);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void Small_steps_go_on_at_a_cheap_level_while_they_deliver(int refusals, bool goesOn)
    {
        Turn turn = TurnWith(Stencil, x => Bowl([x[0] + 0.27, x[1] - 0.18]));
        AutoState memory = turn.Memory with
        {
            Stage = new Outlook(turn, hasNews: false).Trial.Stage,
            Noise = NoiseKind.Smooth,
            Level = new(8, 0),
            Refusals = refusals,
            Known = [.. turn.Memory.Known.Select(each => new Observation(
                each.Point, 8, each.Values, ((double[])[1, -1, 2, -2]).Times(each.Point[0])))],
        };
        turn = new(context, turn.State with { CallsLeft = 100_000 }, memory);
        Assert.Equal(goesOn, new Outlook(turn, hasNews: false).StepStandsOut);
    }

    private static double Bowl(double[] x) => Math.Pow(x[0] - 0.3, 2) + Math.Pow(x[1] + 0.2, 2);

    private Turn TurnWith(double[][] points, Func<double[], double> aim) => new(
        context,
        new() { Incumbent = points[0], Radius = 1, Pending = [], CallsLeft = 1000 },
        new()
        {
            Stage = new Filling(),
            Level = new(1, 0),
            Shape = Shape.Round([1, 1]),
            Known = [.. points.Select(x => new Observation(x, 1, double.IsNaN(aim(x)) ? [] : [aim(x)], []))],
        });
}
