using System.Text.Json;
using Sastro.Core.Solving;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Simulators.Builtins;
using Sastro.Simulators.Commands;
using Sastro.Simulators.DotNet;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>objective</c>. Its form decides where the goal, the variables and the inputs come from.</summary>
internal static class SimulatorReader
{
    private const string Example = """an object such as {"formula": "x^2"} or {"builtin": "portfolio"}""";

    private const string CatalogKey = "simulator";

    private static readonly Form[] Forms =
    [
        new("formula", [], (root, data, objective, _) => ReadFormula(root, data, objective.Find("formula")!)),
        new("builtin", [], (root, _, objective, _) => ReadBuiltin(root, objective.Find("builtin")!)),
        new("command", [.. Command.Options], (root, data, objective, folder) =>
            ReadModel(root, data, inputs => new CommandSimulator(Command.Read(objective, folder), inputs))),
        new("assembly", AssemblyReader.Options, (root, data, objective, folder) =>
            ReadModel(root, data, inputs => AssemblyReader.Read(objective, folder, inputs))),
        new(CatalogKey, [], (_, _, objective, _) => throw objective.Error("an entry of a catalog cannot name another.")),
    ];

    /// <summary>Each form's own key, and the keys that may stand beside it.</summary>
    public static IEnumerable<(string Key, string[] Options)> FormKeys => Forms.Select(form => (form.Key, form.Options));

    /// <summary>The value of <c>simulator</c>, if the file's objective has that form.</summary>
    public static Node? EntryName(Node root) =>
        root.Find("objective") is { } objective && FormOf(objective).Key == CatalogKey ? objective.Find(CatalogKey) : null;

    public static Simulation Read(Node root, DataReader? data, string folder, SimulatorCatalog catalog)
    {
        (Node objective, folder) = EntryName(root) is { } name
            ? (catalog.Find(name), catalog.Folder)
            : (root.Require("objective", Example), folder);
        return FormOf(objective).Read(root, data, objective, folder);
    }

    /// <summary>
    /// Reads a file whose simulator the caller supplies. An objective that the file has is checked, then set aside.
    /// </summary>
    public static Simulation Replace(Node root, DataReader? data, string folder, Func<InputModel, Objective> createObjective)
    {
        if (root.Find("objective") is null || EntryName(root) is not null)
        {
            return ReadModel(root, data, createObjective);
        }

        Simulation written = Read(root, data, folder, SimulatorCatalog.Empty);
        return data is null
            ? written with { Objective = createObjective(written.Inputs), Builtin = null }
            : ReadModel(root, data, createObjective);
    }

    /// <summary>Checks as much of a catalog's entry as can be checked before a run file gives it names.</summary>
    public static void CheckEntry(Node entry, string folder)
    {
        Form form = FormOf(entry);
        if (form.Key == "command")
        {
            Command.Read(entry, folder).Locate();
        }
        else if (form.Key != "formula")
        {
            form.Read(JsonText.Parse(form.Key == "builtin" ? "{}" : """{"variables": [{"name": "x", "start": 0}]}""", ""),
                null, entry, folder)
                .Objective.Verify();
        }
    }

    private static Form FormOf(Node objective)
    {
        if (objective.Kind != JsonTokenType.StartObject)
        {
            throw objective.Expected(Example);
        }

        objective.AsObject([.. Forms.Select(form => form.Key), .. Forms.SelectMany(form => form.Options).Distinct()]);
        return Forms.Where(form => objective.Find(form.Key) is not null).ToArray() switch
        {
            [var form] => Forms.SelectMany(each => each.Options).Except(form.Options).Select(objective.Find)
                .FirstOrDefault(option => option is not null) is { } stray
                    ? throw stray.ErrorAtKey($"this key does not go with \"{form.Key}\". Remove it.")
                    : form,
            [] => throw objective.Error($"the objective names no simulator. Give {Example}."),
            [var first, var second, ..] => throw objective.Error(
                $"\"{first.Key}\" and \"{second.Key}\" are both given. Keep one."),
        };
    }

    private static Goal? ReadGoal(Node root) => root.Find("goal")?.AsChoice<Goal>("goal");

    private static Simulation ReadFormula(Node root, DataReader? data, Node text, string? description = null) =>
        ReadModel(root, data, inputs => new FormulaSimulator(
            FormulaReader.Read(text, inputs.Scope), description ?? $"formula {UserText.Brief(text.Text)}"));

    private static Simulation ReadModel(Node root, DataReader? data, Func<InputModel, Objective> createObjective)
    {
        (Variable[] variables, InputModel inputs) = ModelReader.Read(root, data);
        Objective objective = createObjective(inputs);
        if (data is not null)
        {
            // That reading, with every column on offer, showed which are in use. Only those are read, and given to F.
            (variables, inputs) = ModelReader.Read(root, data, data.InUse(inputs, objective));
            objective = createObjective(inputs);
            inputs = inputs with { Data = data.Load(inputs, objective) };
        }

        return new Simulation(ReadGoal(root) ?? Goal.Minimize, variables, inputs, objective);
    }

    private static Simulation ReadBuiltin(Node root, Node name)
    {
        Builtin builtin = name.AsChoice("built-in", Builtin.All, known => known.Name);
        if ((root.Find("inputs") ?? root.Find("derived") ?? root.Find("data") ?? root.Find("correlation")) is { } extra)
        {
            throw extra.ErrorAtKey($"the built-in {builtin.Name} brings its own inputs and derived values. Remove this key.");
        }

        Node definition = JsonText.Parse(builtin.Definition, builtin.Name);
        string description = $"built-in {builtin.Name}: {builtin.Summary}";
        Simulation own = builtin.Model is { } model
            ? ReadModel(definition, null, inputs => new SeededSimulator(model, inputs, description))
            : ReadFormula(definition, null, definition.Find("objective")!.Find("formula")!, description);
        if (ReadGoal(root) is { } goal && goal != own.Goal)
        {
            throw root.Find("goal")!.Expected($"\"{Core.Words.Of(own.Goal)}\", the goal of the built-in {builtin.Name}");
        }

        return own with { Variables = VariableReader.Override(own.Variables, root.Find("variables")), Builtin = builtin };
    }

    /// <summary>A form's key, the keys that go with it, and its reader of root, data, objective and folder.</summary>
    private sealed record Form(string Key, string[] Options, Func<Node, DataReader?, Node, string, Simulation> Read);
}
