using CsCheck;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>Sums of terms of any size and shape, on variables of any size, must never break the arithmetic.</summary>
public class WildObjectiveTests
{
    private static readonly Func<double, double, double>[] Shapes =
    [
        (x, u) => (x - u) * (x - u), (x, u) => Math.Abs(x - u), (x, u) => x > 3 * u ? 1 : 0, (x, u) => Math.Exp(40 * x * u),
        (x, u) => u / x, (x, _) => Math.Log(x), (x, u) => x / u, (x, _) => Math.Round(x), (x, _) => Math.Sin(1e4 * x),
        (_, u) => u, (x, _) => -x * x, (x, u) => Math.Pow(x, 9) * u,
    ];

    private static readonly Gen<double> Size = Seeded.Pick(1, 1, 1, 1, -1, 1e-300, 1e-40, 1e-8, 1e9, 1e40, 1e290);

    private static readonly Gen<Variable> AnyVariable =
        Gen.Select(Seeded.Pick(1, 1, 1, 1e-9, 1e12), Gen.Int[0, 6], (size, kind) =>
        kind switch
        {
            0 => new Variable("x", size),
            1 => new Variable("x", 0, Min: 0),
            2 => new Variable("x", size, size, Math.BitIncrement(size)),
            3 => new Variable("x", size, -size, size),
            4 => new Variable("x", size, Scale: 1e-17 * size),
            _ => new Variable("x", 0.7 * size, -5 * size, 5 * size),
        });

    private static readonly Gen<(Variable[], (Func<double, double, double>, double, int, int)[], int, int, bool)> AnyRun =
        Gen.Select(
            AnyVariable.Array[1, 5],
            Gen.Select(Seeded.Pick(Shapes), Size, Gen.Int[0, 4], Gen.Int[0, 4]).Array[1, 4],
            Seeded.Pick(0, 1, 3),
            Gen.Int[20, 800],
            Seeded.Pick(true, true, false));

    [Fact]
    public void Auto_ends_within_its_bounds_and_budget_with_finite_numbers() => AnyRun.Check(250, EndsSoundly);

    [Fact]
    public void Points_that_rounding_pushes_together_beside_huge_values_do_no_harm() =>
        AnyRun.Sample(EndsSoundly, seed: "9k-XQRjkfcMFy3", iter: 1, threads: 1);

    private static void EndsSoundly(
        (Variable[], (Func<double, double, double> Shape, double Size, int First, int Second)[], int, int, bool) given)
    {
        (Variable[] unnamed, var terms, int q, int budget, bool shares) = given;
        Variable[] variables = [.. unnamed.Select((variable, i) => variable with { Name = $"x{i}" })];
        SearchPlan plan = Runs.Plan("auto", variables) with { NoiseDimensions = q, Budget = budget };
        RunResult result = (plan with { Settings = plan.Settings with { ShareDraws = shares } }).Solve((x, draw) =>
        {
            Assert.True(variables.Zip(x).All(pair =>
                double.IsFinite(pair.Second) && !(pair.Second < pair.First.Min) && !(pair.Second > pair.First.Max)));
            return terms.Sum(term => term.Size * term.Shape(
                x[term.First % x.Length] + (0.5 * x[term.Second % x.Length]), q == 0 ? draw.Inner : draw.U[term.First % q]));
        });
        Assert.InRange(result.Calls, 0, budget);
        Assert.DoesNotMatch("NaN|Infinity", Runs.Json(result));
    }
}
