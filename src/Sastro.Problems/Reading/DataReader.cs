using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Sastro.Core;
using Sastro.Modeling.Data;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>data</c>, and of its file the columns that the run uses.</summary>
internal sealed class DataReader
{
    private const string Example = """the path of a CSV file, as in {"file": "rows.csv"}""";

    // A client, a run grain and the slots of a silo all read a run file, and a study has many runs. They share one table.
    private static readonly ConditionalWeakTable<DataFile, ConcurrentDictionary<string, Lazy<DataTable>>> Tables = [];

    private readonly Node data;
    private readonly DataFile file;
    private readonly CsvSource csv;
    private readonly bool skipsMissing;
    private readonly string[]? listed;
    private readonly string? orderBy;

    private DataReader(Node data, DataFile file)
    {
        (this.data, this.file, csv) = (data, file, new(data, file));
        skipsMissing = data.Find("missing")?.AsChoice("treatment", ["error", "skip"], choice => choice) == "skip";
        listed = data.Find("columns")?.AsList().Select(csv.ColumnName).ToArray();
        orderBy = data.Find("orderBy") is { } order ? csv.ColumnName(order) : null;
    }

    public string HeaderNote => csv.HeaderNote;

    public static IReadOnlyList<string> Keys { get; } =
        ["file", "columns", "missing", "orderBy", "census", "separator", "decimal", "headerLine", "dash", "unitsRow"];

    /// <summary>The value of <c>data.file</c>, if the run file has data.</summary>
    public static Node? FileOf(Node root) => root.Find("data") is { } data
        ? (data.Kind == JsonTokenType.String ? throw data.Expected("""an object such as {"file": "rows.csv"}""") : data)
            .AsObject(Keys).Require("file", Example)
        : null;

    /// <summary>Null if the run file has no data.</summary>
    public static DataReader? Open(Node root, RunSource source) => FileOf(root) is { } name
        ? new(root.Find("data")!, source.Data.Value ?? throw name.Error("the data set did not come with the run file."))
        : null;

    /// <summary>The columns whose names nothing else in the run file may have.</summary>
    public IEnumerable<string> ReservedNames => listed?.Append(orderBy).OfType<string>() ?? csv.Names;

    /// <summary>The columns that formulas may name. A name that is taken is refused, unless a list rules it out.</summary>
    public string[] Offer(NameReader names)
    {
        foreach (string name in ReservedNames)
        {
            if (names.Find(name) is { } other)
            {
                throw other.Error($"{UserText.Quote(name)} is also a column of {UserText.Brief(csv.FileName)}. "
                    + "Choose another name here, or list the columns in use, without this one, in \"columns\".");
            }
        }

        return [.. csv.Names.Where(name => names.Find(name) is null)];
    }

    /// <summary>The columns in use, from a reading of the run file in which all were on offer.</summary>
    public string[] InUse(InputModel draft, Simulator simulator, IEnumerable<Operand> ofAim)
    {
        HashSet<Operand> named =
            [.. draft.All.SelectMany(quantity => quantity.Uses), .. simulator.ReadsAll ? [] : simulator.Uses, .. ofAim];
        HashSet<string> chosen = [.. listed ?? (simulator.ReadsAll ? NumericColumns() : [])];
        string[] used =
        [
            .. draft.Data!.Columns
                .Where(column => named.Contains(column.Place) || chosen.Contains(column.Name) || column.Name == orderBy)
                .Select(column => column.Name),
        ];
        if (used.FirstOrDefault(name => csv.Layout.Names.Count(other => other == name) > 1) is { } twice)
        {
            throw csv.Text.Error(csv.Layout.Header.Line, $"two columns are named {UserText.Quote(twice)}. Rename one.");
        }

        return used.Length <= Limits.Inputs ? used : throw data.Error(
            $"{UserText.Count(used.Length)} columns in use are more than the limit of {UserText.Count(Limits.Inputs)}.");
    }

    public DataSet Load(InputModel model, Simulator simulator)
    {
        // By name, so that the order of the file's columns cannot change a result.
        Quantity[] columns = [.. model.Data!.Columns.OrderBy(column => column.Name, StringComparer.Ordinal)];
        int[] places = [.. columns.Select(column => Array.IndexOf(csv.Layout.Names, column.Name))];
        int? sortColumn = orderBy is null ? null : Array.FindIndex(columns, column => column.Name == orderBy);
        bool takesCensus = TakesCensus(model, simulator);
        string key = string.Join(
                ' ', csv.FileName, csv.Layout.Separator, csv.Layout.Header.Line, csv.DecimalMark, skipsMissing, sortColumn)
            + $" {csv.Layout.Header.LastLine} {csv.Dash} {string.Join(',', places)}";
        DataTable table = Tables.GetOrCreateValue(file)
            .GetOrAdd(key, _ => new(() =>
                CsvNumbers.Read(csv.Text, csv.Layout, places, skipsMissing, csv.DecimalMark, csv.Dash).SortedBy(sortColumn)))
            .Value;
        return new(columns, table)
        {
            File = file,
            CensusRows = takesCensus ? table.Rows : 0,
            Description = [.. Describe(model.Data.Columns, table, takesCensus)],
            Warnings = [.. Warnings(table, simulator)],
        };
    }

    private bool TakesCensus(InputModel model, Simulator simulator) => data.Find("census") switch
    {
        null => model.Random.Count == 0 && !simulator.RunsUsersCode,
        var census when !census.AsBoolean() => false,
        var census => model.Random.Count == 0 ? true : throw census.Error(
            "a census is exact only if the rows are all the randomness, and this file has \"inputs\" too. Remove this key."),
    };

    private IEnumerable<string> NumericColumns() =>
        csv.Layout.Names.Where((name, column) => name.Length > 0 && csv.Layout.LooksNumeric(column));

    private IEnumerable<string> Describe(IEnumerable<Quantity> columns, DataTable table, bool takesCensus)
    {
        yield return $"{UserText.Count(table.Rows)} rows of {UserText.Brief(csv.FileName)}, below its header on line "
            + $"{UserText.Number(csv.Layout.Header.Line)}: "
            + UserText.List(columns.Select(column => UserText.Brief(column.Name)));
        yield return $"ordered by {(orderBy is null ? "their first principal component" : UserText.Brief(orderBy))}"
            + (takesCensus ? "; a sample that reaches all rows is exact" : "");
    }

    private IEnumerable<string> Warnings(DataTable table, Simulator simulator)
    {
        string shown = UserText.Brief(csv.FileName);
        if (table.SkippedRows > 0)
        {
            yield return $"{shown}: skipped {UserText.Count(table.SkippedRows)} of "
                + $"{UserText.Count(table.Rows + table.SkippedRows)} rows for a missing value.";
        }

        foreach (string warning in table.Warnings)
        {
            yield return warning;
        }

        if (table.Columns == 0)
        {
            yield return $"{shown}: no column is in use, so the rows have no effect.";
        }
        else if (simulator.ReadsAll && listed is null && csv.Names.Except(NumericColumns()).ToArray() is [_, ..] others)
        {
            yield return $"{shown}: the simulator is not given the column(s) {UserText.List(others.Select(UserText.Quote))}, "
                + "which hold text. List the columns that it needs in \"columns\".";
        }
    }
}
