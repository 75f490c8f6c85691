using System.Text;
using Sastro.Storage;
using Sastro.Text;

namespace Sastro.Cli.Output;

/// <summary>The files that a command writes for its user.</summary>
internal static class OutputFile
{
    /// <summary>Refuses a wrong path before any work is done. The ending also keeps a slip from overwriting a run file.</summary>
    /// <returns>The ending, in lower case.</returns>
    public static string Check(string path, params string[] endings)
    {
        string ending = Path.GetExtension(path).ToLowerInvariant();
        string? problem = !endings.Contains(ending) ? $"Give a file name that ends in {string.Join(" or ", endings)}."
            : Directory.Exists(path) ? "That is a folder."
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "Its folder does not exist."
            : null;
        return problem is null ? ending : throw new BadInputException($"--out is {UserText.Quote(path)}. {problem}");
    }

    public static void Write(string path, string text)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(path, error);
        }
    }

    /// <summary>A file that is there already is replaced only by a whole one.</summary>
    public static async Task StreamAsync(string path, Func<TextWriter, Task> fill)
    {
        string draft = $"{path}.{Tokens.New()}.part";
        try
        {
            await using (StreamWriter writer = new(draft, append: false, new UTF8Encoding(false), bufferSize: 1 << 16))
            {
                await fill(writer);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(path, error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private static BadInputException Unwritable(string path, Exception error) =>
        new($"{UserText.Escape(path)} cannot be written: {UserText.Escape(error.Message)}");
}
