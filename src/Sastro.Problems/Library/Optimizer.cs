using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Sastro.Core.Results;
using Sastro.Core.Solving;
using Sastro.Modeling.Inputs;
using Sastro.Problems;
using Sastro.Problems.Library;
using Sastro.Simulators;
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
    public static RunResult Solve(
        OptimizationProblem problem, Func<SimulatorCall, double> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Run(ProblemText.Parse(problem, ObjectiveOf(simulator)), options?.Slots ?? 1, cancellationToken);
    }

    /// <summary>Solves a run file with a delegate in place of its <c>objective</c>, which may be left out.</summary>
    /// <param name="runFile">The file's path.</param>
    /// <param name="simulator">Simulates once. NaN, an infinity or an exception is a failed call.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The file cannot be read or is not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static RunResult Solve(
        string runFile, Func<SimulatorCall, double> simulator,
        SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(runFile, ObjectiveOf(simulator)), options?.Slots ?? 1, cancellationToken);

    /// <summary>Solves a run file. This runs any program or assembly that the file names.</summary>
    /// <param name="runFile">The file's path.</param>
    /// <param name="options">How to work on it.</param>
    /// <param name="cancellationToken">Abandons the run.</param>
    /// <exception cref="BadInputException">The file is refused, or its simulator cannot run here.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static RunResult Solve(string runFile, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Run(Read(runFile), options?.Slots ?? Environment.ProcessorCount, cancellationToken);

    private static Problem Read(string runFile, Func<InputModel, Objective>? objective = null) =>
        RunFileReader.Parse(RunSource.Read(runFile), new(), objective: objective);

    private static Func<InputModel, Objective> ObjectiveOf(Func<SimulatorCall, double> simulator)
    {
        ArgumentNullException.ThrowIfNull(simulator);
        Func<ISimulator> create = () => new DelegateSimulator(simulator);
        return inputs =>
            new DotNetSimulator(inputs, "a .NET delegate", () => create, DotNetSimulator.DefaultRetries, timeout: null);
    }

    private static RunResult Run(Problem problem, int slots, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(slots);
        problem.Objective.Verify();
        (DateTimeOffset createdAt, long began) = (DateTimeOffset.UtcNow, Stopwatch.GetTimestamp());
        (SolverState state, List<IterationRecord> history) =
            InProcessDriver.Run(problem.Plan, problem.CreateEvaluator, slots, cancellation: cancellation);
        RunResult result = ResultBuilder.Build("in-process", problem.Name, new(problem.Plan), state, null, history);
        return result with
        {
            CreatedAt = createdAt,
            Seconds = Stopwatch.GetElapsedTime(began).TotalSeconds,
            Warnings = [.. problem.Warnings, .. result.Warnings],
        };
    }

    private sealed class DelegateSimulator(Func<SimulatorCall, double> simulate) : ISimulator
    {
        public double Simulate(SimulatorCall request) => simulate(request);
    }
}
