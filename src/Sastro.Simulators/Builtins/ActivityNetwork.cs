namespace Sastro.Simulators.Builtins;

/// <summary>
/// SimOpt's SAN-1: choose each activity's mean duration, trading the project's length against the cost of speed.
/// </summary>
internal static class ActivityNetwork
{
    /// <summary>Each arc is its two nodes' digits. Every arc leads to a higher node.</summary>
    private static readonly string[] Arcs = ["12", "13", "23", "24", "26", "36", "45", "47", "56", "58", "69", "78", "89"];

    public static string Definition => $$"""
        {
          "variables": [{{Each(arc => $$"""{"name": "mean{{arc}}", "start": 8, "min": 0.01}""")}}],
          "inputs": [{{Each(arc => $$"""{"name": "time{{arc}}", "distribution": "exponential", "mean": "mean{{arc}}"}""")}}],
          "derived": [{{string.Join(", ", Arcs.GroupBy(arc => arc[1]).OrderBy(into => into.Key).Select(LongestPathTo))}}],
          "objective": {"formula": "reach9 + {{string.Join(" + ", Arcs.Select(arc => $"1/mean{arc}"))}}"}
        }
        """;

    private static string Each(Func<string, string> entry) => string.Join(", ", Arcs.Select(entry));

    private static string LongestPathTo(IGrouping<char, string> into)
    {
        string[] paths = [.. into.Select(arc => arc[0] == '1' ? $"time{arc}" : $"reach{arc[0]} + time{arc}")];
        string longest = paths.Length == 1 ? paths[0] : $"max({string.Join(", ", paths)})";
        return $$"""{"name": "reach{{into.Key}}", "formula": "{{longest}}"}""";
    }
}
