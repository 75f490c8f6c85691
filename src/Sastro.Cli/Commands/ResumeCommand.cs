using System.CommandLine;
using Sastro.Cli.Output;
using Sastro.Client;

namespace Sastro.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create() => Invocation.Handle(
        new("resume", "Go on with an interrupted, cancelled or failed run; with a larger --budget, a completed one.")
        {
            Options.RunId, Options.Budget, Options.Slots,
        },
        ResumeAsync);

    private static async Task<ExitCode> ResumeAsync(Invocation invocation)
    {
        string id = invocation.Get(Options.RunId);
        RunResult before = await new RunArchive(invocation.Store).StatusAsync(id);
        RunResult result = await EmbeddedRun.CarryAsync(invocation, invocation.Store, id, async launcher =>
            Terminal.Note(await launcher.ResumeAsync(id, invocation.Get(Options.Budget))
                ? FormattableString.Invariant($"Resumed run {id} at {before.Calls:N0} calls.")
                : FormattableString.Invariant($"The run {id} is completed. To search on, give a --budget above {before.Budget}.")));
        return ResultText.Conclude(result, invocation);
    }
}
