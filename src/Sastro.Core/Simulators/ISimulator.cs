namespace Sastro;

/// <summary>
/// A simulator written in .NET. The class needs a public constructor without parameters. Each slot has an instance of
/// its own and makes one call at a time. An instance that is <see cref="IDisposable"/> is disposed after its last call.
/// </summary>
public interface ISimulator
{
    /// <summary>Simulates once. The same variables, inputs and seed should give the same value.</summary>
    /// <param name="request">What to simulate.</param>
    /// <returns>The objective's value. NaN, an infinity or an exception makes this a failed call.</returns>
    double Simulate(SimulatorCall request);
}
