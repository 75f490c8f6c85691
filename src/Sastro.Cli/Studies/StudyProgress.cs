using System.Diagnostics;
using Sastro.Cli.Output;
using Sastro.Studies;

namespace Sastro.Cli.Studies;

/// <summary>
/// Counts a study's runs on standard error: in one line that is redrawn on a terminal, in ever rarer lines otherwise.
/// </summary>
internal sealed class StudyProgress(int total) : IStudyProgress, IDisposable
{
    private const string WipeLine = "\r\e[K";
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private (int All, int Earlier) done;
    private double shownAt;
    private double noticeAt = double.NegativeInfinity;

    public void Count(bool wasDone)
    {
        lock (gate)
        {
            done = (done.All + 1, done.Earlier + (wasDone ? 1 : 0));
            Show();
        }
    }

    /// <summary>
    /// Passes on what a run is waiting for. Its neighbours are likely to wait for the same, so it does so rarely.
    /// </summary>
    public void Notice(RunResult run)
    {
        lock (gate)
        {
            if (run is { Message: { } message, StopReason: null } && clock.Elapsed.TotalSeconds - noticeAt > 30)
            {
                noticeAt = clock.Elapsed.TotalSeconds;
                Wipe();
                Terminal.Note($"Run {run.Id}: {message}");
            }

            Show();
        }
    }

    public void Dispose()
    {
        Wipe();
        if (done.Earlier > 0)
        {
            Terminal.Note($"The store had {Figures.Count(done.Earlier)} of the {Figures.Count(total, "run")} from before. "
                + "If a simulator has changed since, give a new --name.");
        }
    }

    private static void Wipe() => Console.Error.Write(ProgressDisplay.IsLive ? WipeLine : "");

    private void Show()
    {
        double now = clock.Elapsed.TotalSeconds;
        if (now - shownAt < (ProgressDisplay.IsLive ? ProgressDisplay.Period.TotalSeconds : Math.Clamp(now / 10, 2, 60)))
        {
            return;
        }

        shownAt = now;
        int fresh = done.All - done.Earlier;

        // The first runs pay for the silo's start, and say little of the rest.
        string left = fresh <= total / 20 ? ""
            : $", about {Figures.Duration(Math.Max(1, now * (total - done.All) / fresh))} left";
        string line = $"{Figures.Count(done.All)} of {Figures.Count(total, "run")} done{left}";
        Console.Error.Write(ProgressDisplay.IsLive ? WipeLine + line : line + Environment.NewLine);
    }
}
