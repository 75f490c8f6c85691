using System.Buffers;

namespace Sastro.Core;

/// <summary>Puts users' text into a command line for a POSIX shell, where it stays text.</summary>
internal static class Shell
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:");

    public static string Word(string word) =>
        word.AsSpan().ContainsAnyExcept(Plain) ? $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'" : word;

    /// <summary>A path that cannot be taken for an option.</summary>
    public static string Path(string path) => Word(path.StartsWith('-') ? $"./{path}" : path);
}
