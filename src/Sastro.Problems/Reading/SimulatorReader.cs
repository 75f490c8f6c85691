using System.Text.Json;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Simulators.Builtins;
using Sastro.Simulators.Commands;
using Sastro.Simulators.DotNet;
using Sastro.Simulators.Folders;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Makes a simulator in place of a file's own, for its names and the keys that stood beside that one.</summary>
internal delegate Simulator SimulatorMaker(InputModel inputs, Node? entry);

/// <summary>
/// Reads <c>simulator</c>, or its short form <c>objective</c>. Its form decides where the variables and the inputs come from.
/// </summary>
internal sealed class SimulatorReader(Node root, DataReader? data, Observations observations)
{
    private const string Example = """an object such as {"formula": "x^2"} or {"builtin": "portfolio"}""";
    private const string CatalogKey = "simulator";

    /// <summary>Each form's own key, and the keys that may stand beside it.</summary>
    public static (string Key, string[] Options)[] FormKeys { get; } =
    [
        ("formula", []), ("builtin", []), ("command", [.. Command.Options]), ("assembly", AssemblyReader.Options),
        (CatalogKey, ["outputs"]),
    ];

    /// <summary>The name of a catalog's entry, if the file gives one.</summary>
    public static Node? EntryName(Node root) => EntryOf(root) switch
    {
        { Kind: JsonTokenType.String } name when root.Find("objective") is null => name,
        { Kind: JsonTokenType.StartObject } entry when entry.Find(CatalogKey) is not null && FormOf(entry) == CatalogKey =>
            entry.Find(CatalogKey),
        _ => null,
    };

    /// <summary>Checks as much of a catalog's entry as can be checked before a run file gives it names.</summary>
    public static void CheckEntry(Node entry, string folder)
    {
        string form = FormOf(entry);
        OutputListReader.Read(entry.Find("outputs"));
        SimulatorTraits.Read(entry);
        if (form == "command")
        {
            var command = Command.Read(entry, folder);
            command.Locate();
            Array.ForEach(command.Templates, template => template.Read(folder));
            _ = command.Copy.Count > 0 ? new CopyList(command, []) : null;
        }
        else if (form == "assembly")
        {
            AssemblyReader.Read(entry, folder, new(new(), [], [], [])).Verify();
        }
        else if (form != "formula")
        {
            new SimulatorReader(JsonText.Parse("{}", ""), null, new(null)).ReadEntry(entry, folder, null);
        }
    }

    /// <param name="folder">The run file's.</param>
    /// <param name="catalog">The simulators that it may name.</param>
    /// <param name="chosen">--simulator.</param>
    public Simulation Read(string folder, SimulatorCatalog catalog, string? chosen)
    {
        Node? own = EntryOf(root);
        if (chosen == PythonFunction.EntryName || catalog.Names.Contains(PythonFunction.EntryName))
        {
            return ReadFunction(own, catalog, chosen);
        }

        if ((chosen is not null ? catalog.Find(chosen) : EntryName(root) is { } name ? catalog.Find(name) : null) is { } listed)
        {
            return ReadEntry(listed, catalog.Folder, OutputsOf(listed, own, catalog.Folder));
        }

        if (own is null)
        {
            return AimReader.Find(root) is null
                ? throw root.Missing("objective", $"{Example}, or a formula in \"minimize\" or \"maximize\"")
                : ReadModel(
                    root, null, _ => new FormulaSimulator(null, "none: the inputs and formulas say it all"), hasOutputs: false);
        }

        return FormOf(own) == "formula" && root.Find("objective") is null
            ? throw own.Find("formula")!.ErrorAtKey(
                "a formula needs no simulator. Put it in \"derived\", or in a statistic: \"minimize\": \"mean(…)\".")
            : ReadEntry(own, folder, own.Find("outputs"));
    }

