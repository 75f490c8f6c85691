using Sastro.Core.Solving;

namespace Sastro.Reports.Studies;

/// <summary>One variable over the answers of several seeds: their median, their least and their greatest.</summary>
internal sealed record Spread(double Median, double Low, double High);

/// <summary>Whether the seeds of one solver end at the same solution.</summary>
/// <param name="Answers">The runs that gave an allowed answer.</param>
/// <param name="Agreeing">The most of those that lie close to one of them, in every variable.</param>
/// <param name="Differing">The variables in which the others are not close to that one.</param>
/// <param name="Solution">By variable.</param>
internal sealed record Agreement(
    int Answers, int Agreeing, IReadOnlyList<string> Differing, IReadOnlyDictionary<string, Spread> Solution)
{
    /// <summary>In scales. With both bounds that is a fortieth of the range.</summary>
    public const double Closeness = 0.25;

    /// <summary>Null with one answer, which has none to agree with.</summary>
    public bool? Agree => Answers < 2 ? null : Agreeing == Answers;

    /// <summary>Null without an answer.</summary>
    public static Agreement? Of(IReadOnlyList<Variable> variables, IReadOnlyList<StudyRun> answers)
    {
        Variable[] free = [.. variables.Where(variable => !variable.IsFixed)];
        if (answers.Count == 0 || free.Length == 0)
        {
            return null;
        }

        // A tenth of bounds that only stand for "no bound" would make any two answers close.
        Space space = new([.. free.Select(each => SearchBox.HasLooseBounds(each) ? each with { Min = null, Max = null } : each)]);
        double[] reaches = [.. space.Coordinates.Select(coordinate => Closeness * SearchBox.ScaleOf(coordinate))];
        double[][] points = [.. answers.Select(run => space.ToCoordinates([.. free.Select(each => run.Solution[each.Name])]))];
        int[] axes = [.. Enumerable.Range(0, free.Length)];

        // The centre is an answer and not their median, which may lie between two optima and near neither.
        (double[] centre, int agreeing) = points
            .Select(one => (one, Count: points.Count(other => Array.TrueForAll(axes, axis => IsClose(one, other, axis)))))
            .MaxBy(each => each.Count);
        return new(
            answers.Count,
            agreeing,
            [.. axes.Where(axis => points.Any(other => !IsClose(centre, other, axis))).Select(axis => free[axis].Name)],
            new OrderedDictionary<string, Spread>(free.Select(each => KeyValuePair.Create(each.Name, SpreadOf(each.Name)))));

        bool IsClose(double[] one, double[] other, int axis) => Math.Abs(one[axis] - other[axis]) <= reaches[axis];

        // The lower of two middle values, so that a discrete variable's median is on its grid.
        Spread SpreadOf(string name)
        {
            double[] sorted = [.. answers.Select(run => run.Solution[name]).Order()];
            return new(sorted[(sorted.Length - 1) / 2], sorted[0], sorted[^1]);
        }
    }
}
