using System.Diagnostics;

namespace Sastro.Benchmarks;

/// <summary>A finished run of the real program, with its wall time and its peak resident memory.</summary>
internal sealed record Measured(Outcome Outcome, double Seconds, double PeakMegabytes)
{
    public static async Task<Measured> RunAsync(Workplace place, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        SastroProcess process = place.Start(arguments);
        Task<Outcome> outcome = process.WaitAsync();
        double peak = 0;
        while (await Task.WhenAny(outcome, Task.Delay(20)) != outcome)
        {
            peak = Math.Max(peak, Memory(process.Id).Peak);
        }

        return new((await outcome).Expect(0), clock.Elapsed.TotalSeconds, peak);
    }

    /// <summary>Resident megabytes; zeros once the process has ended.</summary>
    public static (double Now, double Peak) Memory(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return (process.WorkingSet64 / 1e6, process.PeakWorkingSet64 / 1e6);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return (0, 0);
        }
    }
}