    /// <summary>Reads a file whose simulator the caller supplies. One that the file has is checked, then set aside.</summary>
    public Simulation Replace(string folder, SimulatorMaker make)
    {
        Node? own = EntryOf(root);
        bool namesOne = own is not null && EntryName(root) is null && FormKeys.Any(form => own.Find(form.Key) is not null);
        if (namesOne && Read(folder, SimulatorCatalog.Empty, null) is var written && data is null)
        {
            return written with { Simulator = make(written.Inputs, null), Builtin = null, Traits = SimulatorTraits.Read(own) };
        }

        Node? options = namesOne || own is null || EntryName(root) is not null ? null : own.AsObject(AssemblyReader.CallOptions);
        Simulation simulation = ReadModel(root, own?.Find("outputs"), inputs => make(inputs, options));
        return simulation with { Traits = SimulatorTraits.Read(namesOne ? own : options) };
    }

    private static Node? EntryOf(Node root) => root.Find("objective") is not { } objective ? root.Find("simulator")
        : (root.Find("simulator") ?? AimReader.Find(root)) is { } other
            ? throw other.ErrorAtKey("this key does not go with \"objective\", which is short for a simulator whose mean value "
                + "is the aim. Write \"simulator\" in place of \"objective\", or put a formula in a statistic such as mean(…).")
        : objective;

    /// <summary>
    /// Where a file or an order holds the outputs, the operator's entry alone says so. A client only picks names.
    /// </summary>
    private static Node? OutputsOf(Node listed, Node? own, string folder)
    {
        Node? asked = own?.Find("outputs");
        if (asked is { Kind: JsonTokenType.StartObject } && own!.Find("command") is null)
        {
            throw asked.Error("only the catalog can say where outputs are found. Give a list of their names, or leave this out.");
        }

        if (listed.Find("outputs") is not { } offered || listed.Find("command") is null
            || !Command.Read(listed, folder).ExchangesFiles)
        {
            return asked ?? listed.Find("outputs");
        }

        string[] names = [.. OutputListReader.Read(offered).Select(each => each.Output.Name)];
        return OutputListReader.Read(asked).FirstOrDefault(each => !names.Contains(each.Output.Name)) is ({ } output, { } place)
            ? throw place.Error($"the catalog's entry lists the outputs: {Suggestions.Unknown("output", output.Name, names)}")
            : offered;
    }

    private static string FormOf(Node entry)
    {
        if (entry.Kind != JsonTokenType.StartObject)
        {
            throw entry.Expected(Example);
        }

        string[] options = [.. FormKeys.SelectMany(form => form.Options).Distinct()];
        entry.AsObject([.. FormKeys.Select(form => form.Key), .. options]);
        return FormKeys.Where(form => entry.Find(form.Key) is not null).ToArray() switch
        {
            [var form] =>
                options.Except(form.Options).Select(entry.Find).FirstOrDefault(option => option is not null) is { } stray
                ? throw stray.ErrorAtKey($"this key does not go with \"{form.Key}\". Remove it.")
                : form.Key,
            [] when "simulator".Equals(entry.Key, StringComparison.OrdinalIgnoreCase) => throw entry.Error(
                """this names no simulator. Give one, as in {"command": ["python3", "sim.py"]}, or add --simulator NAME."""),
            [] => throw entry.Error($"the objective names no simulator. Give {Example}."),
            [var first, var second, ..] => throw entry.Error($"\"{first.Key}\" and \"{second.Key}\" are both given. Keep one."),
        };
    }

    private static FormulaSimulator ReadFormula(Node text, InputModel inputs, string? description = null) =>
        new(FormulaReader.Read(text, inputs.Scope), description ?? $"formula {UserText.Brief(text.Text)}");

    private static CommandSimulator ReadCommand(Command command, InputModel inputs) =>
        new(command, inputs) { Files = SimulatorFiles.Of(command) };

    private Simulation ReadEntry(Node entry, string folder, Node? outputs) => FormOf(entry) switch
    {
        "formula" => ReadModel(root, null, inputs => ReadFormula(entry.Find("formula")!, inputs)),
        "builtin" => ReadBuiltin(entry.Find("builtin")!),
        "command" => ReadUsersCode(entry, outputs, inputs => ReadCommand(Command.Read(entry, folder), inputs)),
        "assembly" when entry.Find("outputs") is { Kind: JsonTokenType.StartObject } placed =>
            throw placed.Expected("a list of names"),
        "assembly" => ReadUsersCode(entry, outputs, inputs => AssemblyReader.Read(entry, folder, inputs)),
        _ => throw entry.Error("an entry of a catalog cannot name another."),
    };

