using Sastro.Core;
using Sastro.Core.Aims;

namespace Sastro.Modeling.Formulas;

/// <summary>
/// The statistics that a problem's formulas mention, the column that each is taken of, and the outputs that those columns read.
/// What is written twice is computed once.
/// </summary>
internal sealed class StatisticTable(Scope scope, IReadOnlyList<Output> outputs)
{
    private readonly OrderedDictionary<string, Formula> columns = [];
    private readonly OrderedDictionary<Statistic, (Operand Place, string? Text)> statistics = [];
    private readonly OrderedDictionary<OutputRead, Operand> reads = [];

    public static OrderedDictionary<string, StatisticKind> Kinds { get; } =
        new(Enum.GetValues<StatisticKind>().Select(kind => KeyValuePair.Create(Words.Of(kind), kind)));

    public IReadOnlyList<Output> Outputs => outputs;

    public IReadOnlyList<Formula> Columns => columns.Values;

    public IReadOnlyDictionary<OutputRead, Operand> Reads => reads;

    public Statistic[] Statistics => [.. statistics.Select(entry => entry.Key with { Text = entry.Value.Text })];

    /// <summary>The places that the columns read.</summary>
    public IEnumerable<Operand> Uses => Columns.SelectMany(column => column.Uses);

    public int? FindOutput(string name) =>
        outputs.Index().Where(each => each.Item.Name == name).Select(each => (int?)each.Index).FirstOrDefault();

    /// <summary>The place that will hold what is read.</summary>
    public Operand Read(OutputRead read) =>
        reads.TryGetValue(read, out Operand place) ? place : reads[read] = scope.Reserve(isColumn: true);

    /// <summary>The place by which a formula refers to a statistic.</summary>
    /// <param name="kind">Which statistic.</param>
    /// <param name="level">Its p, or 0.</param>
    /// <param name="column">What it is taken of.</param>
    /// <param name="key">The same for two columns only if they are the same.</param>
    /// <param name="text">What the result calls it; null to leave it out there.</param>
    public Operand Add(StatisticKind kind, double level, Formula column, string key, string? text)
    {
        columns.TryAdd(key, column);
        Statistic statistic = new(kind, columns.IndexOf(key), level);
        statistics.TryAdd(statistic, (new(Bank.Statistic, statistics.Count), text));
        return statistics[statistic].Place;
    }

    /// <summary>Adds the mean of what is read of an output, and returns its number.</summary>
    public int AddMean(OutputRead read) => AddMean(Read(read));

    public int AddMean(Operand place)
    {
        FormulaBuilder builder = new();
        return Add(StatisticKind.Mean, 0, builder.Build(builder.Named(place)), $"\0{place}", null).Index;
    }
}
