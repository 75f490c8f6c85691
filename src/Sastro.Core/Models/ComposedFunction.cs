using Sastro.Core.Aims;

namespace Sastro.Core.Models;

/// <summary>
/// A user's formula of the models of its statistics. Its derivatives are exact, so on a sum of squares the step is
/// Gauss–Newton's or better, and a ratio or an outer max is modelled as what it is.
/// </summary>
internal sealed class ComposedFunction
{
    private readonly Term[] terms;

    /// <summary>By term, how much the argument of a kink changes over a unit step.</summary>
    private readonly double[] kinkWidths;

    public ComposedFunction(Expression formula, ModelInputs inputs)
    {
        (terms, kinkWidths) = (formula.Terms, new double[formula.Terms.Length]);
        HasKinks = terms.Any(IsKink);
        double[]?[] slopes = HasKinks ? Slopes(inputs, Forward(inputs.Centre, ValuesOf(inputs), 0)) : [];
        foreach ((int i, Term term) in terms.Index().Where(each => IsKink(each.Item)))
        {
            kinkWidths[i] =
                Vectors.Length(slopes[term.First]) + (term.Operation == Operation.Abs ? 0 : Vectors.Length(slopes[term.Second]));
        }
    }

    public bool HasKinks { get; }

    /// <summary>How the formula changes with each statistic.</summary>
    public static double[] Sensitivities(Expression formula, double[] variables, double[] statistics) =>
        SlopesBy(Operation.Statistic, formula, variables, statistics);

    /// <summary>How a formula without statistics changes with each variable.</summary>
    public static double[] Gradient(Expression formula, double[] variables) =>
        SlopesBy(Operation.Variable, formula, variables, []);

    /// <summary>Kinks are rounded off over the share <paramref name="rounding"/> of a unit step.</summary>
    public double Value(double[] variables, double[] statistics, double rounding) =>
        Forward(variables, statistics, rounding)[^1].Value;

    /// <summary>Its Taylor expansion at the inputs' origin.</summary>
    public Quadratic Expand(ModelInputs inputs, double rounding)
    {
        Derivatives[] local = Forward(inputs.Centre, ValuesOf(inputs), rounding);
        (double[]?[] slopes, double[] adjoints) = (Slopes(inputs, local), Backward(local));
        double[] hessian = new double[inputs.Dimensions * inputs.Dimensions];
        for (int i = 0; i < terms.Length; i++)
        {
            (Term term, double adjoint) = (terms[i], adjoints[i]);
            if (term.Operation == Operation.Statistic)
            {
                Vectors.Add(hessian, adjoint, inputs.Statistics[term.First].Hessian);
            }
            else if (term.Operation.Operands() is 1 or 2)
            {
                (double[]? x, double[]? y) = (slopes[term.First], slopes[term.Second]);
                AddOuter(adjoint * local[i].XX, x, x);
                AddOuter(adjoint * local[i].XY, x, y);
                AddOuter(adjoint * local[i].XY, y, x);
                AddOuter(adjoint * local[i].YY, y, y);
            }
        }

        return new(local[^1].Value, slopes[^1] ?? new double[inputs.Dimensions], hessian);

        void AddOuter(double factor, double[]? a, double[]? b)
        {
            if (a is not null && b is not null)
            {
                Matrices.AddOuter(hessian, Finite(factor), a, b);
            }
        }
    }

    private ComposedFunction(Term[] terms) => (this.terms, kinkWidths) = (terms, new double[terms.Length]);

    private static double[] SlopesBy(Operation leaf, Expression formula, double[] variables, double[] statistics)
    {
        ComposedFunction function = new(formula.Terms);
        double[] adjoints = function.Backward(function.Forward(variables, statistics, 0));
        double[] slopes = new double[leaf == Operation.Variable ? variables.Length : statistics.Length];
        foreach ((Term term, double adjoint) in formula.Terms.Zip(adjoints).Where(each => each.First.Operation == leaf))
        {
            slopes[term.First] += adjoint;
        }

        return slopes;
    }

    private static bool IsKink(Term term) => term.Operation is Operation.Abs or Operation.Min or Operation.Max;

    private static double[] ValuesOf(ModelInputs inputs) => [.. inputs.Statistics.Select(model => model.Value)];

    /// <summary>A slope that does not exist, as that of a root at zero, is left out.</summary>
    private static double Finite(double value) => double.IsFinite(value) ? value : 0;

    /// <summary>Each operand of a term, with the term's slope by it.</summary>
    private static (int Operand, double Slope) Link(Term term, Derivatives[] local, int index, int which) =>
        term.Operation == Operation.Select ? (local[term.First].Value == 0 ? term.Third : term.Second, which == 0 ? 1 : 0)
        : which == 0 ? (term.First, Finite(local[index].X))
        : (term.Second, Finite(local[index].Y));

    private Derivatives[] Forward(double[] variables, double[] statistics, double rounding)
    {
        var local = new Derivatives[terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            Term term = terms[i];
            local[i] = term.Operation switch
            {
                Operation.Constant => new(term.Value),
                Operation.Variable => new(variables[term.First]),
                Operation.Statistic => new(statistics[term.First]),
                Operation.Select =>
                    new(term.Operation.Apply(local[term.First].Value, local[term.Second].Value, local[term.Third].Value)),
                _ => Derivatives.Of(term.Operation, local[term.First].Value, local[term.Second].Value, rounding * kinkWidths[i]),
            };
        }

        return local;
    }

    private double[] Backward(Derivatives[] local)
    {
        double[] adjoints = Vectors.Unit(terms.Length, terms.Length - 1);
        for (int i = terms.Length - 1; i >= 0; i--)
        {
            for (int which = 0; which < Math.Min(2, terms[i].Operation.Operands()); which++)
            {
                (int operand, double slope) = Link(terms[i], local, i, which);
                adjoints[operand] += adjoints[i] * slope;
            }
        }

        return adjoints;
    }

    /// <summary>By term, its gradient; null for one that is constant.</summary>
    private double[]?[] Slopes(ModelInputs inputs, Derivatives[] local)
    {
        double[]?[] slopes = new double[]?[terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            Term term = terms[i];
            slopes[i] = term.Operation == Operation.Variable ? inputs.Slopes[term.First]
                : term.Operation == Operation.Statistic ? inputs.Statistics[term.First].Gradient
                : null;
            for (int which = 0; which < Math.Min(2, term.Operation.Operands()); which++)
            {
                if (Link(term, local, i, which) is (int operand, double slope) && slopes[operand] is { } inner)
                {
                    Vectors.Add(slopes[i] ??= new double[inputs.Dimensions], slope, inner);
                }
            }
        }

        return slopes;
    }
}
