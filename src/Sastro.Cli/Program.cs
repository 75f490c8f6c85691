using System.CommandLine;
using Sastro.Cli;
using Sastro.Cli.Commands;
using Sastro.Cli.Output;

RootCommand root = new("Finds the settings that make a noisy simulator's expected output best.")
{
    StarterCommands.Init(),
    RunCommand.Create(),
    ResumeCommand.Create(),
    CheckCommand.Create(),
    EstimateCommand.Create(),
    CompareCommand.Create(),
    ReportCommand.Create(),
    CallsCommand.Create(),
    SiloCommand.Create(),
    ClusterCommands.Submit(),
    ClusterCommands.Watch(),
    ClusterCommands.Silos(),
    ClusterCommands.Certificates(),
    StoredRunCommands.List(),
    StoredRunCommands.Status(),
    StoredRunCommands.Result(),
    StoredRunCommands.Cancel(),
    StoredRunCommands.Delete(),
    CopyCommand.Create(),
    StarterCommands.Schema(),
    Options.Store,
    Options.Json,
};

// A run file or an id may start with @, which must not be taken for a file of arguments.
ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    return Terminal.Refuse(parsed);
}

return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null, EnableDefaultExceptionHandler = false });
