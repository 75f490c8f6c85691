using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Problems;
using Sastro.Problems.Library;
using Sastro.Problems.Reading;
using Sastro.Simulators.DotNet;

namespace Sastro;

/// <summary>
/// Solves a problem in this process, with the same result as <c>sastro run</c>. Nothing is stored. A run that the
/// simulator's failures end is returned with <see cref="RunStatus.Failed"/> and a <see cref="RunResult.Message"/>.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their required parameters.")]
public static class Optimizer
{
    /// <summary>Solves a problem whose simulator is a delegate.</summary>
    /// <param name="problem">The variables, the inputs and the budget.</param>
    /// <param name="simulator">Simulates once. NaN, an infinity or an exception is a failed call.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The problem is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    [OverloadResolutionPriority(1)]
    public static RunResult Solve(
        OptimizationProblem problem, Func<SimulatorCall, double> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(problem, WithOutputs(simulator), options, cancellationToken);

    /// <summary>Solves a problem whose simulator is a delegate with named outputs.</summary>
    /// <param name="problem">The variables, the inputs, the outputs and the aim.</param>
    /// <param name="simulator">Simulates once. A missing output, NaN, an infinity or an exception is a failed call.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The problem is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static RunResult Solve(
        OptimizationProblem problem, Func<SimulatorCall, SimulatorOutputs> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(problem, options, MakerOf(simulator)), options?.Slots ?? 1, cancellationToken);

    /// <summary>
    /// Solves a problem that names its simulator, or needs none. This runs any program or assembly that it names.
    /// </summary>
    /// <param name="problem">All that a run file would say.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The problem is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static RunResult Solve(
        OptimizationProblem problem, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(problem, options, null), options?.Slots ?? Environment.ProcessorCount, cancellationToken);

    /// <summary>Solves a run file with a delegate in place of its <c>objective</c>, which may be left out.</summary>
    /// <param name="runFile">The file's path.</param>
    /// <param name="simulator">Simulates once. NaN, an infinity or an exception is a failed call.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The file cannot be read or is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    [OverloadResolutionPriority(1)]
    public static RunResult Solve(
        string runFile, Func<SimulatorCall, double> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(runFile, WithOutputs(simulator), options, cancellationToken);

    /// <summary>Solves a run file with a delegate in place of its <c>simulator</c>, which need only list the outputs.</summary>
    /// <param name="runFile">The file's path.</param>
    /// <param name="simulator">Simulates once. A missing output, NaN, an infinity or an exception is a failed call.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The problem is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static RunResult Solve(
        string runFile, Func<SimulatorCall, SimulatorOutputs> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(RunSource.Read(runFile), options, MakerOf(simulator)), options?.Slots ?? 1, cancellationToken);

    /// <summary>Solves a run file. This runs any program or assembly that the file names.</summary>
    /// <param name="runFile">The file's path.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The file is refused, or its simulator cannot run here.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    [OverloadResolutionPriority(1)]
    public static RunResult Solve(string runFile, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(RunSource.Read(runFile), options, null), options?.Slots ?? Environment.ProcessorCount, cancellationToken);

    private static Problem Read(RunSource source, SolveOptions? options, SimulatorMaker? replacement) => RunFileReader.Parse(
        source, new(), options?.Simulators is { } catalog ? SimulatorCatalog.Read(catalog) : null, replacement);

    private static Problem Read(OptimizationProblem problem, SolveOptions? options, SimulatorMaker? replacement)
    {
        ArgumentNullException.ThrowIfNull(problem);
        try
        {
            Problem read = Read(ProblemText.SourceOf(problem, replacement is not null), options, replacement);
            read.Verify();
            return read.KeepingFoldersIn(options?.KeepFolders);
        }
        catch (BadInputException error)
        {
            throw ProblemText.WithoutLine(error);
        }
    }

    private static Func<SimulatorCall, SimulatorOutputs> WithOutputs(Func<SimulatorCall, double> simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        return call => new() { [Output.Value.Name] = simulator(call) };
    }

    private static SimulatorMaker MakerOf(Func<SimulatorCall, SimulatorOutputs> simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        return (inputs, entry) =>
            AssemblyReader.WithOptions(entry, inputs, "a .NET delegate", () => () => new DelegateSimulator(simulator));
    }

    private static RunResult Run(Problem problem, int slots, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(slots);
        problem.Verify();
        (DateTimeOffset createdAt, long began) = (DateTimeOffset.UtcNow, Stopwatch.GetTimestamp());
        (SolverState state, List<IterationRecord> history) =
            InProcessDriver.Run(problem.Plan, problem.CreateEvaluator, slots, cancellation: cancellation);
        RunResult result =
            ResultBuilder.Build("in-process", problem.Name, new(problem.Plan), state, null, history, problem.Warnings);
        return result with { CreatedAt = createdAt, Seconds = Stopwatch.GetElapsedTime(began).TotalSeconds };
    }

    private sealed class DelegateSimulator(Func<SimulatorCall, SimulatorOutputs> simulate) : IMultiOutputSimulator
    {
        public SimulatorOutputs Simulate(SimulatorCall request) => simulate(request);
    }
}
