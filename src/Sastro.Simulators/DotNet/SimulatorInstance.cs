using System.Diagnostics;
using Sastro.Text;

namespace Sastro.Simulators.DotNet;

/// <summary>A call's outputs, and why there are none if the simulator threw or timed out.</summary>
internal readonly record struct CallOutcome(SimulatorOutputs? Outputs, string? Failure = null)
{
    public static CallOutcome Failed(string why) => new(null, why);
}

/// <summary>Makes one slot's calls. It throws nothing that the simulator threw.</summary>
internal interface ISimulatorCaller : IDisposable
{
    /// <param name="request">Makes the call's argument, given the token that the simulator should watch.</param>
    /// <param name="cancellation">The run's token.</param>
    CallOutcome Call(Func<CancellationToken, SimulatorCall> request, CancellationToken cancellation);
}

/// <summary>
/// Calls a user's class on the calling thread. An exception may leave it half updated, so it is then replaced.
/// </summary>
internal sealed class SimulatorInstance(Func<IMultiOutputSimulator> create) : ISimulatorCaller
{
    private const int LongestMessage = 1000;
    private IMultiOutputSimulator? simulator;

    public CallOutcome Call(Func<CancellationToken, SimulatorCall> request, CancellationToken cancellation)
    {
        try
        {
            simulator ??= create();
            return new(simulator.Simulate(request(cancellation)));
        }
        catch (Exception error)
        {
            string culprit = simulator is null ? "the simulator's constructor" : "the simulator";
            Dispose();
            return CallOutcome.Failed(
                error is BadInputException ? UserText.Escape(error.Message) : $"{culprit} threw {Describe(error)}");
        }
    }

    public void Dispose()
    {
        try
        {
            (simulator as IDisposable)?.Dispose();
        }
        catch (Exception)
        {
            // Its values stand, and a run must not be lost over its tidying up.
        }

        simulator = null;
    }

    private static string Describe(Exception error)
    {
        Exception cause = error.GetBaseException();
        string because = cause == error ? "" : $", caused by {Name(cause)}";
        StackFrame? place = new StackTrace(cause, fNeedFileInfo: true).GetFrames().FirstOrDefault(IsUsersLine);
        return place is null
            ? Name(error) + because
            : $"{Name(error)}{because} ({UserText.Brief(Path.GetFileName(place.GetFileName()!))}, "
                + $"line {UserText.Number(place.GetFileLineNumber())})";
    }

    private static string Name(Exception error) =>
        $"{UserText.Brief(error.GetType().Name)} "
        + $"\"{UserText.Escape(UserText.Shorten($"{error.Message}".Trim(), LongestMessage))}\"";

    private static bool IsUsersLine(StackFrame frame) =>
        frame.GetFileName() is not null && frame.GetMethod()?.Module is { } module
        && module != typeof(ISimulator).Module && module != typeof(SimulatorInstance).Module;
}
