using System.Text.Json;
using Sastro.Simulators.Commands.Processes;
using Sastro.Simulators.Files;
using Sastro.Simulators.Folders;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Commands;

internal enum Protocol
{
    /// <summary>A long-lived program answers one JSON request a line.</summary>
    Line,

    /// <summary>A program is started for each call, with the values in its arguments.</summary>
    Args,

    /// <summary>A program is started for each call in a clean folder, with files made from templates.</summary>
    Files,

    /// <summary>Likewise, an analysis driver written for Dakota.</summary>
    Dakota,

    /// <summary>Likewise, a black box written for NOMAD.</summary>
    Nomad,
}

/// <summary>A program as a run file or a catalog's entry gives it. Its words keep their places, for errors.</summary>
internal sealed record Command(
    Node Program, IReadOnlyList<Node> Arguments, string Folder, Protocol Protocol, double? TimeoutSeconds, int Retries)
{
    private const string Example = """a list of the program and its arguments, such as ["python3", "sim.py"]""";
    private const int DefaultRetries = 2;
    private const int MostRetries = 100;

    /// <summary>The keys that may stand beside <c>command</c>.</summary>
    public static IReadOnlyList<string> Options { get; } =
        ["protocol", "timeoutSeconds", "retries", "outputs", "deterministic", "maxFailedShare", "templates", "copy", "folder"];

    /// <summary>Whether each call has a folder of its own.</summary>
    public bool ExchangesFiles => Protocol is not (Protocol.Line or Protocol.Args);

    /// <summary>Whether each slot has a folder of its own, which lasts from call to call.</summary>
    public bool IsPrivate { get; private init; }

    public IReadOnlyList<Node> Copy { get; private init; } = [];

    public TemplateSource[] Templates { get; private init; } = [];

    public OutputRule[] Rules { get; private init; } = [];

    /// <summary>Does no I/O.</summary>
    /// <param name="entry">An object with <c>command</c> and any of the <see cref="Options"/>.</param>
    /// <param name="folder">Where the program starts, and what its path is relative to.</param>
    public static Command Read(Node entry, string folder)
    {
        Node list = entry.AsObject(["command", .. Options]).Require("command", Example);
        if (list.Kind != JsonTokenType.StartArray || list.Children.Count == 0)
        {
            throw list.Kind == JsonTokenType.StartArray
                ? list.Error($"the list is empty. Give {Example}.")
                : list.Expected(Example);
        }

        if (list.Children.Find(word => word.AsString().Contains('\0', StringComparison.Ordinal)) is { } broken)
        {
            throw broken.Expected("text without a NUL character");
        }

        _ = list.Children[0].AsName();
        Command command = new(
            list.Children[0],
            list.Children[1..],
            folder,
            entry.Find("protocol")?.AsChoice<Protocol>("protocol") ?? Protocol.Line,
            entry.Find("timeoutSeconds")?.AsPositive(),
            RetriesOf(entry));
        return command.WithFiles(entry);
    }

    public static int RetriesOf(Node? entry) => (int)(entry?.Find("retries")?.AsWhole(0, MostRetries) ?? DefaultRetries);

    /// <summary>A command line for a message, safe to print.</summary>
    public static string Show(IEnumerable<string> words) =>
        string.Join(' ',
            words.Select(word => word.Length == 0 || word.Any(char.IsWhiteSpace) ? UserText.Quote(word) : UserText.Brief(word)));

    /// <summary>The full path of the program on this machine.</summary>
    /// <exception cref="BadInputException">The folder or the program is missing, or the program may not be run.</exception>
    public string Locate()
    {
        if (!Directory.Exists(Folder))
        {
            throw Program.Error($"the folder {UserText.Escape(Folder)}, in which the command starts, does not exist.");
        }

        string name = Program.Text;
        bool isPath = Path.GetFileName(name) != name;
        string[] folders = isPath
            ? [""]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

        // Dakota looks for a driver in the folder that it was started in, too.
        folders = Protocol == Protocol.Dakota ? ["", .. folders] : folders;
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ""] : [""];
        string[] files = [.. folders.SelectMany(folder => endings.Select(ending => FullPath(Path.Combine(folder, name + ending))))
            .Where(File.Exists)];
        return files.FirstOrDefault(MayRun) ?? throw Program.Error(
            files.Length > 0
                ? $"no permission to run {UserText.Escape(files[0])}. "
                    + "Give it with chmod +x, or put its interpreter first in the command."
            : Directory.Exists(FullPath(name)) && isPath ? $"{UserText.Escape(FullPath(name))} is a folder, not a program."
            : $"the program {UserText.Quote(name)} was not found"
                + (isPath ? $". Looked for {UserText.Escape(FullPath(name))}." : " on PATH.") + Advice(name, isPath));
    }

    private static bool MayRun(string path) => OperatingSystem.IsWindows() || Libc.Access(Libc.Text(path), Libc.MayExecute) == 0;

    private Command WithFiles(Node entry)
    {
        bool? isPrivate = entry.Find("folder")?.AsChoice("folder", ["shared", "private"], word => word)
            .Equals("private", StringComparison.Ordinal);
        if (isPrivate == false && ExchangesFiles)
        {
            throw entry.Find("folder")!.Error("with this protocol each call has a folder of its own. Remove this key.");
        }

        if (Protocol != Protocol.Files && entry.Find("templates") is { } templates)
        {
            throw templates.ErrorAtKey("templates are filled in only with \"protocol\": \"files\". Add that beside \"command\".");
        }

        IReadOnlyList<Node> copy = entry.Find("copy")?.AsList() ?? [];
        if (copy.Count > 0 && !ExchangesFiles && isPrivate != true)
        {
            throw entry.Find("copy")!.ErrorAtKey(
                "nothing is copied while the slots share a folder. Add \"folder\": \"private\".");
        }

        foreach (Node item in copy)
        {
            InnerPath.Read(item.AsName(), item.Error);
        }

        OutputRule[] rules = Protocol == Protocol.Files ? OutputRule.ReadAll(entry.Require("outputs", OutputRule.Example))
            : entry.Find("outputs") is { Kind: JsonTokenType.StartObject } placed ? throw placed.Error(
                "outputs say where they are found only with \"protocol\": \"files\". Add that, or give a list of names.")
            : [];
        return this with
        {
            IsPrivate = isPrivate == true && !ExchangesFiles,
            Copy = copy,
            Rules = rules,
            Templates = TemplateSource.ReadAll(entry.Find("templates"), rules),
        };
    }

    private string FullPath(string path) => Path.GetFullPath(path, Folder);

    private string Advice(string name, bool isPath) =>
        !isPath && File.Exists(FullPath(name))
            ? $" For the file of that name in {UserText.Escape(Folder)}, write {UserText.Quote("./" + name)}."
        : name.Contains(' ', StringComparison.Ordinal) ? " No shell splits the text: give each argument as an item of its own."
        : "";
}
