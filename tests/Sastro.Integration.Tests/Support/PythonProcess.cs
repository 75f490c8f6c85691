using System.Diagnostics;

namespace Sastro.Integration.Tests.Support;

/// <summary>A Python that imports the checkout's package, which then drives this build of the program.</summary>
internal static class PythonProcess
{
    public static async Task<Outcome> RunAsync(string python, Workplace place, params string[] arguments)
    {
        ProcessStartInfo start = new(python, arguments)
        {
            WorkingDirectory = place.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["PYTHONPATH"] = Workplace.Checkout("src/python"),
                ["SASTRO_EXECUTABLE"] = Path.Combine(place.Build, "sastro"),
                ["SASTRO_STORE"] = null,
            },
        };
        using var process = Process.Start(start);
        try
        {
            string[] printed = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
                .WaitAsync(TimeSpan.FromMinutes(10));
            await process.WaitForExitAsync();
            return new(process.ExitCode, printed[0], printed[1]);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
