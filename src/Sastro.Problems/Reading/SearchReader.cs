using Sastro.Core.Solving;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>parallel</c> and <c>search</c>. A value that an option replaces is still checked.</summary>
internal static class SearchReader
{
    public static SearchPlan Apply(Node root, RunOverrides overrides, SearchPlan plan)
    {
        long? written = root.Find("parallel")?.AsWhole(1, Limits.Parallel);
        SearchKind? chosen = root.Find("search")?.AsChoice<SearchKind>("search");
        (long? slots, SearchKind search) = (overrides.Parallel ?? written, overrides.Search ?? chosen ?? SearchKind.Local);
        BadInputException Refusal(string key, bool isOption, string text) =>
            isOption ? new($"--{key}: {text}") : root.Find(key)!.Error(text);
        if (slots is < 1 or > Limits.Parallel || slots > plan.Budget)
        {
            throw Refusal("parallel", overrides.Parallel is not null, slots > plan.Budget
                ? $"{UserText.Count(slots.Value)} slots cannot be filled from a budget of {UserText.Count(plan.Budget)} calls. "
                    + "Give a budget of ten times the slots or more, or fewer slots."
                : $"expected a whole number from 1 to {UserText.Count(Limits.Parallel)}.");
        }

        if (plan.Settings.Preset != Presets.Auto && (slots > 1 || search == SearchKind.Global))
        {
            (string key, bool isOption) =
                slots > 1 ? ("parallel", overrides.Parallel is not null) : ("search", overrides.Search is not null);
            throw Refusal(
                key, isOption, $"the preset {plan.Settings.Preset} cannot take this. Use the preset auto, which is the default.");
        }

        string[] open = [.. plan.Variables.Where(each => each.Min is null || each.Max is null || SearchBox.HasLooseBounds(each))
            .Select(each => UserText.Quote(each.Name))];
        if (search == SearchKind.Global
            && (open.Length > 0 || plan.Variables.Count(each => !each.IsFixed) > Searches.MostGlobalVariables))
        {
            throw Refusal("search", overrides.Search is not null, open.Length > 0
                ? $"a global search spreads its starts between the bounds. Give {UserText.List(open)} a min and a max "
                    + "that a good answer lies between."
                : $"a global search takes up to {UserText.Count(Searches.MostGlobalVariables)} free variables. "
                    + "Hold some fixed, or search locally.");
        }

        return plan with { Parallel = slots > 1 ? (int)slots : null, Search = search };
    }
}
