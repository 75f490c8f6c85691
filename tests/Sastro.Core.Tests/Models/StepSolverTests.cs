using Sastro.Core.Aims;
using Sastro.Core.Models;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Models;

public class StepSolverTests
{
    [Fact]
    public void No_point_of_the_ball_beats_the_step_of_any_quadratic()
    {
        Random random = new(2);
        for (int trial = 0; trial < 100; trial++)
        {
            Quadratic model = random.Quadratic(1 + (trial % 5));
            double[] step = StepSolver.Solve(Expression.FirstStatistic, Formulas.Inputs(model.Gradient.Length, model), []);
            Assert.InRange(Vectors.Length(step), 0, 1 + 1e-9);
            Assert.All(
                Enumerable.Range(0, 200).Select(_ => random.Vector(step.Length)),
                u => Assert.True(model.At(step) <= model.At(u.Times(1 / Math.Max(1, Vectors.Length(u)))) + 1e-7));
        }
    }

    [Fact]
    public void A_slanted_cut_is_slid_along()
    {
        Quadratic bowl = new(0, [-1.2, -0.4], [2, 0, 0, 2]);
        double[] step = StepSolver.Solve(Expression.FirstStatistic, Formulas.Inputs(2, bowl), [Cut.Of([1, 1], 0.2)]);
        Assert.Equal(0.3, step[0], 1e-7);
        Assert.Equal(-0.1, step[1], 1e-7);
    }

    [Fact]
    public void The_step_lands_on_the_kinks_of_absolute_values()
    {
        Expression sum = Formulas.Of(f =>
            f.Apply(Operation.Add, f.Apply(Operation.Abs, f.Statistic(0)), f.Apply(Operation.Abs, f.Statistic(1))));
        double[] step =
            StepSolver.Solve(sum, Formulas.Inputs(2, new(-0.5, [1, 1], new double[4]), new(-0.1, [1, -1], new double[4])), []);
        Assert.Equal(0.3, step[0], 1e-6);
        Assert.Equal(0.2, step[1], 1e-6);
    }

    [Fact]
    public void The_expansion_of_every_operation_matches_differences()
    {
        Random random = new(3);
        foreach (Operation operation in Enum.GetValues<Operation>().Where(each => each.Operands() > 0))
        {
            ModelInputs inputs =
                Formulas.Inputs(2, random.Quadratic(2) with { Value = 0.7 }, random.Quadratic(2) with { Value = 1.3 });
            Expression formula = Formulas.Of(f => f.Apply(operation, f.Statistic(0), f.Statistic(1), f.Variable(0)));
            Quadratic expansion = new ComposedFunction(formula, inputs).Expand(inputs, 0);
            double[] u = random.Vector(2).Times(1e-3);
            Assert.Equal(formula.Evaluate(u, inputs.StatisticsAt(u)), expansion.At(u), 2e-8);
        }
    }

    [Fact]
    public void Two_sets_are_parted_halfway_and_mixed_ones_not_at_all()
    {
        Cut wall = Separator.Between([[0, 0], [1, 0], [0, 1]], [[2, 0], [0, 2], [3, 3]]);
        Assert.Equal(0, wall.Excess([0.75, 0.75]), 0.02);
        Assert.Equal(wall.Normal[0], wall.Normal[1], 0.05);
        Assert.Null(Separator.Between([[0, 0], [2, 2]], [[2, 0], [0, 2]]));
    }
}
