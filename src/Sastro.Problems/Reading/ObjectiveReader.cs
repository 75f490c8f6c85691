using System.Text.Json;
using Sastro.Core.Solving;
using Sastro.Problems.Builtins;
using Sastro.Problems.DotNet;
using Sastro.Problems.Inputs;
using Sastro.Problems.Json;
using Sastro.Problems.Objectives;
using Sastro.Problems.Text;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>objective</c>. Its form decides where the goal, the variables and the inputs come from.</summary>
internal static class ObjectiveReader
{
    private const string Example = """an object such as {"formula": "x^2"} or {"builtin": "portfolio"}""";

    /// <summary>Each form's key, the keys that go with it, and its reader of the root, the key's value and the folder.</summary>
    private static readonly (string Key, string[] Options, Func<Node, Node, string, Simulation> Read)[] Forms =
    [
        ("formula", [], (root, text, _) => ReadFormula(root, text, $"formula {UserText.Brief(text.Text)}")),
        ("builtin", [], (root, name, _) => ReadBuiltin(root, name)),
        ("assembly", AssemblyReader.Options,
            (root, _, folder) => ReadModel(root, inputs => AssemblyReader.Read(root.Find("objective")!, folder, inputs))),
    ];

    /// <summary>
    /// Reads a file whose simulator the caller supplies. An objective that the file has is checked, then set aside.
    /// </summary>
    public static Simulation Replace(Node root, string folder, Func<InputModel, Objective> createObjective)
    {
        Simulation? written = root.Find("objective") is null ? null : Read(root, folder);
        return written is null
            ? ReadModel(root, createObjective)
            : written with { Objective = createObjective(written.Inputs), Builtin = null };
    }

    public static Simulation Read(Node root, string folder)
    {
        Node objective = root.Require("objective", Example);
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
                    : form.Read(root, objective.Find(form.Key)!, folder),
            [] => throw objective.Error($"the objective names no simulator. Give {Example}."),
            [var first, var second, ..] => throw objective.Error(
                $"\"{first.Key}\" and \"{second.Key}\" are both given. Keep one."),
        };
    }

    private static Goal? ReadGoal(Node root) => root.Find("goal")?.AsChoice<Goal>("goal");

    private static Simulation ReadFormula(Node root, Node text, string description) =>
        ReadModel(root, inputs => new FormulaObjective(FormulaReader.Read(text, inputs.Scope), description));

    private static Simulation ReadModel(Node root, Func<InputModel, Objective> createObjective)
    {
        (Variable[] variables, InputModel inputs) = ModelReader.Read(root);
        Objective objective = createObjective(inputs);
        return new Simulation(ReadGoal(root) ?? Goal.Minimize, variables, inputs, objective);
    }

    private static Simulation ReadBuiltin(Node root, Node name)
    {
        Builtin builtin = name.AsChoice("built-in", Builtin.All, known => known.Name);
        if ((root.Find("inputs") ?? root.Find("derived")) is { } extra)
        {
            throw extra.ErrorAtKey($"the built-in {builtin.Name} brings its own inputs and derived values. Remove this key.");
        }

        Node definition = JsonText.Parse(builtin.Definition, builtin.Name);
        string description = $"built-in {builtin.Name}: {builtin.Summary}";
        Simulation own = builtin.Model is { } model
            ? ReadModel(definition, inputs => new SeededObjective(model, inputs, description))
            : ReadFormula(definition, definition.Find("objective")!.Find("formula")!, description);
        if (ReadGoal(root) is { } goal && goal != own.Goal)
        {
            throw root.Find("goal")!.Expected($"\"{Core.Words.Of(own.Goal)}\", the goal of the built-in {builtin.Name}");
        }

        return own with { Variables = VariableReader.Override(own.Variables, root.Find("variables")), Builtin = builtin };
    }
}
