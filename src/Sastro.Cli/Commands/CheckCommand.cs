using System.CommandLine;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Core;
using Sastro.Core.Evaluation;
using Sastro.Core.Results;
using Sastro.Core.Sampling;
using Sastro.Core.Solving;
using Sastro.Problems;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create() => Invocation.Handle(
        new("check", "Validate a run file, call its simulator, and say what a run would do. Nothing is stored.")
        {
            Options.File, Options.Seed, Options.Budget, Options.Solver, Options.Slots,
        },
        invocation => Task.FromResult(Check(invocation)));

    private static ExitCode Check(Invocation invocation)
    {
        Problem problem = RunFileReader.Parse(RunSource.Read(invocation.Get(Options.File)), invocation.Overrides);
        SearchPlan plan = problem.Plan;
        Solver solver = new(plan);
        SolverState start = solver.Start();
        using BlockRunner runner = new(problem.CreateEvaluator(), plan.NoiseDimensions);
        SampleRequest once = new(start.Incumbent, new(SamplerKind.Plain, 0, 0, 1, 1), KeepValues: true);
        BlockResult call = runner.Run(plan.Seed, once, new(0, 1), () => false, invocation.Interrupt);
        if (call.Failure is { } failure)
        {
            return Terminal.Fail(ExitCode.Failed, $"the simulator failed at the start values: {failure}", invocation.Json);
        }

        double value = call.Segments[0].Values![0];
        string[] warnings = [.. problem.Warnings.Append(ResultBuilder.BudgetWarning(solver)).OfType<string>()];
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject
            {
                ["name"] = problem.Name,
                ["goal"] = Words.Of(plan.Goal),
                ["freeVariables"] = solver.Space.Dimensions,
                ["noiseDimensions"] = plan.NoiseDimensions,
                ["solver"] = plan.Settings.Preset,
                ["budget"] = plan.Budget,
                ["validation"] = plan.Validation,
                ["leastUsefulBudget"] = solver.LeastUsefulBudget,
                ["seed"] = plan.Seed,
                ["value"] = value,
                ["warnings"] = new JsonArray([.. warnings.Select(warning => JsonValue.Create(warning))]),
            });
            return ExitCode.Done;
        }

        Terminal.Print(Terminal.Table(
        [
            [Words.Of(plan.Goal), problem.Objective.Describe()],
            .. Labelled("variables", plan.Variables.Select(Describe)),
            .. Labelled("inputs", problem.Inputs.Describe()),
            ["solver", Invariant($"{ResultText.Describe(solver.Choice(start))}; seed {plan.Seed}")],
            ["budget", Invariant($"{plan.Budget:N0} calls, {plan.Validation:N0} of them for the final estimate")],
            ["one call", $"gave {Figures.Number(value)} at the start values"],
        ]));
        Array.ForEach(warnings, warning => Terminal.Print(ResultText.Warning(warning)));
        return ExitCode.Done;
    }

    private static IEnumerable<string[]> Labelled(string label, IEnumerable<string> lines) =>
        lines.Select((line, i) => new[] { i == 0 ? label : "", line });

    private static string Describe(Variable variable) => variable.Min is not null && variable.Min == variable.Max
        ? $"{variable.Name} fixed at {Figures.Number(variable.Start)}"
        : $"{variable.Name} from {Figures.Number(variable.Start)}, in steps of about {Figures.Number(SearchSpace.ScaleOf(variable), 3)} at first"
            + (variable.Min is null ? "" : $", min {Figures.Number(variable.Min)}")
            + (variable.Max is null ? "" : $", max {Figures.Number(variable.Max)}");
}
