using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Results;
using Sastro.Problems;
using Sastro.Storage;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

internal static class EstimateCommand
{
    private const long DefaultSamples = 1000;

    private static readonly Option<long?> Samples =
        Options.Whole("--samples", Invariant($"The most calls to make. Default: {DefaultSamples}."), 2, Limits.Budget);

    public static Command Create() => Invocation.Handle(
        new("estimate", "Estimate the aim and the outputs at the start values. Nothing is stored.")
        {
            Options.File, Samples, Options.Seed, Options.Solver, Options.Slots,
            Options.KeepFolders, Options.Simulators, Options.Simulator,
            Options.From, Options.Cluster, Options.Tls,
        },
        EstimateAsync);

    private static async Task<ExitCode> EstimateAsync(Invocation invocation)
    {
        var source = RunSource.Read(invocation.Get(Options.File));
        RunOverrides overrides = await invocation.OverridesAsync();
        string id = RunIds.From($"estimate-{RunFileReader.Precheck(source, overrides)}");
        Submission submission =
            RunLauncher.SubmissionOf(source, overrides) with { Samples = invocation.Get(Samples) ?? DefaultSamples };
        if (invocation.Get(Options.Cluster))
        {
            return Print(await OnClusterAsync(invocation, id, submission), invocation);
        }

        using var scratch = Store.InMemory();
        EmbeddedRun embedded = new(invocation, scratch);
        return Print(await embedded.CarryAsync(id, null, launcher => launcher.SubmitAsync(id, submission)), invocation);
    }

    private static async Task<RunResult> OnClusterAsync(Invocation invocation, string id, Submission submission)
    {
        await (await invocation.Client.LauncherAsync(invocation.Interrupt)).SubmitAsync(id, submission);
        try
        {
            return await ClusterCommands.WatchAsync(invocation, id);
        }
        finally
        {
            await invocation.Client.CancelAsync(id);
            await invocation.Client.DeleteAsync(id);
        }
    }

    private static ExitCode Print(RunResult run, Invocation invocation)
    {
        if (run.Estimate is not { } estimate)
        {
            return run.Status == RunStatus.Interrupted
                ? ExitCode.Interrupted
                : Terminal.Fail(ExitCode.Failed, run.Message ?? "the estimate was cancelled", invocation.Json);
        }

        string? leading = ResultWarnings.Leading(run);
        if (leading is not null)
        {
            Terminal.Note(ResultText.Warning(leading));
        }

        if (invocation.Json)
        {
            JsonNode whole = JsonSerializer.SerializeToNode(run, ResultJson.Default.RunResult)!;
            Terminal.PrintJson(new JsonObject
            {
                ["mean"] = estimate.Mean,
                ["standardError"] = estimate.StandardError,
                ["low"] = estimate.Low,
                ["high"] = estimate.High,
                ["calls"] = run.Calls,
                ["failedCalls"] = run.FailedCalls,
                ["seconds"] = run.Seconds,
                ["outputs"] = whole["outputs"]?.DeepClone(),
                ["statistics"] = whole["statistics"]?.DeepClone(),
                ["fit"] = whole["fit"]?.DeepClone(),
                ["constraints"] = whole["constraints"]?.DeepClone(),
                ["feasible"] = run.Feasible,
                ["warnings"] = whole["warnings"]?.DeepClone(),
            });
        }
        else
        {
            Terminal.Print(Terminal.Table(
            [
                [run.Aim is null ? "mean" : "estimate", Figures.Figure(run, new(estimate.Mean, estimate.Low, estimate.High))],
                ["standard error", Figures.Number(estimate.StandardError, 3)],
                .. ResultText.Constraints(run),
                .. ResultText.Parts(run),
                ["calls", Invariant($"{run.Calls:N0} in {Figures.Duration(run.Seconds)}, {run.FailedCalls:N0} failed")],
            ]));
        }

        foreach (string warning in run.Warnings.Skip(leading is null ? 0 : 1))
        {
            Terminal.Note(ResultText.Warning(warning));
        }

        return ExitCode.Done;
    }
}
