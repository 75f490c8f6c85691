namespace Sastro;

/// <summary>
/// A simulator written in .NET that gives several named outputs. All that is said of <see cref="ISimulator"/> holds for it too.
/// </summary>
public interface IMultiOutputSimulator
{
    /// <summary>Simulates once. The same variables, inputs and seed should give the same outputs.</summary>
    /// <param name="request">What to simulate.</param>
    /// <returns>Each output that the problem lists. A missing one, NaN, an infinity or an exception fails the call.</returns>
    SimulatorOutputs Simulate(SimulatorCall request);
}
