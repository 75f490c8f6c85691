using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.DotNet;

/// <summary>Reads an objective of the form <c>{"assembly": ..., "type": ...}</c>, without opening the file.</summary>
internal static class AssemblyReader
{
    public static readonly string[] Options = ["type", "retries", "timeoutSeconds"];

    private const int MostRetries = 100;

    public static DotNetSimulator Read(Node objective, string folder, InputModel inputs)
    {
        Node assembly = objective.Find("assembly")!;
        Node type = objective.Require("type", "the full name of the simulator's class, such as \"My.Sim\"");
        double? seconds =
            objective.Find("timeoutSeconds")?.AsNumber(value => value is >= 0.001 and <= 2e6, "from 0.001 to 2,000,000");
        return new(
            inputs,
            $".NET class {UserText.Brief(type.AsName())} in {UserText.Brief(assembly.AsName())}",
            new SimulatorClass(assembly, type, folder).FindConstructor,
            (int?)objective.Find("retries")?.AsWhole(0, MostRetries) ?? DotNetSimulator.DefaultRetries,
            seconds is { } limit ? TimeSpan.FromSeconds(limit) : null);
    }
}
