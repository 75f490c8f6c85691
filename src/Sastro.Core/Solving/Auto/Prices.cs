using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What easing each constraint would gain: its Lagrange multiplier in the last models.</summary>
internal static class Prices
{
    /// <summary>At the model's best point, which lies on the constraints that bind even where the centre does not.</summary>
    public static Easing?[] AtStep(SearchContext context, LocalModel model) => At(
        context, model.Inputs.About(model.Step), model.Cuts.Select(cut => cut with { Offset = -cut.Excess(model.Step) }),
        new double[context.Random.Length], evidence: null);

    /// <summary>By constraint, in the user's order; null for one that does not bind.</summary>
    /// <param name="context">The problem.</param>
    /// <param name="inputs">The models, about the answer.</param>
    /// <param name="cuts">The bounds and whatever else holds the answer in place.</param>
    /// <param name="rooms">By random constraint, the room within which it counts as reached.</param>
    /// <param name="evidence">Turns the price of another form into that of the constraint as it was written.</param>
    public static Easing?[] At(
        SearchContext context, ModelInputs inputs, IEnumerable<Cut> cuts, double[] rooms, Evidence? evidence)
    {
        Constraint[] all = context.Plan.Aim.Constraints;
        List<(int Constraint, double Unit, double[] Normal)> reached = [];
        foreach ((int i, Constraint constraint) in all.Index())
        {
            int j = Array.IndexOf(context.Random, constraint);
            Quadratic excess = inputs.Expand(j < 0 ? constraint.Excess : context.ExcessOf(j));
            double slope = Vectors.Length(excess.Gradient);
            double room = j >= 0 ? rooms[j] : 1e9 * constraint.Tolerance(inputs.Centre);
            double unit = j >= 0 && evidence is not null && context.ExcessOf(j) != constraint.Excess
                ? evidence.ErrorOf(context.ExcessOf(j)).Error / evidence.ErrorOf(constraint.Excess).Error / slope
                : 1 / slope;
            if (slope > 0 && excess.Value >= -room - (0.01 * slope))
            {
                // No call lies off an equality, so nothing is known of what leaving it would gain.
                bool isEquality = constraint.Relation == Relation.Equal;
                reached.AddRange(
                    Cut.Of(excess.Gradient, 0, isEquality).Sides().Select(side => (isEquality ? -1 : i, unit, side.Normal)));
            }
        }

        double[] downhill = inputs.Expand(context.Aim).Gradient.Times(-1);
        double steepness = Vectors.Length(downhill);
        double[][] normals =
            [.. reached.Select(each => each.Normal),
                .. cuts.SelectMany(cut => cut.Sides()).Where(cut => cut.Offset < 0.01).Select(cut => cut.Normal)];
        double[] shares = steepness is > 0 and < double.PositiveInfinity && reached.Count > 0
            ? NonNegativeFit.Solve(normals, downhill.Times(1 / steepness))
            : [];
        return [.. all.Select((_, i) => reached.Zip(shares).Where(each => each.First.Constraint == i && each.Second > 1e-3)
            .Select(each => each.Second * steepness * each.First.Unit).Where(double.IsFinite).Select(price => new Easing(price))
                .FirstOrDefault())];
    }
}
