using Sastro.Core.Solving;
using static System.FormattableString;

namespace Sastro.Core.Results;

/// <summary>
/// Whether the solution meets its constraints, by the validation if there was one, and by the search's own samples.
/// </summary>
internal static class Feasibility
{
    /// <summary>Begins the warning that must be read before the answer.</summary>
    public const string Opening = "No point was found that meets the constraints";

    /// <summary>Begins that warning where no search was made.</summary>
    public const string OpeningOfEstimate = "This point does not meet the constraints";

    public static ConstraintResult[] Of(SearchPlan plan, SolverState state) => [.. plan.Aim.Constraints.Select((constraint, i) =>
    {
        ConstraintEstimate? searched = state.Standing?.Constraints[i];
        ConstraintEstimate? measured = Validated(state, i) ?? searched;
        double known = constraint.IsRandom ? 0 : constraint.Left.Evaluate(state.Incumbent, []);
        Estimate? left =
            constraint.IsRandom ? measured?.Left.WithInterval() : double.IsFinite(known) ? new(known, known, known, 0, 0) : null;
        return new ConstraintResult
        {
            Formula = constraint.Text,
            Value = left?.Mean,
            Low = left?.Low,
            High = left?.High,
            Holds = !constraint.IsRandom ? constraint.Breach(state.Incumbent) == 0 : Holds(plan, state, measured),
            Price = searched?.Easing?.Price,
            LeastEasing = searched?.Easing?.Least,
        };
    })];

    /// <summary>
    /// Null while nothing is known of the random constraints. An estimate alone has no margin from a search to go by, so it is
    /// also null if one is too close to tell.
    /// </summary>
    public static bool? IsFeasible(SearchPlan plan, SolverState state) =>
        Broken(plan, state).Any() ? false
        : Of(plan, state).Any(each => each.Holds is null && (each.Value is null || plan.EstimateOnly)) ? null
        : true;

    /// <summary>Null unless the solution is no answer.</summary>
    public static string? Failure(SearchPlan plan, SolverState state)
    {
        ConstraintResult[] results = Of(plan, state);
        string[] broken = [.. Broken(plan, state).Select(i => results[i].Value is { } left
            ? Invariant($"{results[i].Formula} has {left:G6} on its left")
                + (results[i].Holds is null ? ", which is too close to tell, and the search's own samples break it" : "")
            : $"{results[i].Formula} has no value")];
        return broken.Length == 0 ? null
            : plan.EstimateOnly ? $"{OpeningOfEstimate}: {string.Join("; ", broken)}."
            : $"{Opening}{(state.Phase == SolverPhase.Done ? "" : " so far")}. The point shown is the nearest, and is no answer: "
                + $"{string.Join("; ", broken)}. Ease a limit or a bound, or try another start or a larger budget.";
    }

    /// <summary>Null unless the solution seems to meet its constraints, but not as surely as was asked for.</summary>
    public static string? Doubt(SearchPlan plan, SolverState state) =>
        state is { Phase: SolverPhase.Done, Standing.IsAssured: false } && IsFeasible(plan, state) == true
        && Of(plan, state).Where(each => each.Holds is null).Select(each => each.Formula).ToArray() is [_, ..] close
            ? Invariant($"The samples could not show with confidence {plan.Aim.Confidence} that the solution meets ")
                + $"{string.Join(" and ", close)}. A larger budget helps, unless the limit is all but out of reach."
            : null;

    /// <summary>Null unless the run ended before it knew anything of a random constraint.</summary>
    public static string? Unmeasured(SearchPlan plan, SolverState state) =>
        state.Phase == SolverPhase.Done && Of(plan, state).Where(each => each.Value is null).ToArray() is [var first, ..]
            ? $"The point may break {first.Formula}, which could not be measured there. Give a larger budget, with validation."
            : null;

    private static ConstraintEstimate? Validated(SolverState state, int constraint) =>
        state is { Phase: SolverPhase.Done, Final: not null } ? state.Findings?.Constraints.ElementAtOrDefault(constraint) : null;

    private static bool? Holds(SearchPlan plan, SolverState state, ConstraintEstimate? measured) =>
        measured?.Excess.WithInterval() is not { } excess
        || (excess.Calls < 2 && !state.SeemsNoiseless && !plan.IsDeterministic()) ? null
        : excess.High <= 0 ? true
        : excess.Low > 0 ? false
        : null;

    /// <summary>
    /// Those that the validation refutes, or that the search could not reach and the validation does not clear.
    /// </summary>
    public static IEnumerable<int> Broken(SearchPlan plan, SolverState state) =>
        from each in plan.Aim.Constraints.Index()
        let verdict = Holds(plan, state, Validated(state, each.Index))
        let searched = state.Standing is { IsAssured: false } standing ? standing.Constraints[each.Index] : null
        where !each.Item.IsRandom ? each.Item.Breach(state.Incumbent) > 0
            : verdict == false || (verdict is null && searched?.Excess.Mean > 0)
        select each.Index;
}
