using System.Text.Json;
using Sastro.Problems.Reading;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems;

/// <summary>The simulators that a silo's operator offers by name. Each entry is shaped like a <c>simulator</c>.</summary>
internal sealed class SimulatorCatalog
{
    private const string Example = """an object such as {"bakery": {"command": ["python3", "sim.py"]}}""";
    private static readonly string[] OwnKeys = ["version", "crossCheck"];
    private readonly OrderedDictionary<string, Node> entries = [];

    private SimulatorCatalog(string folder) => Folder = folder;

    public static SimulatorCatalog Empty { get; } = new("");

    /// <summary>Paths in entries are relative to this, never to anything that a client names.</summary>
    public string Folder { get; }

    public IReadOnlyList<string> Names => entries.Keys;

    /// <summary>The <c>version</c> of each entry that has one. A run uses only the silos that have the same.</summary>
    public Dictionary<string, string> Versions { get; } = [];

    /// <summary>The entries with <c>"crossCheck": false</c>.</summary>
    public List<string> Uncompared { get; } = [];

    /// <exception cref="BadInputException">The file is unreadable, or an entry is refused.</exception>
    public static SimulatorCatalog Read(string path)
    {
        var source = RunSource.Read(path);
        Node root = JsonText.Parse(source.Text, source.FileName);
        SimulatorCatalog catalog = new(source.Folder);
        foreach (Node entry in root.Kind == JsonTokenType.StartObject ? root.Children : throw root.Expected(Example))
        {
            if (entry.Kind == JsonTokenType.String && entry == root.Find(Node.DescriptionKey))
            {
                continue;
            }

            catalog.TakeOwnKeys(entry);
            SimulatorReader.CheckEntry(entry, source.Folder);
            if (!catalog.entries.TryAdd(entry.Key!, entry))
            {
                throw entry.ErrorAtKey($"the name {UserText.Quote(entry.Key!)} is used twice.");
            }
        }

        return catalog;
    }

    /// <summary>The entry that a run file's <c>simulator</c> names.</summary>
    public Node Find(Node name) => entries.GetValueOrDefault(name.AsName()) ?? throw name.Error(Unknown(name.Text));

    /// <summary>The entry that --simulator names.</summary>
    public Node Find(string name) =>
        entries.GetValueOrDefault(name) ?? throw new BadInputException($"--simulator: {Unknown(name)}");

    /// <summary>Reads the keys that only a catalog has, and leaves an entry as a run file would have it.</summary>
    private void TakeOwnKeys(Node entry)
    {
        if (entry.Kind != JsonTokenType.StartObject)
        {
            return;
        }

        entry.AsObject([.. SimulatorReader.FormKeys.SelectMany(form => form.Options.Prepend(form.Key)).Distinct(), .. OwnKeys]);
        if (entry.Find("version") is { } version)
        {
            Versions[entry.Key!] = version is { Kind: JsonTokenType.String or JsonTokenType.Number, Text.Length: > 0 and <= 100 }
                ? version.Text
                : throw version.Expected("a text of up to 100 characters, such as \"2.1\"");
        }

        Uncompared.AddRange(entry.Find("crossCheck")?.AsBoolean() == false ? [entry.Key!] : []);
        entry.Children.RemoveAll(child => OwnKeys.Contains(child.Key, StringComparer.OrdinalIgnoreCase));
    }

    private string Unknown(string name) => entries.Count == 0
        ? $"{UserText.Quote(name)} names an entry of a catalog, and none was given. "
            + "Add --simulators FILE, or use silos that have one, by `submit` or --cluster."
        : Suggestions.Unknown("simulator", name, Names);
}
