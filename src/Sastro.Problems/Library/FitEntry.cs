using System.Text.Json.Nodes;
using Sastro.Problems.Library;

namespace Sastro;

/// <summary>An output whose mean should match what was observed.</summary>
public sealed record FitEntry
{
    private readonly string output;
    private readonly JsonNode? observed;

    /// <summary>An output that is one number.</summary>
    public FitEntry(string output, double observed) => (this.output, this.observed) = (output, ProblemText.Number(observed));

    /// <summary>A list, with NaN for each place at which nothing was observed.</summary>
    public FitEntry(string output, IEnumerable<double> observed) => (this.output, this.observed) =
        (output, new JsonArray([.. observed.Select(value => double.IsNaN(value) ? null : ProblemText.Number(value))]));

    /// <summary>A list that was observed in a column of a CSV file. Only the source's file and layout count.</summary>
    public FitEntry(string output, DataSource source, string column)
    {
        ArgumentNullException.ThrowIfNull(source);
        DataSource layout = source with { Columns = null, SkipMissing = false, OrderBy = null, Census = null };
        (this.output, observed) = (output, layout.ToJson());
        observed["column"] = column;
    }

    /// <summary>What each of its squared misses is multiplied by.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>A weight for each place of a list, in place of <see cref="Weight"/>.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    internal JsonObject ToJson() => new()
    {
        ["output"] = output,
        ["observed"] = observed?.DeepClone(),
        ["weight"] = Weights is null
            ? ProblemText.Number(Weight)
            : new JsonArray([.. Weights.Select(each => ProblemText.Number(each))]),
    };
}
