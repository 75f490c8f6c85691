using Sastro.Core.Aims;
using Sastro.Core.Models;
using Sastro.Core.Solving.Auto;

namespace Sastro.Core.Solving.Appraising;

/// <summary>A bound or a constraint near the models' optimum.</summary>
/// <param name="Excess">By how much it is broken, in radii.</param>
/// <param name="Formula">Null for a plane.</param>
/// <param name="Slope">The formula's change over one radius.</param>
internal sealed record Limit(Quadratic Excess, Expression? Formula = null, double Slope = 1)
{
    /// <summary>Within so many radii, a limit counts as reached.</summary>
    private const double Reach = 0.02;

    /// <summary>Null unless it is a bound.</summary>
    public int? Axis { get; init; }

    public bool IsWall { get; init; }

    public bool IsEquality { get; init; }

    /// <summary>Its Lagrange multiplier.</summary>
    public double Price { get; init; }

    /// <summary>
    /// Those that hold the optimum in place. A bound whose pull is within the slopes' error may not, so it is left out.
    /// </summary>
    public static Limit[] Binding(FinalModel model, Cut? wall, double[] best, double[] slope, double[][] slopeErrors)
    {
        (SearchContext context, ModelInputs inputs) = (model.Context, model.Inputs.About(best));
        Limit[] all =
        [
            .. model.Region.Bounds(null).Select((cut, i) => OfPlane(cut) with { Axis = i / 2 }),
            .. wall is null ? (Limit[])[] : [OfPlane(wall) with { IsWall = true }],
            .. context.Domain.Known.Select(each => OfFormula(each.Excess) with { IsEquality = each.Relation == Relation.Equal }),
            .. context.Random.Select((_, j) => OfFormula(context.ExcessOf(j))),
        ];
        Limit[] reached = [.. all.Where(limit => limit.Slope is > 0 and < double.PositiveInfinity && limit.Excess.Value > -Reach)];
        Limit[] equalities = [.. reached.Where(limit => limit.IsEquality)];
        double steepness = Math.Max(Vectors.Length(slope), 1e-300);
        double[] shares = reached is [] ? [] : NonNegativeFit.Solve(
            [.. reached.Select(limit => limit.Excess.Gradient), .. equalities.Select(limit => limit.Excess.Gradient.Times(-1))],
            slope.Times(-1 / steepness));
        return
        [
            .. from each in reached.Index()
               let limit = each.Item
               let back = limit.IsEquality ? shares[reached.Length + Array.IndexOf(equalities, limit)] : 0
               let price = (shares[each.Index] - back) * steepness
               let error = slopeErrors.Select(error => Math.Abs(Vectors.Dot(error, limit.Excess.Gradient))).DefaultIfEmpty().Max()
               where limit.IsEquality || price > (limit.Axis is null ? 0 : error)
               select limit with { Price = price },
        ];

        Limit OfPlane(Cut cut) => new(new Quadratic(cut.Excess(best), cut.Normal, new double[best.Length * best.Length]));

        Limit OfFormula(Expression formula)
        {
            Quadratic excess = inputs.Expand(formula, Constants.KinkRounding);
            return new(Scaled(excess, Vectors.Length(excess.Gradient)), formula, Vectors.Length(excess.Gradient));
        }
    }

    /// <summary>Its excess by other models.</summary>
    public Quadratic In(ModelInputs inputs) =>
        Formula is { Statistics: [_, ..] } ? Scaled(inputs.Expand(Formula, Constants.KinkRounding), Slope) : Excess;

    private static Quadratic Scaled(Quadratic excess, double slope) =>
        new(excess.Value / slope, excess.Gradient.Times(1 / slope), excess.Hessian.Times(1 / slope));
}
