using System.Globalization;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

public class HardCaseTests
{
    [Theory]
    [EveryPreset]
    public void One_variable_without_noise_converges_and_says_so(string preset)
    {
        foreach (int q in (int[])[0, 1])
        {
            RunResult result = (Runs.Plan(preset, new Variable("x", 1)) with { NoiseDimensions = q })
                .Solve((x, _) => 1 + (x[0] * x[0]));
            Assert.Equal(0, result.Solution["x"], 1e-7);
            Assert.Equal(StopReason.Converged, result.StopReason);
            Assert.Contains("minRadius", result.Message, StringComparison.Ordinal);
            Assert.Empty(result.Warnings);
        }
    }

    [Theory]
    [EveryPreset]
    public void From_a_corner_to_a_bound_no_call_leaves_the_box(string preset)
    {
        Variable[] variables =
            [new("a", 0.1, 0.1, 0.7), new("b", 1.0 / 3, -0.3, 1.0 / 3), new("c", 0.3, Min: 0.3), new("d", 0.9, 0.2)];
        RunResult result = Runs.Plan(preset, variables).Solve((x, draw) =>
        {
            Assert.True(variables.Zip(x).All(pair => pair.Second >= pair.First.Min && !(pair.Second > pair.First.Max)));
            return x[3] - x[0] + (x[1] * x[1]) + Math.Pow(x[2] - 1, 2) + (1e-4 * draw.Z);
        });
        Assert.Equal((0.7, 0.2), (result.Solution["a"], result.Solution["d"]));
        Assert.Equal(0, result.Solution["b"], 0.02);
        Assert.Equal(1, result.Solution["c"], 0.02);
    }

    [Theory]
    [EveryPreset]
    public void A_variable_with_equal_bounds_is_held_and_costs_nothing(string preset)
    {
        RunResult alone = Runs.Plan(preset, Runs.Box(2)).Solve((x, draw) => Math.Pow(x[0] - 0.3, 2) + draw.Z);
        RunResult beside = Runs.Plan(preset, [new("held", 0.3, 0.3, 0.3), .. Runs.Box(2)])
            .Solve((x, draw) => Math.Pow(x[1] - x[0], 2) + draw.Z);
        Assert.Equal([0.3, alone.Point()[0]], beside.Point());
        Assert.Equal(alone.Calls, beside.Calls);

        RunResult onlyHeld = (Runs.Plan(preset, new Variable("held", 3, 3, 3)) with { Validation = 64 }).Solve((x, _) => x[0]);
        Assert.Equal(StopReason.Fixed, onlyHeld.StopReason);
        Assert.Equal((64, 3), (onlyHeld.Calls, onlyHeld.Estimate.Mean));
    }

