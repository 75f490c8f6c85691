using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Core;
using Sastro.Core.Aims;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create() => Invocation.Handle(
        new("check", "Validate a run file, call its simulator, and say what a run would do. Nothing is stored.")
        {
            Options.File, Options.Seed, Options.Budget, Options.MaxTime, Options.Parallel, Options.Search,
            Options.Solver, Options.Slots, Options.KeepFolders,
            Options.Simulators, Options.Simulator, Options.From,
        },
        CheckAsync);

    private static async Task<ExitCode> CheckAsync(Invocation invocation)
    {
        Problem problem = RunFileReader.Parse(
            RunSource.Read(invocation.Get(Options.File)), await invocation.OverridesAsync(), invocation.SiloSettings.Catalog);
        problem = problem.KeepingFoldersIn(invocation.SiloSettings.KeepFolders is { } kept ? Path.Combine(kept, "check") : null);
        SearchPlan plan = problem.Plan;
        Coordinator coordinator = new(plan);
        SolverState start = coordinator.Start();
        problem.Verify();
        CheckOutcome outcome = await TryAsync(problem, invocation);
        if (outcome.Failure is { } failure)
        {
            return Terminal.Fail(ExitCode.Failed, $"the simulator failed at the start values: {failure}", invocation.Json);
        }

        int slots = invocation.SiloSettings.Slots;
        ForecastText forecast = new(plan, slots, problem.RunsUsersCode);
        string[] warnings =
            [.. problem.Warnings.Append(ResultWarnings.BudgetWarning(coordinator)).Concat(outcome.Warnings).OfType<string>()];
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject
            {
                ["name"] = problem.Name,
                ["goal"] = Words.Of(plan.Goal),
                ["freeVariables"] = coordinator.Box.Dimensions,
                ["noiseDimensions"] = plan.NoiseDimensions,
                ["solver"] = plan.Settings.Preset,
                ["budget"] = plan.Budget,
                ["validation"] = plan.Validation,
                ["leastUsefulBudget"] = coordinator.LeastUsefulBudget,
                ["seed"] = plan.Seed,
                ["parallel"] = plan.Parallel,
                ["search"] = Words.Of(plan.Search),
                ["maxSeconds"] = plan.MaxSeconds,
                ["aim"] = plan.Aim.Text,
                ["variables"] = new JsonArray([.. plan.Variables.Select(ToJson)]),
                ["constraints"] = new JsonArray([.. plan.Aim.Constraints.Select(constraint =>
                    new JsonObject { ["formula"] = constraint.Text, ["kind"] = constraint.IsRandom ? "random" : "known" })]),
                ["confidence"] = plan.Aim.HasRandomConstraints ? plan.Aim.Confidence : null,
                ["value"] = double.IsFinite(outcome.Value) ? outcome.Value : null,
                ["outputs"] = new JsonObject(outcome.Outputs.Select(output => KeyValuePair.Create<string, JsonNode?>(
                    output.Name, output.IsList ? new JsonArray([.. output.Numbers.Select(x => (JsonNode)x)])
                        : output.Numbers[0]))),
                ["files"] =
                    new JsonObject(outcome.Files.Select(file => KeyValuePair.Create<string, JsonNode?>(file.Name, file.Text))),
                ["found"] =
                    new JsonObject(outcome.Found.Select(each => KeyValuePair.Create<string, JsonNode?>(each.Name, each.Place))),
                ["seedUse"] = Words.Of(outcome.SeedUse),
                ["secondsPerCall"] = outcome.SecondsPerCall,
                ["slots"] = slots,
                ["estimatedSeconds"] = forecast.Seconds(outcome.SecondsPerCall),
                ["estimatedRounds"] = forecast.Rounds,
                ["estimatedWaves"] = forecast.Waves,
                ["estimatedBusy"] = forecast.Busy,
                ["suggestedParallel"] = forecast.SuggestedParallel,
                ["warnings"] = new JsonArray([.. warnings.Select(warning => JsonValue.Create(warning))]),
            });
            return ExitCode.Done;
        }

        string gave = plan.Aim.Text is null ? $"gave {Figures.Number(outcome.Value)} at the start values, and " : "";
        string cost = Figures.Duration(outcome.SecondsPerCall);
        Terminal.Print(Terminal.Table(
        [
            [Words.Of(plan.Goal), plan.Aim.Text ?? problem.DescribeSimulator()],
            .. Terminal.Labelled("simulator", plan.Aim.Text is null ? [] : [problem.DescribeSimulator()]),
            .. Terminal.Labelled("variables", plan.Variables.Select(variable => Describe(variable, plan.Settings))),
            .. Terminal.Labelled("constraints", plan.Aim.Constraints.Select(constraint => Describe(constraint, plan.Aim))),
            .. Terminal.Labelled("inputs", problem.DescribeInputs()),
            ["solver", Invariant($"{Figures.Solver(start.Choice)}; seed {plan.Seed}")],
            ["budget", ForecastText.IsOpenEnded(plan) ? "as many calls as the time limit allows"
                : Invariant($"{plan.Budget:N0} calls, {plan.Validation:N0} of them for the final estimate")],
            ["search", plan.Search == SearchKind.Global
                ? "global: for the best of several optima within the bounds" : "local: for the optimum nearest to the start"],
            .. Terminal.Labelled(
                "parallel", plan.Parallel is { } filled ? [$"rounds are planned to fill {Figures.Count(filled, "slot")}"] : []),
            .. Terminal.Labelled(
                "time limit", plan.MaxSeconds is { } limit ? [$"{Figures.Duration(limit)}, so the run is not repeatable"] : []),
            ["one call", $"{gave}takes about {cost}"],
            .. Terminal.Labelled("outputs", outcome.Outputs.Select(output => output.IsList
                ? $"{output.Name}: a list of {Figures.Count(output.Numbers.Length)}, from {Figures.Number(output.Numbers[0])}"
                : $"{output.Name} = {Figures.Number(output.Numbers[0])}")),
            .. Terminal.Labelled("found", outcome.Found.Select(each => $"{UserText.Brief(each.Name)} in {each.Place}")),
            ["seed", Describe(outcome.SeedUse)],
            ["rounds", forecast.DescribeRounds()],
            ["duration", forecast.DescribeDuration(outcome.SecondsPerCall)],
            .. Terminal.Labelled("advice", forecast.Advice(outcome.SecondsPerCall) is { } advice ? [advice] : []),
        ]));
        Array.ForEach(outcome.Files, file => Terminal.Print(Show(file.Name, file.Text)));
        Array.ForEach(warnings, warning => Terminal.Print(ResultText.Warning(warning)));
        return ExitCode.Done;
    }

    private static async Task<CheckOutcome> TryAsync(Problem problem, Invocation invocation)
    {
        SimulatorCheck check = new(problem, TimeProvider.System, invocation.Interrupt, invocation.SiloSettings.Slots);
        Task<CheckOutcome> outcome =
            Task.Factory.StartNew(check.Run, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (await Task.WhenAny(outcome, Task.Delay(500)) != outcome && !invocation.Interrupt.IsCancellationRequested)
        {
            if (check.Waiting is { } waiting)
            {
                Terminal.Note(ResultText.Warning(waiting));
                break;
            }
        }

        // A .NET simulator may ignore its cancellation.
        return await outcome.WaitAsync(invocation.Interrupt);
    }

    private static string Show(string name, string text)
    {
        const int MostLines = 60;
        string[] lines = text.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n');
        return $"\n{UserText.Brief(name)}, as the first call was given it:\n"
            + string.Concat(
                lines.Take(MostLines).Select(line => $"  {UserText.Escape(UserText.Shorten(line.Replace('\t', ' '), 200))}\n"))
            + (lines.Length > MostLines ? $"  and {UserText.Count(lines.Length - MostLines)} more lines, which --json shows.\n"
                : "");
    }

    private static string Describe(SeedUse use) => use switch
    {
        SeedUse.Honoured => "honoured: the same seed gave the same value, and another seed another",
        SeedUse.Ignored => "ignored: the same request gave different values",
        SeedUse.Unused => "no effect seen: at the start values, two seeds gave the same value",
        _ => "not tested, since a call takes so long",
    };

    private static string Describe(Constraint constraint, Aim aim) =>
        $"{UserText.Brief(constraint.Text)}: " + (constraint.IsRandom
        ? $"random, so the answer is to meet it with confidence {Figures.Number(aim.Confidence)}"
        : "known, so it holds in every call");

    private static string Describe(Variable variable, SolverSettings settings)
    {
        string Setting(double value) => Figures.Setting(value, variable.IsDiscrete);
        return variable.IsFixed ? $"{variable.Name} fixed at {Setting(variable.Start)}"
            : $"{variable.Name} from {Setting(variable.Start)}, {Moves(variable, settings)}"
                + (variable is { Min: { } min, Values: null } ? $", min {Setting(min)}" : "")
                + (variable is { Max: { } max, Values: null } ? $", max {Setting(max)}" : "");
    }

    private static string Moves(Variable variable, SolverSettings settings) =>
        variable.IsDiscrete ? $"only {Figures.Steps(variable)}{(variable.Log ? ", searched by ratios" : "")}"
        : variable.Log
            ? $"by ratios, with a factor of {Figures.Number(Math.Exp(SearchBox.ScaleOf(Space.CoordinateOf(variable))), 3)} as its scale"
        : settings.Preset == Presets.Auto && SearchBox.HasLooseBounds(variable)
            ? "with a scale that follows its start, since its bounds are so far apart"
        : $"with a scale of {Figures.Number(SearchBox.ScaleOf(variable), 3)}";

    private static JsonObject ToJson(Variable variable)
    {
        static JsonNode? Exact(double? value) => value is { } known ? JsonNode.Parse(ExactDoubleConverter.Format(known)) : null;
        return new()
        {
            ["name"] = variable.Name,
            ["start"] = Exact(variable.Start),
            ["min"] = Exact(variable.Min),
            ["max"] = Exact(variable.Max),
            ["step"] = Exact(variable.Step),
            ["values"] = variable.Values is { } values ? new JsonArray([.. values.Select(value => Exact(value))]) : null,
        };
    }
}
