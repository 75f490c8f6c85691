using System.Diagnostics;
using System.Globalization;

namespace Sastro.Integration.Tests.Support;

/// <summary>The machine's other programs.</summary>
internal static class Tools
{
    /// <summary>A launcher. A suite that was started as a background job ignores SIGINT, and so would its children.</summary>
    public static string[] HearingCtrlC => OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];

    public static string Find(string name) => FindAll(name).FirstOrDefault();

    public static IEnumerable<string> FindAll(string name) => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, name))
        .Where(File.Exists);

    /// <summary>
    /// A Python that has the module. A distribution's packages serve its own Python, which need not come first.
    /// </summary>
    public static string PythonWith(string module) => FindAll("python3").FirstOrDefault(python =>
    {
        using var trial =
            Process.Start(new ProcessStartInfo(python, ["-c", $"import {module}"]) { RedirectStandardError = true });
        trial.StandardError.ReadToEnd();
        trial.WaitForExit();
        return trial.ExitCode == 0;
    });

    public static void Signal(int processId, string name)
    {
        using var kill =
            Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, processId.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }
}
