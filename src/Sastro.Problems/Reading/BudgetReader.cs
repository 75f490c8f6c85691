using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>budget</c>, <c>validation</c> and <c>seed</c>. A value that an option replaces is still checked.</summary>
internal static class BudgetReader
{
    private const long DefaultBudget = 10_000;
    private const long DefaultSeed = 1;
    private const long CallsPerValidationCall = 20;

    // An interval needs a variance, and a variance needs two values.
    private const long LeastValidation = 2;

    /// <summary>With a time limit and no budget, time is the only limit.</summary>
    public static long Budget(Node root, RunOverrides overrides) =>
        Whole(root, "budget", overrides.Budget, 1, Limits.Budget)
        ?? (MaxSeconds(root, overrides) is null ? DefaultBudget : Limits.Budget);

    public static long Seed(Node root, RunOverrides overrides) =>
        Whole(root, "seed", overrides.Seed, 0, long.MaxValue) ?? DefaultSeed;

    public static double? MaxSeconds(Node root, RunOverrides overrides)
    {
        double? written = root.Find("maxTime") is { } time
            ? (time.Kind == System.Text.Json.JsonTokenType.String ? Durations.Seconds(time.Text) : null)
                ?? throw time.Expected(Durations.Rule)
            : null;
        return overrides.MaxSeconds is not (null or (>= 1 and <= 1e8))
            ? throw new BadInputException($"--max-time: expected {Durations.Rule}.")
            : overrides.MaxSeconds ?? written;
    }

    /// <summary>No more is kept than a census takes, since that is exact.</summary>
    public static long Validation(Node root, long budget, long censusRows) =>
        Math.Min(Validation(root, budget), censusRows > 0 ? Math.Max(LeastValidation, censusRows) : long.MaxValue);

    private static long Validation(Node root, long budget)
    {
        if (root.Find("validation") is not { } given)
        {
            return budget / CallsPerValidationCall is >= LeastValidation and long share ? share : 0;
        }

        long calls = given.AsWhole(0, Limits.Budget);
        long written = Budget(root, new());
        if (calls >= budget && calls < written)
        {
            // A quick trial with a small --budget keeps the file's share, since it cannot keep the file's number.
            return (long)((double)calls / written * budget) is >= LeastValidation and long scaled ? scaled : 0;
        }

        return calls is > 0 and < LeastValidation ? throw given.Expected("0 for no final estimate, or at least 2 calls")
            : calls >= budget
                ? throw given.Expected($"fewer calls than the budget of {UserText.Count(budget)}, which includes them")
            : calls;
    }

    private static long? Whole(Node root, string key, long? option, long least, long most)
    {
        long? written = root.Find(key)?.AsWhole(least, most);
        return option < least || option > most
            ? throw new BadInputException(FormattableString.Invariant(
                $"--{key}: expected a whole number from {least:N0} to {most:N0}, but found {option}."))
            : option ?? written;
    }
}
