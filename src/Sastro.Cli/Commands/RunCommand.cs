using System.CommandLine;
using Sastro.Cli.Output;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Problems;

namespace Sastro.Cli.Commands;

internal static class RunCommand
{
    public static Command Create() => Invocation.Handle(
        new("run", "Solve a run file on an embedded silo. Ctrl+C saves the run for `resume`.")
        {
            Options.File, Options.Seed, Options.Budget, Options.MaxTime, Options.Parallel, Options.Search,
            Options.Solver, Options.Id, Options.Slots, Options.KeepFolders,
            Options.Simulators, Options.Simulator, Options.From,
        },
        RunAsync);

    private static async Task<ExitCode> RunAsync(Invocation invocation)
    {
        var source = RunSource.Read(invocation.Get(Options.File));
        EmbeddedRun embedded = new(invocation, invocation.Store);
        RunOverrides overrides = await invocation.OverridesAsync();
        Problem problem = RunFileReader.Parse(source, overrides, invocation.SiloSettings.Catalog);
        if (invocation.Get(Options.KeepFolders) is not null && !problem.HasFolders)
        {
            Terminal.Note(ResultText.Warning("--keep-folders keeps nothing, since this simulator is given no folders."));
        }

        string id = invocation.Get(Options.Id) ?? RunIds.From(problem.Name);

        // It is worked out while the silo starts. A run of formulas would often be over before its forecast.
        Task<ForecastText>? forecast = !problem.RunsUsersCode ? null
            : Task.Run(() => new ForecastText(problem.Plan, invocation.SiloSettings.Slots, runsUsersCode: true));
        RunResult result = await embedded.CarryAsync(id, problem.Plan.Settings.Preset, async launcher =>
        {
            if (await launcher.SubmitAsync(id, RunLauncher.SubmissionOf(source, overrides)))
            {
                Terminal.Note($"Started run {id}.");
                (forecast is null ? null : await forecast)?.Note();
            }
            else
            {
                bool resumed = await launcher.ResumeAsync(id, null);
                Terminal.Note(resumed ? $"Resumed run {id}." : $"The run {id} was completed before.");
            }
        });
        return await ResultText.ConcludeAsync(result, invocation);
    }
}
