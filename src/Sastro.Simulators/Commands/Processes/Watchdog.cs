using System.Text;

namespace Sastro.Simulators.Commands.Processes;

/// <summary>
/// One small process that ends the simulators if Sastro dies with no chance to. It is told their process groups through a
/// pipe, which the system closes however Sastro ends. It has its own session, so no signal meant for Sastro reaches it.
/// </summary>
internal static class Watchdog
{
    private const string Script = """
        exec >/dev/null 2>&1
        trap '' HUP INT QUIT TERM
        end() {
          kill -s STOP "$1"
          for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do end "$child"; done
          kill -s KILL -- "-$1"
          kill -s KILL "$1"
        }
        groups=' '
        while read -r change group; do
          case "$change$groups" in
            +*) groups="$groups$group " ;;
            -*" $group "*) groups="${groups%% $group *} ${groups#* $group }" ;;
          esac
        done
        for group in $groups; do end "$group"; done
        """;

    private static readonly Lock Gate = new();
    private static readonly HashSet<int> Groups = [];
    private static readonly Silence Unheard = new();
    private static PosixChild? dog;

    /// <summary>Starts a process group, once the watchdog stands ready for it.</summary>
    public static int Watch(Func<int> start)
    {
        lock (Gate)
        {
            dog?.Exchange([], Unheard, 0);
            if (dog is not { Ending: null })
            {
                PosixChild next = PosixChild.Start(
                    new("/bin/sh", ["-c", Script.ReplaceLineEndings("\n"), "sastro-watchdog"], "/"), watched: false);
                dog?.Dispose();
                dog = next;
                foreach (int known in Groups)
                {
                    Tell('+', known);
                }
            }
        }

        int group = start();
        lock (Gate)
        {
            Tell('+', group);
            Groups.Add(group);
        }

        return group;
    }

    public static void Forget(int group)
    {
        lock (Gate)
        {
            Groups.Remove(group);
            Tell('-', group);
        }
    }

    private static void Tell(char change, int group)
    {
        ReadOnlySpan<byte> line = Encoding.ASCII.GetBytes(FormattableString.Invariant($"{change} {group}\n"));
        while (!line.IsEmpty && dog is { Ending: null })
        {
            line = line[dog.Exchange(line, Unheard)..];
        }
    }

    private sealed class Silence : IChildOutput
    {
        public void Output(ReadOnlySpan<byte> bytes)
        {
            // The script closes its output at once.
        }

        public void Error(ReadOnlySpan<byte> bytes) => Output(bytes);
    }
}
