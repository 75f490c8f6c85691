using Sastro.Text;

namespace Sastro.Simulators.Folders;

/// <summary>Paths that stay inside their folder. Either slash divides them, so that a run file works on every system.</summary>
internal static class InnerPath
{
    /// <summary>The path with / between its parts, or null if it leaves the folder or names the folder itself.</summary>
    public static string? Of(string path)
    {
        string[] parts = [.. path.Split('/', '\\').Where(part => part is not ("" or "."))];
        bool leaves = path is ['/' or '\\', ..] or [_, ':', ..] || parts.Contains("..");
        return leaves || parts.Length == 0 || path.Contains('\0', StringComparison.Ordinal) ? null : string.Join('/', parts);
    }

    public static string Read(string path, Func<string, BadInputException> error) => Of(path) ?? throw error(
        $"{UserText.Quote(path)} is not a path inside the folder. Give a relative path without \"..\", such as \"case/in.txt\".");
}
