using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Problems.Reading;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems;

/// <summary>Turns a run file's text into a <see cref="Problem"/>. It opens no file itself, so a silo may use it too.</summary>
internal static class RunFileReader
{
    public static readonly string[] Keys =
    [
        "name", "goal", "variables", "data", "inputs", "correlation", "derived", "objective", "simulator", "minimize", "maximize",
        "fit", "constraints", "confidence", "budget", "maxTime", "parallel", "search", "validation", "seed", "solver", "record",
            "$schema",
    ];

    /// <param name="source">The file.</param>
    /// <param name="overrides">What replaces its values.</param>
    /// <param name="catalog">The simulators that it may name.</param>
    /// <param name="replacement">Makes a simulator that replaces the file's own.</param>
    /// <exception cref="BadInputException">The text or an override is refused.</exception>
    public static Problem Parse(
        RunSource source, RunOverrides overrides, SimulatorCatalog? catalog = null, SimulatorMaker? replacement = null)
    {
        Node root = RootOf(source);
        DataReader? data = DataReader.Open(root, source);
        Observations observations = new(source.Observed.Value);
        SimulatorReader reader = new(root, data, observations);
        Simulation simulation = replacement is null
            ? reader.Read(source.Folder, catalog ?? SimulatorCatalog.Empty, overrides.Simulator)
            : reader.Replace(source.Folder, replacement);
        (Goal goal, Aim aim, StatisticTable table, _) = simulation.Aim;
        long budget = BudgetReader.Budget(root, overrides);
        SolverSettings settings = SolverReader.Read(root.Find("solver"), overrides.Solver);
        AimReader.CheckPreset(root, aim, settings);
        bool isDeterministic = simulation.Traits.IsDeterministic && simulation.Inputs.NoiseDimensions == 0;
        long censusRows = isDeterministic ? 1 : simulation.Inputs.Data?.CensusRows ?? 0;
        long validation = BudgetReader.Validation(root, budget, censusRows);
        (Variable[] variables, string[] moves) = StartReader.Read(root.Find("variables"), simulation.Variables, overrides.From);
        (SearchPlan plan, string[] notes) = ConstraintReader.Admit(root, new()
        {
            Goal = goal,
            Aim = aim,
            Outputs = aim.Text is null ? [] : [.. table.Outputs.Select(output => output.Name)],
            Variables = variables,
            NoiseDimensions = simulation.Inputs.NoiseDimensions,
            InputRegime = simulation.Inputs.Regime,
            CensusRows = censusRows,
            Settings = settings,
            Budget = budget,
            Validation = isDeterministic ? 0 : validation,
            MaxSeconds = BudgetReader.MaxSeconds(root, overrides),
            Seed = BudgetReader.Seed(root, overrides),

            // The same request would fail the same way, unless the user says that failures pass.
            Retries = isDeterministic && !simulation.Traits.StatesRetries ? 0 : simulation.Simulator.Retries,
            MaxFailedShare = simulation.Traits.MaxFailedShare,
        });
        return new Problem
        {
            Name = NameOf(root, source),
            CatalogName = overrides.Simulator ?? SimulatorReader.EntryName(root)?.Text,
            Plan = SearchReader.Apply(root, overrides, plan),
            Simulator = simulation.Simulator,
            Statistics = table,
            Records = (root.Find("record")?.AsBoolean() ?? true) && simulation.Simulator.RunsUsersCode,
            Inputs = simulation.Inputs,
            Warnings =
            [
                .. simulation.Inputs.Data?.Warnings ?? [],
                .. observations.Warnings,
                .. UnusedNames(simulation).Concat(UnusedSimulator(table))
                    .Concat(moves).Concat(notes)
                    .Concat(SolverReader.Warnings(root.Find("solver"), settings))
                    .Concat(VariableReader.Warnings(settings.Preset == Presets.Auto ? [] : variables))
                    .Select(warning => $"{UserText.Escape(source.FileName)}: {warning}"),
            ],
            Truth = simulation.Builtin?.Truth,
            Optimum = simulation.Builtin?.Optimum is { } best && IsInside(best, simulation.Variables) && !plan.NeedsAuto()
                ? [.. best] : null,
        };
    }

    /// <summary>The catalog entry that the file or an option names, if one does.</summary>
    public static string? CatalogName(RunSource source, RunOverrides overrides) =>
        overrides.Simulator ?? SimulatorReader.EntryName(RootOf(source))?.AsName();

    /// <summary>The value of <c>data.file</c>, if the file has data.</summary>
    public static Node? DataFileName(RunSource source) => DataReader.FileOf(RootOf(source));

    /// <summary>Reads the files that <c>fit</c> names; see <see cref="Observations"/>.</summary>
    public static string? ReadObserved(RunSource source) => Observations.FromFiles(RootOf(source), source.Folder);

    /// <summary>Checks as much as can be checked without the silos' catalog, and returns the problem's name.</summary>
    public static string Precheck(RunSource source, RunOverrides overrides) =>
        CatalogName(source, overrides) is null ? Parse(source, overrides).Name : NameOf(RootOf(source), source);

    /// <summary>The budget, which needs no catalog either.</summary>
    public static long BudgetOf(RunSource source, RunOverrides overrides) => BudgetReader.Budget(RootOf(source), overrides);

    // Characters, not bytes: a file within the limit stays within it, whichever encoding it was read from.
    private static Node RootOf(RunSource source) => source.Text.Length > Limits.RunFileBytes
        ? throw RunSource.TooLarge(source.FileName)
        : JsonText.Parse(source.Text, source.FileName).AsObject(Keys);

    private static string NameOf(Node root, RunSource source) => root.Find("name")?.AsName()
        ?? (Path.GetFileNameWithoutExtension(source.FileName) is var stem && !string.IsNullOrWhiteSpace(stem) ? stem : "run");

    private static bool IsInside(double[] point, Variable[] variables) =>
        !variables.Where((variable, i) => point[i] < variable.Min || point[i] > variable.Max).Any();

    private static IEnumerable<string> UnusedSimulator(StatisticTable table) => table is { Outputs.Count: > 0, Reads.Count: 0 }
        ? ["the aim uses no output of the simulator, which is called all the same. Check the aim for a slip."]
        : [];

    private static IEnumerable<string> UnusedNames(Simulation simulation)
    {
        InputModel inputs = simulation.Inputs;
        HashSet<Operand> used = inputs.SourcesOf([.. simulation.Simulator.Uses, .. simulation.Aim.Uses]);
        IEnumerable<Quantity> free =
            inputs.Variables.Where((_, i) => !simulation.Variables[i].IsFixed);
        return
        [
            .. Warn(free, "variable", "The search spends calls on every free variable."),
            .. Warn(inputs.Random, "input", "Every input takes a share of the strata."),
            .. Warn(inputs.Derived, "derived value", "Check the formulas for a slip."),
        ];

        string[] Warn(IEnumerable<Quantity> quantities, string kind, string consequence)
        {
            string[] unused =
                [.. quantities.Where(each => !used.Contains(each.Place)).Select(each => UserText.Quote(each.Name))];
            string kinds = unused.Length == 1 ? kind : kind + "s";
            return unused.Length == 0 ? []
                : [$"the objective does not depend on the {kinds} {UserText.List(unused)}. {consequence}"];
        }
    }
}
