using System.Globalization;
using CsCheck;
using Sastro.Reports.Plots;
using Sastro.Reports.Studies;

namespace Sastro.Integration.Tests.Studies;

public sealed class StatisticsTests
{
    [Fact]
    public void The_intervals_are_those_of_the_tables()
    {
        double[] values = [.. Enumerable.Range(1, 20).Select(rank => (double)(21 - rank))];

        // Student's t with 19 degrees of freedom is 2.093024; the sign test's ranks for 20 values are 6 and 15.
        Assert.Equal(10.5 + (2.093024 * Math.Sqrt(35.0 / 20)), Intervals.Mean(values).High.Value, 1e-5);
        Assert.Equal(new(10.5, 6, 15), Intervals.Median(values));
        Assert.Equal(new(18, null, null), Intervals.Median(values[..5]));
        Assert.Equal(new(20, null, null), Intervals.Mean(values[..1]));
        Assert.Equal(0, Intervals.Mean([1e307, -1e307, 1e307, -1e307]).Value, 1e292);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    public void The_band_covers_the_true_mean_about_80_times_in_100(int repeats)
    {
        Random random = new(7);
        BootstrapBand band = new(repeats);
        int covered = Enumerable.Range(0, 2000)
            .Select(_ => band.At(0, [.. Enumerable.Range(0, repeats).Select(_ => random.NextDouble())]))
            .Count(point => point is { Low: < 0.5, High: > 0.5 });
        Assert.InRange(covered / 2000.0, 0.76, 0.84);
    }

    [Theory]
    [InlineData("minimize", 1)]
    [InlineData("maximize", -1)]
    public void A_run_is_solved_while_its_gap_is_small_whichever_way_the_goal_is(string goal, double sign)
    {
        StudyProblem problem = Made.Problem(goal, start: 12 * sign, optimum: 2 * sign);
        StudyRun steady = Made.Run(problem, "a", new Score(200, 2.5 * sign));
        StudyRun relapses = Made.Run(problem, "a", new(101, 2.25 * sign), new(600, 4.5 * sign));

        Study study = StudyAnalysis.Of([problem], [steady, relapses], [0.1]);

        Assert.Equal([0.5, 2.5], study.Runs.Select(run => run.Gap));
        Assert.Equal(
            [0, 0.5, 0.5, 1, 1, 0.5, 0.5], new[] { 10, 11, 19, 20, 59, 60, 100 }.Select(at => study.Profiles[0].Solved[at]));
        Assert.Equal(new(1000, 3.5 * sign, 3.5 * sign - 1, 3.5 * sign + 1), study.Problems[0].Results[0].Curve[^1]);
    }

    [Fact]
    public void Without_an_optimum_gaps_are_from_the_best_score_of_any_solver_at_any_time()
    {
        StudyProblem problem = Made.Problem("maximize", start: 0, optimum: null);
        Study study = StudyAnalysis.Of(
            [problem], [Made.Run(problem, "a", new(10, 9), new(20, 8)), Made.Run(problem, "b", new Score(10, 5))], [0.1]);

        Assert.Equal([1, 4], study.Runs.Select(run => run.Gap));
        Assert.Null(study.Problems[0].Optimum);
        Assert.Contains("optimum is unknown", StudyText.Describe(study.Problems[0])[^1]);
    }

    [Fact]
    public void Failing_does_not_flatter_a_solver()
    {
        StudyProblem problem = Made.Problem("minimize", start: 10, optimum: 0);
        StudyRun[] runs =
        [
            Made.Run(problem, "a", new Score(10, 0.25)), Made.Run(problem, "a", new Score(10, 0.75)), Made.Failed(problem, "a"),
            Made.Run(problem, "b", new Score(10, 0)), Made.Failed(problem, "b"), Made.Failed(problem, "b"),
        ];

        Study study = StudyAnalysis.Of([problem], runs, [0.1]);

        Assert.Equal([2 / 3.0, 1 / 3.0], study.Profiles.Select(profile => profile.Solved[^1]));
        Assert.Equal([0.75, null], study.Problems[0].Results.Select(result => result.MedianGap?.Value));
        Assert.Equal(["Runs", "2 of 3", "1 of 3"], StudyText.FinalValues(study, study.Problems[0]).Select(row => row[1]));
        Assert.Contains("3 of 6 runs gave no result", Assert.Single(study.Warnings));
    }

    [Fact]
    public void A_problem_that_nobody_improves_is_not_counted_as_solved()
    {
        StudyProblem problem = Made.Problem("minimize", start: 10, optimum: null);
        Study study = StudyAnalysis.Of([problem], [Made.Run(problem, "a", new Score(10, 11))], [0.1]);

        Assert.Empty(study.Profiles);
        Assert.Contains("no run improved", Assert.Single(study.Warnings));
    }

    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("\t-2+3", "\"'\t-2+3\"")]
    [InlineData("@SUM(A1)", "\"'@SUM(A1)\"")]
    [InlineData("a;=1,\"b\"", "\"a;=1,\"\"b\"\"\"")]
    public void A_name_stays_text_in_a_spreadsheet_and_a_number_stays_a_number(string name, string cell)
    {
        StudyProblem problem = Made.Problem("minimize", start: -0.25, optimum: -1, name);
        string csv = StudyCsv.Of(StudyAnalysis.Of([problem], [Made.Run(problem, "a")], [0.1]));
        Assert.Equal($"{cell},a,1,id,completed,1000,-0.25,0.75,-1.5", csv.Split("\r\n")[1]);
    }

    [Fact]
    public void An_axis_has_a_few_distinct_ticks_that_say_where_they_are()
    {
        Gen<double> number = Gen.Select(Gen.Double[-10, 10], Gen.Int[-250, 300], (digits, power) => digits * Math.Pow(10, power));
        Gen<double[]> apart = number.Array[1, 4];
        Gen<double[]> close = Gen.Select(number, Gen.Int[0, 17], (at, digits) => new[] { at, at * (1 + Math.Pow(10, -digits)) });
        PCG random = new(1, 1);
        for (int i = 0; i < 5000; i++)
        {
            Holds(Gen.OneOf(apart, close).Generate(random, null, out _));
        }

        static void Holds(double[] values)
        {
            Scale scale = Scale.Fit(values, mayBeLog: true);
            int[] ticks = [.. Enumerable.Range(0, 20).Where(tick => tick >= scale.Low - 1e-9 && tick <= scale.High + 1e-9)];
            Assert.InRange(ticks.Length, 2, 9);
            Assert.Distinct(ticks.Select(tick => scale.LabelOf(tick)));
            Assert.All(ticks, tick => Assert.Equal(
                tick, scale.PositionOf(double.Parse(scale.LabelOf(tick), CultureInfo.InvariantCulture)), 0.05));
        }
    }
}
