using System.Text.Json;
using Sastro.Problems.Reading;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems;

/// <summary>The simulators that a silo's operator offers by name. Each entry is shaped like a <c>simulator</c>.</summary>
internal sealed class SimulatorCatalog
{
    private const string Example = """an object such as {"bakery": {"command": ["python3", "sim.py"]}}""";
    private readonly OrderedDictionary<string, Node> entries = [];

    private SimulatorCatalog(string folder) => Folder = folder;

    public static SimulatorCatalog Empty { get; } = new("");

    /// <summary>Paths in entries are relative to this, never to anything that a client names.</summary>
    public string Folder { get; }

    public IReadOnlyList<string> Names => entries.Keys;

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

    private string Unknown(string name) => entries.Count == 0
        ? $"{UserText.Quote(name)} names an entry of a catalog, and none was given. "
            + "Add --simulators FILE, or use silos that have one, by `submit` or --cluster."
        : Suggestions.Unknown("simulator", name, Names);
}
