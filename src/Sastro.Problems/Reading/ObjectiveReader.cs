using System.Text.Json;
using Sastro.Core.Solving;
using Sastro.Problems.Builtins;
using Sastro.Problems.Inputs;
using Sastro.Problems.Json;
using Sastro.Problems.Objectives;
using Sastro.Problems.Text;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>objective</c>. Its form decides where the goal, the variables and the inputs come from.</summary>
internal static class ObjectiveReader
{
    private const string Example = """an object such as {"formula": "x^2"} or {"builtin": "portfolio"}""";

    /// <summary>Each form's key, and its reader, which takes the file's root and the key's value.</summary>
    private static readonly (string Key, Func<Node, Node, Simulation> Read)[] Forms =
    [
        ("formula", (root, text) => ReadFormula(root, text, $"formula {UserText.Brief(text.Text)}")),
        ("builtin", ReadBuiltin),
    ];

    public static Simulation Read(Node root)
    {
        Node objective = root.Require("objective", Example);
        if (objective.Kind != JsonTokenType.StartObject)
        {
            throw objective.Expected(Example);
        }

        objective.AsObject([.. Forms.Select(form => form.Key)]);
        return Forms.Where(form => objective.Find(form.Key) is not null).ToArray() switch
        {
            [var form] => form.Read(root, objective.Find(form.Key)!),
            [] => throw objective.Error($"the objective is empty. Give {Example}."),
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
