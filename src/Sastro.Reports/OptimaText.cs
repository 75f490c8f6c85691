namespace Sastro.Reports;

/// <summary>What a global search found beside its answer, in the same words for the terminal and the page.</summary>
internal static class OptimaText
{
    /// <summary>An optimum is placed only as closely as a small sample showed.</summary>
    public const int Digits = 4;
    private const int MostVariables = 8;

    /// <summary>Null unless a global search has ended.</summary>
    public static string? Verdict(RunResult run) => run is not { Status: RunStatus.Completed, Alternatives: { } others } ? null
        : run.MissedChance switch
        {
            null when others.Count == 0 => "no other optimum was found, which does not prove that there is none",
            null => null,
            >= 0.995 => "a better optimum may well have been missed: too few searches ended at the same ones to tell. "
                + "A larger budget tries more starts",
            < 0.01 => "the chance that a better optimum was missed is under 1%",
            { } chance => $"the chance that a better optimum was missed is about {Figures.Share(chance)}"
                + (chance > 0.2 ? ". A larger budget tries more starts" : ""),
        };

    public static string Place(RunResult run, Alternative other) =>
        string.Join(", ", other.Solution.Take(MostVariables).Select(
            each => $"{each.Key} = {Figures.Setting(each.Value, run.Discrete.Contains(each.Key), Digits)}"))
        + (other.Solution.Count > MostVariables ? $", and {Figures.Count(other.Solution.Count - MostVariables)} more" : "");
}
