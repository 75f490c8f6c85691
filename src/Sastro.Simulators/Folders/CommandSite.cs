using Sastro.Simulators.Commands;

namespace Sastro.Simulators.Folders;

/// <summary>Where one run's program works. All of the run's slots on this machine share it.</summary>
/// <param name="Command">The program.</param>
/// <param name="Copies">What a new folder starts with. Finding that reads the disk, which waits until the command is
/// allowed.</param>
/// <param name="Kept">The folders that stay.</param>
/// <param name="Watch">Null unless the slots share a folder.</param>
internal sealed record CommandSite(Command Command, Lazy<CopyList> Copies, KeptFolders Kept, ClashWatch? Watch)
{
    /// <summary>A file outside the command's folder is not copied, so it must be named in a way that holds anywhere.</summary>
    public string Anchor(string argument) =>
        Watch is null && argument.StartsWith("..", StringComparison.Ordinal)
            && Path.Exists(Path.Combine(Command.Folder, argument))
            ? Path.GetFullPath(argument, Command.Folder)
            : argument;
}