    [Theory]
    [EveryPreset]
    public void The_units_and_the_sign_of_the_objective_do_not_matter(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(2, 2)) with { Validation = 500 };
        RunResult plain = plan.Solve(Bowl);
        foreach ((double scale, double offset) in ((double, double)[])[(1e-8, 0), (1, 1e9), (1e300, 0), (1e-300, 0), (-1, 0)])
        {
            RunResult other = (plan with { Goal = scale < 0 ? Goal.Maximize : Goal.Minimize })
                .Solve((x, draw) => (Bowl(x, draw) * scale) + offset);
            Assert.All(other.Point(), (value, i) => Assert.Equal(plain.Point()[i], value, 1e-4));

            // Rounding is noise to the auto solver, so it may take other samples, and then the final draws differ too.
            double tolerance = preset == Presets.Auto ? 4 * plain.Estimate.StandardError : 1e-4;
            Assert.Equal(plain.Estimate.Mean, (other.Estimate.Mean - offset) / scale, tolerance);
            Assert.Equal(
                plain.Estimate.StandardError, other.Estimate.StandardError / Math.Abs(scale), Math.Max(1e-4, tolerance / 8));
            Assert.Equal(scale == 1e300, other.Warnings.Count > 0);
        }
    }

    [Theory]
    [EveryPreset]
    public void The_units_of_the_variables_do_not_matter(string preset)
    {
        foreach (double? bound in (double?[])[5, null])
        {
            Variable Sized(string name, double size) => new(name, 2 * size, -bound * size, bound * size);
            RunResult plain = Runs.Plan(preset, Sized("a", 1), Sized("b", 1)).Solve(Bowl);
            RunResult mixed = Runs.Plan(preset, Sized("a", 1e-6), Sized("b", 1e6))
                .Solve((x, draw) => Bowl([x[0] * 1e6, x[1] / 1e6], draw));
            Assert.Equal(plain.Solution["a"], mixed.Solution["a"] * 1e6, 1e-6);
            Assert.Equal(plain.Solution["b"], mixed.Solution["b"] / 1e6, 1e-6);
        }
    }

    [Theory]
    [EveryPreset]
    public void A_constant_objective_is_called_flat(string preset)
    {
        RunResult result = (Runs.Plan(preset, Runs.Box(2, 2)) with { Validation = 100 }).Solve((_, _) => 0.1);
        Assert.Equal(StopReason.Flat, result.StopReason);
        Assert.Equal([2, 2], result.Point());
        Assert.Equal((0.1, 0.1), (result.Estimate.Low, result.Estimate.High));
    }

    [Theory]
    [EveryPreset]
    public void A_start_at_a_saddle_is_left(string preset)
    {
        RunResult result = (Runs.Plan(preset, Runs.Box(0, 0)) with { NoiseDimensions = 0 })
            .Solve((x, _) => (x[0] * x[0]) + Math.Pow((x[1] * x[1]) - 4, 2));
        Assert.Equal(0, result.Point()[0], 1e-4);
        Assert.Equal(2, Math.Abs(result.Point()[1]), 1e-4);
    }

    [Theory]
    [EveryPreset]
    public void A_budget_too_small_names_the_least_useful_one(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, Runs.Box(new double[10])) with { Budget = 5 };
        long least = new Coordinator(plan).LeastUsefulBudget;
        RunResult result = plan.Solve(Bowl);
        Assert.InRange(result.Calls, 0, 5);
        Assert.Contains(
            FormattableString.Invariant($"least useful budget is {least};"),
            Assert.Single(result.Warnings),
            StringComparison.Ordinal);
        Assert.Equal(0, (plan with { Budget = least - 1 }).Solve(Bowl).Iterations);
        Assert.NotEqual(0, (plan with { Budget = least }).Solve(Bowl).Iterations);
    }

    [Theory]
    [EveryPreset]
    public void Wherever_the_budget_ends_the_incumbent_and_the_reason_come_back(string preset)
    {
        for (int budget = 100; budget < 900; budget += 13)
        {
            RunResult result = (Runs.Plan(preset, Runs.Box(2, 2)) with { Budget = budget }).Solve(Bowl);
            Assert.Equal((RunStatus.Completed, StopReason.Budget), (result.Status, result.StopReason));
            Assert.Equal(result.History[^1].Solution, result.Solution);
        }
    }

    [Theory]
    [EveryPreset]
    public void An_objective_unbounded_below_ends_with_finite_numbers_and_a_warning(string preset)
    {
        Objective[] slopes =
        [
            (x, draw) => draw.Z - x[0],
            (x, draw) => draw.Z - (x[0] * x[0]),
            (x, draw) => draw.Z - Math.Exp(x[0]),
            (x, draw) => -x[0] * (1 + (0.1 * draw.Z)),
            (x, _) => -1e300 * x[0],
        ];
        Assert.All(slopes, slope =>
        {
            RunResult result = (Runs.Plan(preset, new Variable("x", 1)) with { Validation = 100 }).Solve(slope);
            Assert.Equal(RunStatus.Completed, result.Status);
            Assert.Contains("may be unbounded", result.Warnings[0], StringComparison.Ordinal);
            Assert.DoesNotMatch("NaN|Infinity", Runs.Json(result));
        });
    }

    [Theory]
    [EveryPreset]
    public void Many_inputs_fit_an_ordinary_budget(string preset)
    {
        foreach (int q in (int[])[13, 100])
        {
            RunResult result = (Runs.Plan(preset, Runs.Box(4, 4)) with { NoiseDimensions = q, Validation = 500 })
                .Solve((x, draw) => (x[0] * x[0]) + (x[1] * x[1]) + draw.U.Average());
            Assert.All(result.Point(), value => Assert.Equal(0, value, 0.1));
            Assert.Equal(0.5, result.Estimate.Mean, 0.03);
        }
    }

    [Theory]
    [EveryPreset]
    public void The_state_does_not_grow_over_10000_iterations(string preset)
    {
        SearchPlan plan = Runs.Plan(preset, new Variable("x", 1)) with { NoiseDimensions = 0, Budget = 10_000_000 };
        RunProgress run = (plan with { Settings = plan.Settings with { MaxIterations = 10_000, MaxRadius = 2 } }).Begin();
        FakeSimulator slope = new((x, _) => -x[0]);
        List<int> sizes = [];
        while (run.Ledger is not null)
        {
            if (run.Step(slope) is { Iteration: 100 or 9_999 })
            {
                sizes.Add(Runs.Json(run.State).Length);
            }
        }

        Assert.Equal((StopReason.Iterations, 10_000), (run.State.Stop.Reason, run.State.Latest.Iteration));
        Assert.InRange(sizes[1], 1, 1.2 * sizes[0]);
    }

    [Theory]
    [EveryPreset]
    public void The_locale_changes_nothing(string preset)
    {
        string[] Results(string culture)
        {
            CultureInfo.CurrentCulture = new(culture);
            SearchPlan plan = Runs.Plan(preset.ToUpperInvariant(), Runs.Box(2, 2)) with { InputRegime = Regime.LightTails };
            Objective[] objectives = [Bowl, (_, _) => 1.5, (x, _) => x[0] * x[0], (_, _) => 1.5e308];
            return [.. objectives.Select(objective => Runs.Json(plan.Solve(objective)))];
        }

        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            Assert.All(["de-DE", "tr-TR"], culture => Assert.Equal(Results(""), Results(culture)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static double Bowl(double[] x, Draw draw) => Math.Pow(x[0] - 0.4, 2) + Math.Pow(x[1] + 0.3, 2) + draw.Z;
}
