using System.Diagnostics;
using System.Globalization;

namespace Sastro.Integration.Tests.Support;

/// <summary>The machine's other programs.</summary>
internal static class Tools
{
    public static string Find(string name) => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);

    public static void Signal(int processId, string name)
    {
        using var kill =
            Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, processId.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }
}
