using System.Collections;
using Sastro.Text;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>What to start: the full path of a program, its arguments and its working folder.</summary>
internal sealed record Launch(string Program, IReadOnlyList<string> Arguments, string Folder)
{
    /// <summary>What a protocol adds to the environment.</summary>
    public Dictionary<string, string> Settings { get; init; } = [];

    /// <summary>This process's environment without Sastro's own settings, which may hold the store's secrets.</summary>
    public Dictionary<string, string> Variables()
    {
        Dictionary<string, string> variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .Where(entry => !((string)entry.Key).StartsWith("SASTRO_", StringComparison.OrdinalIgnoreCase))
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value ?? "");
        foreach ((string name, string value) in Settings)
        {
            variables[name] = value;
        }

        variables["PWD"] = Folder;
        return variables;
    }

    public BadInputException Refused(string reason) => new($"cannot start the program {UserText.Escape(Program)}: {reason}");
}
