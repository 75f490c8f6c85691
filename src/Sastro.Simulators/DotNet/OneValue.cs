using Sastro.Modeling.Formulas;

namespace Sastro.Simulators.DotNet;

/// <summary>A simulator that gives one number, as one whose one output is <c>value</c>.</summary>
internal sealed class OneValue(ISimulator simulator) : IMultiOutputSimulator, IDisposable
{
    public SimulatorOutputs Simulate(SimulatorCall request) => new() { [Output.Value.Name] = simulator.Simulate(request) };

    public void Dispose() => (simulator as IDisposable)?.Dispose();
}
