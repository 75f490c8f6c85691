using System.Text.Json;
using Sastro.Simulators.Folders;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.Files;

/// <summary>One entry of <c>templates</c>: the file to write in a call's folder, and the template that it is made from.</summary>
internal sealed record TemplateSource(string Target, string Path, Node Entry)
{
    private const int MostBytes = 64 << 20;

    /// <summary>Does no I/O.</summary>
    public static TemplateSource[] ReadAll(Node? templates, OutputRule[] rules)
    {
        if (templates is { Kind: not JsonTokenType.StartObject })
        {
            throw templates.Expected("""an object that gives each file its template, such as {"in.txt": "in.template"}""");
        }

        List<TemplateSource> sources = [];
        foreach (Node entry in templates?.Children ?? [])
        {
            string target = InnerPath.Read(entry.Key!, entry.ErrorAtKey);
            sources.Add(
                sources.Exists(other => other.Target == target) ? throw entry.ErrorAtKey("this file has two templates. Keep one.")
                : rules.Any(rule => rule.File == target) ? throw entry.ErrorAtKey(
                    "an output is read from this file, so the input could pass for the result. Read it from another file.")
                : new(target, InnerPath.Read(entry.AsName(), entry.Error), entry));
        }

        return [.. sources];
    }

    /// <exception cref="BadInputException">The template is missing, unreadable or too large.</exception>
    public byte[] Read(string folder)
    {
        FileInfo file = new(System.IO.Path.Combine(folder, Path));
        try
        {
            return !file.Exists ? throw Entry.Error($"there is no template {UserText.Escape(file.FullName)}. "
                    + "The key is the file to write, and the value is its template.")
                : file.Length > MostBytes ? throw Entry.Error(
                    "the template is larger than the limit of 64 MB. Move what never changes to a file in \"copy\".")
                : file.Length == 0 ? []
                : File.ReadAllBytes(file.FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Entry.Error($"the template cannot be read: {UserText.Escape(error.Message)}");
        }
    }
}
