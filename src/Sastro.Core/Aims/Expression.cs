using System.Text.Json.Serialization;

namespace Sastro.Core.Aims;

/// <summary>One step of an <see cref="Expression"/>.</summary>
/// <param name="Operation">What it does.</param>
/// <param name="First">The earlier term that is its first operand, or the number of a variable or a statistic.</param>
/// <param name="Second">Its second operand.</param>
/// <param name="Third">Its third operand.</param>
/// <param name="Value">A constant's value.</param>
internal readonly record struct Term(Operation Operation, int First = 0, int Second = 0, int Third = 0, double Value = 0);

/// <summary>
/// What stands outside the statistics of a user's formula, as straight-line code whose last term is the result. It costs no
/// call, and it is stored with the run, so a solver needs no run file.
/// </summary>
[JsonConverter(typeof(ExpressionConverter))]
internal sealed class Expression(Term[] terms)
{
    public static Expression FirstStatistic { get; } = new([new(Operation.Statistic)]);

    public Term[] Terms => terms;

    /// <summary>The statistics that it mentions.</summary>
    public int[] Statistics { get; } =
        [.. terms.Where(term => term.Operation == Operation.Statistic).Select(term => term.First).Distinct()];

    /// <summary>Whether it is a constant plus multiples of variables and statistics.</summary>
    public bool IsLinear()
    {
        int[] degrees = new int[terms.Length];
        foreach ((int i, Term term) in terms.Index())
        {
            int Degree(int operand, int place) => term.Operation.Operands() > operand ? degrees[place] : 0;
            (int first, int second, int third) = (Degree(0, term.First), Degree(1, term.Second), Degree(2, term.Third));
            degrees[i] = term.Operation switch
            {
                Operation.Variable or Operation.Statistic => 1,
                Operation.Add or Operation.Subtract or Operation.Negate => Math.Max(first, second),
                Operation.Multiply => Math.Min(2, first + second),
                Operation.Divide when second == 0 => first,
                _ => first + second + third == 0 ? 0 : 2,
            };
        }

        return degrees[^1] < 2;
    }

    public double Evaluate(ReadOnlySpan<double> variables, ReadOnlySpan<double> statistics)
    {
        Span<double> values = terms.Length <= 1024 ? stackalloc double[terms.Length] : new double[terms.Length];
        EvaluateTerms(variables, statistics, values);
        return values[^1];
    }

    /// <summary>Writes the value of every term.</summary>
    public void EvaluateTerms(ReadOnlySpan<double> variables, ReadOnlySpan<double> statistics, Span<double> values)
    {
        for (int i = 0; i < terms.Length; i++)
        {
            Term term = terms[i];
            values[i] = term.Operation switch
            {
                Operation.Constant => term.Value,
                Operation.Variable => variables[term.First],
                Operation.Statistic => statistics[term.First],
                _ => term.Operation.Apply(values[term.First], values[term.Second], values[term.Third]),
            };
        }
    }

    /// <summary>This expression, with each variable replaced by the term that <paramref name="replace"/> builds.</summary>
    public Expression WithVariables(Func<ExpressionBuilder, int, int> replace)
    {
        ExpressionBuilder builder = new();
        return builder.Build(builder.Include(this, variable => replace(builder, variable)));
    }
}
