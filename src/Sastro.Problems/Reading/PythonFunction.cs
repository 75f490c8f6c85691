using System.Text.Json;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Simulators.Commands;
using Sastro.Simulators.DotNet;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>
/// The catalog entry through which the Python package offers a function. The entry says only how to reach the function, which
/// differs from one process to the next. All that belongs to the problem stays in the run file, and so in the store.
/// </summary>
internal static class PythonFunction
{
    public const string EntryName = "<python>";

    public const string Absent = "this run's simulator is a Python function, which only Python can give. "
        + "Go on with it there: sastro.Client(store).resume(id, function)";

    public const string Unwanted = "this run has a simulator of its own, so it cannot go on with a Python function. "
        + "Leave the function out, or start a new run from its solution.";

    /// <summary>The file's own entry, if it has keys that apply to the function.</summary>
    public static Node? OptionsOf(Node? own)
    {
        if (own is null or { Kind: JsonTokenType.String })
        {
            return null;
        }

        // The function takes the place of a simulator that the file names, and that one's other keys are set aside with it.
        bool namesOne = SimulatorReader.FormKeys.Any(form => own.Find(form.Key) is not null);
        return namesOne || own.AsObject(AssemblyReader.CallOptions).Find("timeoutSeconds") is not { } timeout
            ? own
            : throw timeout.ErrorAtKey("a call of a Python function cannot be stopped. "
                + "Remove this key, or make the function a program with sastro.serve.");
    }

    /// <summary>The command's last word names a file that holds a hash of the function. Only that is its fingerprint.</summary>
    public static Simulator Create(Command relay, Node? options, InputModel inputs) =>
        new CommandSimulator(relay with { Retries = Command.RetriesOf(options) }, inputs)
        {
            Files = [.. relay.Arguments.TakeLast(1).Select(word => new SimulatorFile(word.Text, relay.Folder))],
        };
}
