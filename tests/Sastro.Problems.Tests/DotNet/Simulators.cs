using System.Runtime.Loader;

namespace Sastro.Problems.Tests.DotNet;

// The tests load this assembly a second time, as a user's, and name these classes in run files.
public sealed class Profit : ISimulator
{
    public double Simulate(SimulatorCall request) =>
        (9 * Math.Min(request["order"], request["demand"])) - (5 * request["order"]);
}

public sealed class OwnCopies : ISimulator
{
    public double Simulate(SimulatorCall request) =>
        IsOwn(typeof(OwnCopies)) && IsOwn(typeof(MathNet.Numerics.Constants)) && !IsOwn(typeof(ISimulator)) ? 1 : 0;

    private static bool IsOwn(Type type) => AssemblyLoadContext.GetLoadContext(type.Assembly) != AssemblyLoadContext.Default;
}

public sealed class Unlicensed : ISimulator
{
    public Unlicensed() => throw new InvalidOperationException("no licence");

    public double Simulate(SimulatorCall request) => 0;
}

public sealed class NeedsArgument(double value) : ISimulator
{
    public double Simulate(SimulatorCall request) => value;
}

public sealed class Sleeper : ISimulator
{
    public double Simulate(SimulatorCall request) => request.CancellationToken.WaitHandle.WaitOne() ? 1 : 0;
}

public abstract class Unfinished : ISimulator
{
    public abstract double Simulate(SimulatorCall request);

    public sealed class Nested : Unfinished
    {
        public override double Simulate(SimulatorCall request) => 7;
    }
}
