using System.Diagnostics;
using Sastro.Text;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;
using Label = Spectre.Console.Text;

namespace Sastro.Cli.Output;

/// <summary>Shows a run's progress on standard error: redrawn in place on a terminal, as plain lines otherwise.</summary>
internal sealed class ProgressDisplay
{
    private const int BarWidth = 30;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private (long Calls, double At)? first;
    private (long Calls, string? Message, double At) printed = (-1, null, double.NegativeInfinity);

    public static bool IsLive { get; } = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static TimeSpan Period { get; } = TimeSpan.FromMilliseconds(200);

    /// <param name="follow">Waits for the run, and reports each state of it to the action that it is given.</param>
    public static Task ShowAsync(Func<Action<RunResult>, Task> follow)
    {
        ProgressDisplay display = new();
        if (!IsLive)
        {
            return follow(Driver.IsPresent ? Driver.ShowProgress : display.PrintLine);
        }

        IAnsiConsole console =
            AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Live(Label.Empty).AutoClear(true).StartAsync(live => follow(run => live.UpdateTarget(display.Panel(run))));
    }

    private static string Share(RunResult run) =>
        Invariant($"{run.Calls:N0} of {run.Budget:N0} calls ({Math.Floor(100.0 * run.Calls / run.Budget)}%)");

    private static string Best(RunResult run) => Figures.Number(run.Value)
        + (run.Value is null || run.Feasible == true ? "" : run.Feasible == false ? " (not feasible)" : " (may not be feasible)");

    private Grid Panel(RunResult run)
    {
        int filled = (int)(BarWidth * run.Calls / run.Budget);
        KnownDigits digits = new(run);
        Grid grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        Add("budget used",
            new Markup($"[green]{new string('#', filled)}[/][grey]{new string('-', BarWidth - filled)}[/] {Share(run)}"));
        Add("best value", new Label(Invariant($"{Best(run)}, after {run.Iterations:N0} iterations")));
        Add("at", new Label(UserText.Escape(UserText.Shorten(
            string.Join(", ", run.Solution.Keys.Take(8).Select(name => $"{name} = {digits.Value(name)}")), 100))));
        Add("radius", new Label(run.Radius is null ? "-" : $"{Figures.Number(run.Radius, 3)} (scales × mean scale)"));
        Add("sample size", new Label(run.SampleSize is { } size ? UserText.Count(size) : "-"));
        Add("slots busy", new Label(run.Busy is { } busy ? Figures.Share(busy) : "-"));
        Add("time left", new Label(TimeLeft(run)));
        if (run.Message is { } message)
        {
            Add("note", new Label(UserText.Escape(message), Color.Yellow));
        }

        return grid;

        void Add(string label, IRenderable value) => grid.AddRow(new Label(label, Color.Grey), value);
    }

    /// <summary>Lines grow rarer as a run goes on, so that a night's log stays short.</summary>
    private void PrintLine(RunResult run)
    {
        double now = clock.Elapsed.TotalSeconds;
        string left = TimeLeft(run);
        bool due = run.Calls != printed.Calls && now - printed.At >= Math.Clamp(now / 10, 1, 60);
        if (due
            || (run.Message is not null && run.Message != printed.Message && (printed.Message is null || now - printed.At > 30)))
        {
            printed = (run.Calls, run.Message, now);
            Terminal.Note(
                Invariant($"{Share(run)}, iteration {run.Iterations}, best {Best(run)}, ")
                + $"radius {Figures.Number(run.Radius, 3)}, sample size {Figures.Number(run.SampleSize, 12)}, "
                + $"time left {left}{(run.Message is null ? "" : $"; {run.Message}")}");
        }
    }

    private string TimeLeft(RunResult run)
    {
        double now = clock.Elapsed.TotalSeconds;
        (long calls, double at) = first ??= (run.Calls, now);
        return run.Calls > calls
            ? $"up to {Figures.Duration(Math.Max(1, (run.Budget - run.Calls) * (now - at) / (run.Calls - calls)))}"
            : "-";
    }
}
