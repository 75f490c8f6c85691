using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.DotNet;

/// <summary>Reads a simulator of the form <c>{"assembly": ..., "type": ...}</c>, without opening the file.</summary>
internal static class AssemblyReader
{
    /// <summary>The keys that a delegate takes too.</summary>
    public static readonly string[] CallOptions = ["retries", "timeoutSeconds", "outputs", "deterministic", "maxFailedShare"];
    public static readonly string[] Options = ["type", .. CallOptions];

    private const int MostRetries = 100;

    public static DotNetSimulator Read(Node entry, string folder, InputModel inputs)
    {
        Node assembly = entry.Find("assembly")!;
        Node type = entry.Require("type", "the full name of the simulator's class, such as \"My.Sim\"");
        string description = $".NET class {UserText.Brief(type.AsName())} in {UserText.Brief(assembly.AsName())}";
        return WithOptions(
            entry, inputs, description, new SimulatorClass(assembly, type, folder).FindConstructor, new(assembly.Text, folder));
    }

    /// <summary>Reads the <see cref="CallOptions"/>, if there is an entry.</summary>
    public static DotNetSimulator WithOptions(
        Node? entry, InputModel inputs, string description, Func<Func<IMultiOutputSimulator>> findConstructor,
        SimulatorFile? file = null)
    {
        double? seconds =
            entry?.Find("timeoutSeconds")?.AsNumber(value => value is >= 0.001 and <= 2e6, "from 0.001 to 2,000,000");
        return new(
            inputs,
            description,
            findConstructor,
            (int?)entry?.Find("retries")?.AsWhole(0, MostRetries) ?? DotNetSimulator.DefaultRetries,
            seconds is { } limit ? TimeSpan.FromSeconds(limit) : null)
        {
            Files = file is null ? [] : [file],
        };
    }
}
