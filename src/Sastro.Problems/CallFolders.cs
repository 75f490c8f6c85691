using Sastro.Simulators.Folders;
using Sastro.Text;

namespace Sastro.Problems;

/// <summary>What a process does about the folders of calls before it makes any.</summary>
internal static class CallFolders
{
    /// <summary>Removes what killed processes have left, and gives the full path of <c>--keep-folders</c>.</summary>
    /// <exception cref="BadInputException">That cannot be a folder.</exception>
    public static string? Prepare(string? kept)
    {
        ScratchFolder.Sweep();
        return kept is null ? null
            : string.IsNullOrWhiteSpace(kept) || File.Exists(kept)
                ? throw new BadInputException(
                    $"--keep-folders is {UserText.Quote(kept)}, which cannot be a folder. Give another.")
            : Path.GetFullPath(kept);
    }
}
