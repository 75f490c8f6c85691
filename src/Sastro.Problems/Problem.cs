using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;

namespace Sastro.Problems;

/// <summary>A run file that has been read and checked. It never changes, so threads may share it.</summary>
internal sealed record Problem
{
    /// <summary>As the user wrote it: escape it for a terminal, a page or a path.</summary>
    public required string Name { get; init; }

    public required SearchPlan Plan { get; init; }

    public required Simulator Simulator { get; init; }

    /// <summary>What is worked out of each call.</summary>
    public required StatisticTable Statistics { get; init; }

    /// <summary>Whether each call is kept in the record of calls.</summary>
    public bool Records { get; init; }

    public required InputModel Inputs { get; init; }

    /// <summary>The catalog entry that the simulator came from, if it did.</summary>
    public string? CatalogName { get; init; }

    /// <summary>What is allowed but probably a mistake. Each is one line that is safe to print.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The exact expected value at a point, in the order of the plan's variables. Some built-ins have one.</summary>
    public Func<double[], double>? Truth { get; init; }

    /// <summary>Where <see cref="Truth"/> is best. Null if that is unknown, or the file's bounds leave it out.</summary>
    public double[]? Optimum { get; init; }

    /// <summary><see cref="Truth"/> at <see cref="Optimum"/>.</summary>
    public double? OptimalValue => Optimum is null ? null : Truth?.Invoke(Optimum);

    /// <summary>Whether a call runs a program or a class from outside Sastro.</summary>
    public bool RunsUsersCode => Simulator.RunsUsersCode;

    public bool HasFolders => Simulator.HasFolders;

    /// <summary>One line that is safe to print.</summary>
    public string DescribeSimulator() => Simulator.Describe();

    /// <summary>A line for each input and each derived value, safe to print.</summary>
    public IReadOnlyList<string> DescribeInputs() => Inputs.Describe();

    /// <summary>Looks, without a call, whether the simulator can run on this machine.</summary>
    /// <exception cref="BadInputException">It cannot.</exception>
    public void Verify() => Simulator.Verify();

    /// <summary>Reads the simulator's files on this machine, and gives a hash for each by its name.</summary>
    public Dictionary<string, string> Fingerprint() => SimulatorFiles.Fingerprint(Simulator.Files);

    /// <summary>The same problem, whose simulator leaves all its folders in the given one, if one is given.</summary>
    public Problem KeepingFoldersIn(string? folder) =>
        folder is null ? this : this with { Simulator = Simulator.KeepingFoldersIn(Path.GetFullPath(folder)) };

    /// <summary>The names of what each call is given beside the variables.</summary>
    public string[] InputNames() => [.. Inputs.All.Skip(Inputs.Variables.Count).Select(quantity => quantity.Name)];

    public IEvaluator CreateEvaluator() => CreateEvaluator(TimeProvider.System);

    public IEvaluator CreateEvaluator(TimeProvider time) =>
        new ColumnEvaluator(Simulator.Open(Inputs, Statistics.Outputs, time), Inputs, Statistics);
}
