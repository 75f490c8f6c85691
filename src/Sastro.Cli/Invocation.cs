using System.CommandLine;
using System.Runtime.InteropServices;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Core;
using Sastro.Core.Results;
using Sastro.Grains;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Text;

namespace Sastro.Cli;

/// <summary>One command being carried out: its options, its store and its signals. Errors become exit codes here.</summary>
internal sealed class Invocation : IAsyncDisposable
{
    private readonly ParseResult parsed;
    private readonly CancellationTokenSource interrupt = new();
    private readonly PosixSignalRegistration[] signals;
    private Store? store;
    private SiloSettings? settings;
    private SastroClient? client;

    private Invocation(ParseResult parsed)
    {
        this.parsed = parsed;
        signals = [.. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM])
            .Select(signal => PosixSignalRegistration.Create(signal, OnSignal))];
        if (Driver.IsPresent)
        {
            _ = Driver.StopRequest().ContinueWith(_ => interrupt.Cancel(), TaskScheduler.Default);
        }
    }

    public bool Json => parsed.GetValue(Options.Json);

    public Store Store => store ??= OpenStore();

    /// <summary>Set by Ctrl+C or SIGTERM.</summary>
    public CancellationToken Interrupt => interrupt.Token;

    public RunOverrides Overrides => new(Get(Options.Seed), Get(Options.Budget), Get(Options.Solver), Get(Options.Simulator))
    {
        MaxSeconds = Get(Options.MaxTime),
        Parallel = Get(Options.Parallel),
        Search = Get(Options.Search),
    };

    /// <summary>Those of an embedded silo.</summary>
    public SiloSettings SiloSettings => settings ??= new()
    {
        Slots = (int)(Get(Options.Slots) ?? Environment.ProcessorCount),
        IsEmbedded = true,
        Catalog = Get(Options.Simulators) is { } file ? SimulatorCatalog.Read(file) : SimulatorCatalog.Empty,
        KeepFolders = CallFolders.Prepare(Get(Options.KeepFolders)),
    };

    public SastroClient Client => client ??= new(Store, Get(Options.Tls)) { OnNote = Warn };

    public static Command Handle(Command command, Func<Invocation, Task<ExitCode>> action)
    {
        command.SetAction(async (parsed, _) =>
        {
            Terminal.ReserveStandardOutput();
            await using Invocation invocation = new(parsed);
            return (int)await invocation.GuardAsync(action);
        });
        return command;
    }

    public static void Warn(string warning) => Terminal.Note(ResultText.Warning(warning));

    /// <summary>For the commands that write checkpoints.</summary>
    public static async Task WarnOfSettingsAsync(Store written) => Array.ForEach([.. await written.FindWarningsAsync()], Warn);

    /// <summary>The <see cref="Overrides"/> with <c>--from</c>, which alone needs the store.</summary>
    public async Task<RunOverrides> OverridesAsync() =>
        Get(Options.From) is { } id ? Overrides with { From = await new RunArchive(Store).SolutionAsync(id) } : Overrides;

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    /// <summary>A command line that the user can paste to act on the same store.</summary>
    public string CommandLine(string arguments) => Get(Options.Store) is { } location
        ? $"sastro {arguments} {Options.Store.Name} {Shell.Word(Store.WithoutPassword(location))}"
        : $"sastro {arguments}";

    /// <summary>The command line that goes on with a run where it ran before, with what reaches its simulator.</summary>
    public string ResumeLine(string id, bool onCluster) => FullLine($"resume {id}{(onCluster ? " --cluster" : "")}");

    /// <summary>The run, with advice that can be pasted to act on the same store, cluster and catalog.</summary>
    public RunResult WithOwnOptions(RunResult run) =>
        run with { Advice = [.. run.Advice.Select(advice => Advice.Rewritten(advice, FullLine))] };

    public async ValueTask DisposeAsync()
    {
        await (client?.DisposeAsync() ?? ValueTask.CompletedTask);
        store?.Dispose();
        Array.ForEach(signals, signal => signal.Dispose());
        interrupt.Dispose();
    }

    private string FullLine(string arguments) => CommandLine(arguments + arguments.Split(' ') switch
    {
        ["report", ..] => "",
        ["submit" or "watch", ..] or [.., "--cluster"] or [_, _, "--cluster", ..] => AsGiven(Options.Tls),
        _ => AsGiven(Options.Simulators),
    });

    private Store OpenStore()
    {
        var opened = Store.Open(Get(Options.Store));

        // Simulators must not inherit the store's secret: clients can read what they log.
        if (opened.SecretVariable is { } secret)
        {
            Environment.SetEnvironmentVariable(secret, null);
        }

        return opened;
    }

    private string AsGiven(Option<string?> option) =>
        Get(option) is { } value ? $" {option.Name} {Shell.Word(value)}" : "";

    private async Task<ExitCode> GuardAsync(Func<Invocation, Task<ExitCode>> action)
    {
        try
        {
            return Get(Options.KeepFolders) is not null && Get(Options.Cluster)
                ? throw new BadInputException("--keep-folders does not reach a cluster. Give it to `sastro silo`.")
                : await action(this);
        }
        catch (OperationCanceledException) when (Interrupt.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            (ExitCode code, string message) = error switch
            {
                BadInputException => (ExitCode.BadInput, error.Message),
                UnavailableException => (ExitCode.Unreachable, error.Message),
                _ when Environment.GetEnvironmentVariable("SASTRO_DEBUG") == "1" => (ExitCode.Failed, error.ToString()),
                _ => (ExitCode.Failed, $"{error.Message} (An unexpected error: SASTRO_DEBUG=1 shows where.)"),
            };
            return Terminal.Fail(code, Passwords.Hide(store?.Redact(message) ?? message), Json);
        }
    }

    /// <summary>The first signal asks for a clean stop. A second one is left to end the process.</summary>
    private void OnSignal(PosixSignalContext signal)
    {
        signal.Cancel = !interrupt.IsCancellationRequested;
        _ = interrupt.CancelAsync();
    }
}
