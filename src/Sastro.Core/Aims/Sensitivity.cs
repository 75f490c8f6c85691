namespace Sastro.Core.Aims;

/// <summary>
/// What moving one statistic does to a formula. Only the addends that hold the statistic are worked out again, or the misses
/// of a fit to n observations would cost n evaluations of n terms each.
/// </summary>
internal sealed class Sensitivity
{
    private readonly Term[] terms;
    private readonly double[] values;
    private readonly List<int>[] users;

    /// <summary>Whether a term is one of the additions that only lead to the result.</summary>
    private readonly bool[] isOuterSum;
    private readonly Dictionary<int, int> places = [];

    public Sensitivity(Expression formula, ReadOnlySpan<double> variables, ReadOnlySpan<double> statistics)
    {
        (terms, values) = (formula.Terms, new double[formula.Terms.Length]);
        formula.EvaluateTerms(variables, statistics, values);
        users = [.. terms.Select(_ => new List<int>())];
        isOuterSum = new bool[terms.Length];
        for (int i = terms.Length - 1; i >= 0; i--)
        {
            Term term = terms[i];
            bool isResult = i == terms.Length - 1;
            isOuterSum[i] = term.Operation == Operation.Add && (isResult || (users[i] is [int only] && isOuterSum[only]));
            foreach (int operand in ((int[])[term.First, term.Second, term.Third]).Take(term.Operation.Operands()))
            {
                users[operand].Add(i);
            }

            if (term.Operation == Operation.Statistic)
            {
                places[term.First] = i;
            }
        }
    }

    /// <summary>The formula with the statistic shifted, less the formula as it stands.</summary>
    public double Change(int statistic, double shift)
    {
        Dictionary<int, double> moved = [];
        SortedSet<int> open = [places[statistic]];
        double change = 0;
        while (open.Count > 0)
        {
            int i = open.Min;
            open.Remove(i);
            Term term = terms[i];
            moved[i] = term.Operation == Operation.Statistic
                ? values[i] + shift
                : term.Operation.Apply(At(term.First), At(term.Second), At(term.Third));
            int addends = i == terms.Length - 1 ? 1 : users[i].Count(user => isOuterSum[user]);
            change += addends > 0 ? addends * (moved[i] - values[i]) : 0;
            open.UnionWith(users[i].Where(user => !isOuterSum[user]));
        }

        return change;

        double At(int place) => moved.GetValueOrDefault(place, values[place]);
    }
}
