using Sastro.Core.Solving;
using Sastro.Modeling.Data;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads everything that has a name: <c>variables</c>, columns of data, <c>inputs</c> and <c>derived</c>.</summary>
internal static class ModelReader
{
    /// <param name="root">The run file.</param>
    /// <param name="data">Its data, if it has any.</param>
    /// <param name="outputs">The names of the outputs that it lists. Null if it has no simulator.</param>
    /// <param name="columns">The columns to define; by default all. Their values are not read here.</param>
    public static (Variable[] Variables, InputModel Inputs) Read(
        Node root, DataReader? data, Node[]? outputs, string[]? columns = null)
    {
        Node variableList = root.Require("variables", """a list such as [{"name": "x", "start": 1}]""");
        IReadOnlyList<Node> variableEntries = Entries(variableList, Limits.Variables, "variables");
        IReadOnlyList<Node> inputEntries = Entries(root.Find("inputs"), Limits.Inputs, "inputs");
        IReadOnlyList<Node> derivedEntries = root.Find("derived")?.AsList() ?? [];
        if (variableEntries.Count == 0)
        {
            throw variableList.Error("""the list is empty. Give at least one variable, such as {"name": "x", "start": 1}.""");
        }

        // Keys are checked first, so that a misspelt "name" is reported as misspelt and not as missing.
        var scope = new Scope
        {
            Advice = data is null ? "" : $" {data.HeaderNote}",
            Outputs = [.. outputs?.Select(NameReader.TextOf) ?? []],
            OutputAdvice = outputs is null ? "" : " An output must be listed in the simulator's \"outputs\".",
        };
        var names = new NameReader();
        Announce(variableEntries, entry => entry.AsObject(VariableReader.Keys));
        Announce(inputEntries, entry => InputReader.FamilyOf(entry));
        Announce(derivedEntries, entry => entry.AsObject("name", "formula"));
        Array.ForEach(outputs ?? [], name => names.ClaimName(name));

        Variable[] variables = [.. variableEntries.Select(entry => VariableReader.Read(entry))];
        Quantity[] chosen = [.. variables.Select(variable => Define(variable.Name, isColumn: false))];
        DataSet? rows = data is null
            ? null
            : new([.. (columns ?? data.Offer(names)).Select(name => Define(name, isColumn: true))], Table: null);
        RandomInput[] random = [.. inputEntries.Select(entry => InputReader.Read(entry, scope))];
        return (variables, new InputModel(scope, chosen, random, [.. derivedEntries.Select(entry => ReadDerived(entry, scope))])
        {
            Data = rows,
            Copula = CorrelationReader.Read(root.Find("correlation"), random),
        });

        Quantity Define(string name, bool isColumn) => new(name, scope.Define(name, isColumn));

        void Announce(IReadOnlyList<Node> entries, Action<Node> checkKeys)
        {
            foreach (Node entry in entries)
            {
                checkKeys(entry);
                scope.Announce(names.Claim(entry).Text);
            }
        }
    }

    private static IReadOnlyList<Node> Entries(Node? list, int limit, string what) => list?.AsList() switch
    {
        null => [],
        { } entries when entries.Count <= limit => entries,
        { } entries => throw list.Error(
            $"{UserText.Count(entries.Count)} {what} are more than the limit of {UserText.Count(limit)}."),
    };

    private static DerivedValue ReadDerived(Node entry, Scope scope)
    {
        Node text = entry.Require("formula", "the formula that computes this value");
        Formula formula = FormulaReader.Read(text, scope);
        string name = NameReader.NameOf(entry).Text;
        return new DerivedValue(name, scope.Define(name, formula.Result.IsColumn), formula, text.Text);
    }
}
