namespace Sastro.Core.Aims;

/// <summary>Writes an <see cref="Expression"/> term by term. Each method returns the place of its term.</summary>
internal sealed class ExpressionBuilder
{
    private readonly List<Term> terms = [];
    private readonly Dictionary<Term, int> places = [];

    public int Constant(double value) => Add(new(Operation.Constant, Value: value));

    public int Variable(int index) => Add(new(Operation.Variable, index));

    public int Statistic(int index) => Add(new(Operation.Statistic, index));

    public int Apply(Operation operation, int first, int second = 0, int third = 0) =>
        Add(new(operation, first, operation.Operands() > 1 ? second : 0, operation.Operands() > 2 ? third : 0));

    /// <summary>Copies another expression in, with the given term for each of its variables.</summary>
    public int Include(Expression other, Func<int, int> variable)
    {
        int[] moved = new int[other.Terms.Length];
        foreach ((int i, Term term) in other.Terms.Index())
        {
            moved[i] = term.Operation == Operation.Variable ? variable(term.First)
                : term.Operation.Operands() == 0 ? Add(term)
                : Apply(term.Operation, moved[term.First], moved[term.Second], moved[term.Third]);
        }

        return moved[^1];
    }

    /// <summary>A term uses only earlier ones, so those after the result are not needed.</summary>
    public Expression Build(int result) => new([.. terms[..(result + 1)]]);

    private int Add(Term term)
    {
        if (places.TryAdd(term, terms.Count))
        {
            terms.Add(term);
        }

        return places[term];
    }
}