    private Simulation ReadFunction(Node? own, SimulatorCatalog catalog, string? chosen)
    {
        if (chosen != PythonFunction.EntryName || !catalog.Names.Contains(chosen))
        {
            throw new BadInputException(chosen == PythonFunction.EntryName ? PythonFunction.Absent : PythonFunction.Unwanted);
        }

        var relay = Command.Read(catalog.Find(chosen), catalog.Folder);
        Node? options = PythonFunction.OptionsOf(own);
        Node? outputs = options?.Find("outputs") ?? ImpliedOutputs.Of(root, data?.ReservedNames ?? []);
        return ReadUsersCode(options, outputs, inputs => PythonFunction.Create(relay, options, inputs));
    }

    private Simulation ReadUsersCode(Node? entry, Node? outputs, Func<InputModel, Simulator> create) =>
        ReadModel(root, outputs, create) with { Traits = SimulatorTraits.Read(entry) };

    /// <param name="names">The file that has the variables and inputs: the user's, or a built-in's.</param>
    /// <param name="list">The value of <c>outputs</c>.</param>
    /// <param name="create">Makes the simulator.</param>
    /// <param name="hasOutputs">False where there is no simulator.</param>
    private Simulation ReadModel(Node names, Node? list, Func<InputModel, Simulator> create, bool hasOutputs = true)
    {
        (Output Output, Node Name)[] listed = OutputListReader.Read(list);
        Output[] outputs = listed.Length > 0 ? [.. listed.Select(each => each.Output)] : hasOutputs ? [Output.Value] : [];
        Simulation simulation = ReadWith(null);
        if (data is null)
        {
            return simulation;
        }

        // That reading, with every column on offer, showed which are in use. Only those are read, and given to the simulator.
        simulation = ReadWith(data.InUse(simulation.Inputs, simulation.Simulator, simulation.Aim.Uses));
        return simulation with { Inputs = simulation.Inputs with { Data = data.Load(simulation.Inputs, simulation.Simulator) } };

        Simulation ReadWith(string[]? columns)
        {
            (Variable[] variables, InputModel inputs) =
                ModelReader.Read(names, data, hasOutputs ? [.. listed.Select(each => each.Name)] : null, columns);
            return new(variables, inputs, create(inputs), AimReader.Constrain(root, inputs, root.Find("fit") is null
                ? AimReader.Read(root, inputs, outputs)
                : FitReader.Read(root, inputs, outputs, observations)));
        }
    }

    private Simulation ReadBuiltin(Node name)
    {
        Builtin builtin = name.AsChoice("built-in", Builtin.All, known => known.Name);
        if ((root.Find("inputs") ?? root.Find("derived") ?? root.Find("data") ?? root.Find("correlation")) is { } extra)
        {
            throw extra.ErrorAtKey($"the built-in {builtin.Name} brings its own inputs and derived values. Remove this key.");
        }

        Node definition = JsonText.Parse(builtin.Definition, builtin.Name);
        string description = $"built-in {builtin.Name}: {builtin.Summary}";
        Simulation own = ReadModel(definition, null, inputs => builtin.Model is { } model
            ? new SeededSimulator(model, inputs, description)
            : ReadFormula(definition.Find("objective")!.Find("formula")!, inputs, description));
        bool hasOwnAim = own.Aim.Aim.Text is null;
        return hasOwnAim && own.Aim.Goal != Goal.Minimize
            ? throw root.Find("goal")!.Expected($"\"minimize\", the goal of the built-in {builtin.Name}")
            : own with
            {
                Variables = VariableReader.Override(own.Variables, root.Find("variables")),
                Builtin = hasOwnAim ? builtin : null,
            };
    }
}
