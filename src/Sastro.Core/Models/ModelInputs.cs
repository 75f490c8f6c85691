using Sastro.Core.Aims;

namespace Sastro.Core.Models;

/// <summary>
/// What a user's formula is given at a step u: the variables, which are linear in u, and a model of each statistic.
/// </summary>
/// <param name="Centre">The variables at u = 0.</param>
/// <param name="Slopes">By variable, how it changes with u.</param>
/// <param name="Statistics">The models.</param>
internal sealed record ModelInputs(double[] Centre, double[][] Slopes, Quadratic[] Statistics)
{
    public int Dimensions => Slopes[0].Length;

    /// <summary>The same inputs, with u counted from another origin.</summary>
    public ModelInputs About(double[] u) => new(VariablesAt(u), Slopes, [.. Statistics.Select(model => model.About(u))]);

    /// <summary>With these, a sum of squares has the curvature of Gauss and Newton.</summary>
    public ModelInputs WithoutCurvature() =>
        this with { Statistics = [.. Statistics.Select(each => each with { Hessian = new double[each.Hessian.Length] })] };

    /// <summary>A formula of these inputs as one quadratic, with its kinks rounded off over that share of a unit step.</summary>
    public Quadratic Expand(Expression formula, double rounding = 0) =>
        new ComposedFunction(formula, this).Expand(this, rounding);

    public double[] VariablesAt(double[] u) => [.. Centre.Select((value, i) => value + Vectors.Dot(Slopes[i], u))];

    public double[] StatisticsAt(double[] u) => [.. Statistics.Select(model => model.At(u))];

    /// <summary>The inputs along a line from the origin, at a cost that does not grow with the dimensions.</summary>
    public Func<double, (double[] Variables, double[] Statistics)> Along(double[] direction)
    {
        double[] moves = [.. Slopes.Select(slope => Vectors.Dot(slope, direction))];
        double[] values = [.. Statistics.Select(model => model.Value)];
        double[] slopes = [.. Statistics.Select(model => Vectors.Dot(model.Gradient, direction))];
        double[] bends = [.. Statistics.Select(model => Vectors.Dot(Matrices.Apply(model.Hessian, direction), direction) / 2)];
        return t => (Centre.Plus(t, moves), values.Plus(t, slopes).Plus(t * t, bends));
    }
}
