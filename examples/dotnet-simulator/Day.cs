using Sastro;

namespace Bakery;

/// <summary>One day's profit. Demand is a declared input; which loaves burn is drawn here, from the seed.</summary>
public sealed class Day : ISimulator
{
    /// <inheritdoc/>
    public double Simulate(SimulatorCall request)
    {
        var random = new Random(request.Seed);
        double good = request["order"] * (1 - (0.1 * random.NextDouble()));
        return (9 * Math.Min(good, request["demand"])) - (5 * request["order"]);
    }
}
