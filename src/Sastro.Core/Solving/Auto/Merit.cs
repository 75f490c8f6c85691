using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>What breaking one random constraint costs the search.</summary>
/// <param name="Weight">For each unit of excess. Once it is above the constraint's price, the least point meets the
/// constraint.</param>
/// <param name="Form">Which of its <see cref="Forms"/> is used.</param>
/// <param name="Nearness">From 0 to 1: how much the constraint matters in the present region.</param>
/// <param name="Margin">By how much it must be more than met.</param>
internal sealed record Penalty(double Weight, int Form, double Nearness = 1, double Margin = 0);

/// <summary>Random constraints as an exact penalty on the aim, and the rule that sets its weights.</summary>
internal static class Merit
{
    public static (Expression Objective, Expression Lagrangian) Write(SearchContext context)
    {
        return (Sum(isKinked: true), Sum(isKinked: false));

        Expression Sum(bool isKinked)
        {
            ExpressionBuilder builder = new();
            int sum = builder.Include(context.Aim, builder.Variable);
            foreach ((int j, Penalty penalty) in context.Penalties.Index())
            {
                int excess = builder.Include(context.ExcessOf(j), builder.Variable);
                excess = builder.Apply(Operation.Add, excess, builder.Constant(penalty.Margin));
                excess = isKinked ? builder.Apply(Operation.Max, excess, builder.Constant(0)) : excess;
                int weight = builder.Constant(penalty.Weight * (isKinked ? 1 : penalty.Nearness / Constants.PenaltyLead));
                sum = builder.Apply(Operation.Add, sum, builder.Apply(Operation.Multiply, weight, excess));
            }

            return builder.Build(sum);
        }
    }

    /// <summary>
    /// Before any slope is known, the sizes of the aim and of the constraints' sides are all there is to go by.
    /// </summary>
    public static Penalty[] First(SearchContext context, Observation start) =>
        [.. context.Random.Select((_, j) => First(context, start, j, context.Sampler.Forms.Choose(j, start, 0)))];

    /// <summary>A new level may show that a constraint's form does not suit it.</summary>
    public static Penalty[] Reformed(SearchContext context, Observation centre) =>
    [
        .. context.Penalties.Select((penalty, j) =>
            context.Sampler.Forms.Choose(j, centre, penalty.Form) is var form && form != penalty.Form
            ? First(context, centre, j, form)
            : penalty),
    ];

    /// <summary>
    /// Makes each weight a few times the ratio of the aim's slope to the constraint's, and raises them all while that brings
    /// the model's step much nearer to meeting the constraints: the steering rule of Byrd, Nocedal and Waltz.
    /// </summary>
    public static Penalty[] Steer(SearchContext context, ModelInputs inputs, Func<Expression, double[]> solve)
    {
        double gain = Slope(inputs.Expand(context.Aim, Constants.KinkRounding));
        Quadratic[] excesses = [.. context.Random.Select((_, j) => inputs.Expand(context.ExcessOf(j), Constants.KinkRounding))];
        Penalty[] penalties = [.. context.Penalties.Zip(excesses, (old, excess) =>
        {
            (double slope, double room) = (Slope(excess), -excess.Value - old.Margin);
            double wanted = Constants.PenaltyLead * gain / slope;
            return old with
            {
                Weight = wanted is not (> 0 and < 1e300)
                    || (wanted <= old.Weight && wanted > old.Weight / Constants.PenaltyGrowth) ? old.Weight
                    : Math.Clamp(wanted, Constants.PenaltyDecay * old.Weight, Constants.PenaltyGrowth * old.Weight),
                Nearness = room <= slope || !(slope > 0) ? 1
                    : Portable.Pow(0.5, Math.Min(10, Math.Ceiling(Portable.Log2(room / slope)))),
            };
        })];
        double breach = Breach(penalties);
        for (int raise = 0; raise < Constants.MostRaises && breach > Constants.NegligibleBreach; raise++)
        {
            Penalty[] raised =
                [.. penalties.Select(each => each with { Weight = Math.Min(1e300, Constants.PenaltyGrowth * each.Weight) })];
            double less = Breach(raised);
            if (!(less < breach - Math.Min(Constants.SteeringGain, breach / 2)))
            {
                break;
            }

            (penalties, breach) = (raised, less);
        }

        return penalties;

        // In radii.
        double Breach(Penalty[] tried)
        {
            if (excesses.Zip(tried).All(each => each.First.Value + each.Second.Margin < -2 * each.First.Variation))
            {
                return 0;
            }

            double[] u = solve(context.With(tried).Objective);
            (double[] variables, double[] statistics) = (inputs.VariablesAt(u), inputs.StatisticsAt(u));
            return excesses.Select((excess, j) => excess.Variation > 0
                ? Math.Max(0, context.ExcessOf(j).Evaluate(variables, statistics) + tried[j].Margin) / excess.Variation
                : 0).Sum();
        }
    }

    private static Penalty First(SearchContext context, Observation point, int j, int form)
    {
        (Constraint constraint, Expression excess) = (context.Random[j], context.Sampler.Forms.Of(j, form));
        double size = excess == constraint.Excess
            ? Math.Abs(point.Of(constraint.Left)) + Math.Abs(point.Of(constraint.Right))
            : Math.Abs(point.Of(excess)) + Math.Abs(point.Values[excess.Statistics[0]]);
        return new(Constants.PenaltyLead * OrOne(Math.Abs(point.Of(context.Aim))) / OrOne(size), form);
    }

    /// <summary>Curvature counts for less, since noise inflates it most.</summary>
    private static double Slope(Quadratic model) =>
        Math.Max(Vectors.Length(model.Gradient), model.Variation / Constants.PenaltyGrowth);

    private static double OrOne(double size) => size is > 0 and < double.PositiveInfinity ? size : 1;
}
