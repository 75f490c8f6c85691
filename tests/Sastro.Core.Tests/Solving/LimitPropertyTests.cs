using Sastro.Core.Aims;
using Sastro.Core.Models;
using Sastro.Core.Solving;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Solving;

/// <summary>
/// Seeded problems with every kind of variable, constraint and search, built round a point that is known to be allowed.
/// </summary>
public class LimitPropertyTests
{
    private static readonly double[] Sizes = [25, 32, 40, 50, 65, 80];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_call_and_no_answer_is_off_a_grid_or_outside_a_known_constraint(int batch)
    {
        int solved = 0;
        for (int seed = batch * 25; seed < (batch + 1) * 25; seed++)
        {
            if (Make(seed) is not var (plan, allows, objective))
            {
                continue;
            }

            FakeSimulator simulator =
                new((x, draw) => allows(x) ? objective(x, draw) : throw new InvalidOperationException(Runs.Json(x)));
            RunResult result = plan.Solve(simulator);
            Assert.True(allows(result.Point()), $"seed {seed}");
            Assert.Equal(simulator.Calls, result.Calls);
            Assert.InRange(result.Calls, 0, plan.Budget);
            Assert.DoesNotMatch("NaN|Infinity", Runs.Json(result));
            solved++;
        }

        Assert.InRange(solved, 22, 25);
    }

    [Fact]
    public void A_run_that_is_stored_after_every_block_and_then_resumed_ends_in_the_same_state()
    {
        foreach ((SearchPlan plan, _, Objective objective) in Enumerable.Range(1000, 16).Select(Make)
            .Where(made => made is not null).Select(made => made.Value))
        {
            Assert.Equal(Run(stores: false), Run(stores: true));

            string Run(bool stores)
            {
                RunProgress run = plan.Begin();
                foreach (long budget in (long[])[plan.Budget + 40, (2 * plan.Budget) + 80, 0])
                {
                    for (FakeSimulator simulator = new(objective); run.Ledger is not null;)
                    {
                        run.Step(simulator, stores ? 50 : 1 << 20);
                        run = stores && run.Ledger?.Progress.Calls is null or 0
                            ? new(new(Runs.Stored(run.Coordinator.Plan)), Runs.Stored(run.State)) : run;
                    }

                    Assert.InRange(run.State.Calls, 0, run.Coordinator.Plan.Budget);
                    Coordinator larger = new(plan with { Budget = budget });
                    run = budget == 0 ? run : new(larger, larger.Reopen(run.State, null));
                }

                return Runs.Json(run.State);
            }
        }
    }

    /// <summary>Null if no allowed start is found, which can happen with equalities on a grid.</summary>
    private static (SearchPlan Plan, Func<double[], bool> Allows, Objective Objective)? Make(int seed)
    {
        Random random = new(seed);
        int kinds = random.Next(2) == 0 ? 3 : 7;
        (Variable Variable, double Witness, Func<double, bool> IsOnGrid)[] made =
            [.. Enumerable.Range(0, random.Next(1, 6)).Select(i =>
            ((Variable, double, Func<double, bool>))(random.Next(kinds) switch
            {
                0 => (new($"x{i}", 1, -5, 5), 4 * random.NextDouble(), _ => true),
                1 => (new($"x{i}", 3), random.NextDouble(), _ => true),
                2 => (new($"x{i}", 0.01, 1e-4, 10) { Log = true }, 0.5, _ => true),
                3 => (new($"x{i}", 0, 0, 1) { Step = 1 }, random.Next(2), x => x is 0 or 1),
                4 => (new($"x{i}", 7, Min: -3) { Step = 1 }, random.Next(5), double.IsInteger),
                5 => (new($"x{i}", 1, 1, 9) { Step = 0.05 }, 1.15, x => x == Math.Round(x, 2) && Math.Round(x * 100) % 5 == 0),
                _ => (new($"x{i}", 50, 25, 80) { Values = Sizes, Log = i % 2 == 0 }, 32, Sizes.Contains),
            }))];
        double[] witness = [.. made.Select(each => each.Witness)];
        List<(Constraint Constraint, Func<double[], bool> Holds)> limits = [];
        for (int count = random.Next(4); count > 0; count--)
        {
            double[] weights = [.. made.Select(_ => random.Next(-2, 4))];
            (int power, var relation) = (random.Next(1, 3), (Relation)random.Next(limits.Count == 0 && made.Length > 1 ? 3 : 2));
            double Sum(double[] x) => x.Zip(weights, (value, weight) => weight * Math.Pow(value, power)).Sum();
            double limit =
                Sum(witness) + (relation == Relation.Equal ? 0 : (relation == Relation.AtMost ? 1 : -1) * random.Next(3));
            Expression left = Formulas.Of(f => weights.Select((weight, i) => f.Apply(
                Operation.Multiply, f.Constant(weight), power == 1 ? f.Variable(i)
                    : f.Apply(Operation.Power, f.Variable(i), f.Constant(2))))
                .Aggregate(f.Constant(0.5), (sum, term) => f.Apply(Operation.Add, sum, term)));
            limits.Add((
                new("limit", left, relation, Formulas.Of(f => f.Constant(limit + 0.5))),
                x => (relation == Relation.Equal ? Math.Abs(Sum(x) - limit)
                    : (relation == Relation.AtMost ? 1 : -1) * (Sum(x) - limit))
                    <= 1e-10 * (1 + x.Sum(value => value * value))));
        }

        Constraint spread =
            new("spread", Formulas.Of(f => f.Statistic(1)), Relation.AtMost, Formulas.Of(f => f.Constant(random.Next(4) + 0.2)));
        SearchPlan plan = Runs.Plan("auto", [.. made.Select(each => each.Variable)]) with
        {
            Aim = new([new(StatisticKind.Mean, 0), new(StatisticKind.Sd, 0)], Expression.FirstStatistic, "aim")
            {
                Constraints = [.. limits.Select(each => each.Constraint), .. random.Next(2) == 0 ? [spread] : (Constraint[])[]],
            },
            Budget = random.Next(10, 700),
            Validation = 4 * random.Next(2),
            Seed = seed,
        };
        plan = plan with { Settings = plan.Settings with { ShareDraws = random.Next(5) > 0 } };
        plan = plan with
        {
            Parallel = random.Next(3) == 0 ? (int)Math.Min(plan.Budget, random.Next(2, 70)) : null,
            Search = random.Next(2) == 0 && plan.Variables.All(each => each is { Min: not null, Max: not null })
                ? SearchKind.Global : SearchKind.Local,
        };
        (double[] best, double noise, double cliff) =
            (random.Vector(made.Length).Times(6), random.Next(3), random.Next(3) == 0 ? 2 : 1e9);
        return AllowedStart.Find(plan) is not { } start ? null : (
            plan with { Variables = [.. plan.Variables.Zip(start, (variable, at) => variable with { Start = at })] },
            x => limits.All(each => each.Holds(x))
                && made.Zip(x).All(each => each.First.IsOnGrid(each.Second)
                    && !(each.Second < each.First.Variable.Min || each.Second > each.First.Variable.Max)),
            (x, draw) => Math.Abs(x[0] - start[0]) > cliff ? double.NaN
                : x.Zip(best, (value, at) => Math.Pow(value - at, 2)).Sum() + (noise * draw.Z * x[^1]));
    }
}
