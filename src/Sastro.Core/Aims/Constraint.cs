using System.Text.Json.Serialization;

namespace Sastro.Core.Aims;

internal enum Relation
{
    AtMost,
    AtLeast,
    Equal,
}

/// <summary>
/// A limit on the answer. One without statistics is <i>known</i>: it costs no call, and holds in every call. One with
/// statistics is <i>random</i>: the answer meets it with a stated confidence.
/// </summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Left">Its left side, which the result reports.</param>
/// <param name="Relation">Only a known one may be an equality.</param>
/// <param name="Right">Its right side.</param>
/// <param name="Quantile">
/// For a limit on prob(a &gt; b), the number of a quantile of a − b that is at most zero exactly when the limit is met. It has a
/// slope where the probability is flat at 0 or 1.
/// </param>
internal sealed record Constraint(string Text, Expression Left, Relation Relation, Expression Right, int? Quantile = null)
{
    /// <summary>Rounding may miss by this share of the constraint's largest term.</summary>
    private const double EqualityTolerance = 1e-12;
    private const double InequalityTolerance = 1e-15;

    /// <summary>By how much it is broken; at most zero if it is met. For an equality, the left side less the right.</summary>
    [JsonIgnore]
    public Expression Excess { get; } = Relation == Relation.AtLeast ? Difference(Right, Left) : Difference(Left, Right);

    [JsonIgnore]
    public bool IsRandom => Excess.Statistics.Length > 0;

    /// <summary>For a known one: by how much it is broken, beyond rounding. Infinite where it has no value.</summary>
    public double Breach(double[] point)
    {
        double excess = Excess.Evaluate(point, []);
        excess = Relation == Relation.Equal ? Math.Abs(excess) : excess;
        return excess <= 0 ? 0 : !double.IsFinite(excess) ? double.PositiveInfinity : excess <= Tolerance(point) ? 0 : excess;
    }

    public double Tolerance(double[] point)
    {
        double[] values = new double[Excess.Terms.Length];
        Excess.EvaluateTerms(point, [], values);

        // The constants that scale a sum, as in 1e6*x <= 1, say nothing of its rounding.
        double size = Excess.Terms.Where(term => term.Operation is Operation.Add or Operation.Subtract)
            .Max(term => Math.Abs(values[term.First]) + Math.Abs(values[term.Second]));
        return (Relation == Relation.Equal ? EqualityTolerance : InequalityTolerance) * size;
    }

    public Constraint WithVariables(Func<ExpressionBuilder, int, int> replace) =>
        new(Text, Left.WithVariables(replace), Relation, Right.WithVariables(replace), Quantile);

    private static Expression Difference(Expression first, Expression second)
    {
        ExpressionBuilder builder = new();
        return builder.Build(
            builder.Apply(
                Operation.Subtract, builder.Include(first, builder.Variable), builder.Include(second, builder.Variable)));
    }
}
