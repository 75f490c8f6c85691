namespace Sastro.Simulators.Builtins;

/// <summary>SimOpt's MM1-1: choose the rate of one server, trading its customers' time against the cost of speed.</summary>
internal static class ServiceQueue
{
    public const string Definition = """{"variables": [{"name": "mu", "start": 5, "min": 0.001}]}""";

    private const double ArrivalRate = 1.5;
    private const double CostOfSpeed = 0.1;
    private const int WarmUp = 50;
    private const int Measured = 200;

    public static double Cost(ReadOnlySpan<double> point, int seed)
    {
        double rate = point[0];
        RandomStream arrivals = new(seed, source: 0), services = new(seed, source: 1);
        double inSystem = 0, total = 0;
        for (int customer = 0; customer < WarmUp + Measured; customer++)
        {
            // Lindley's recursion: a customer waits for what is left of the previous one's stay.
            double wait = Math.Max(0, inSystem - arrivals.Exponential(customer, 1 / ArrivalRate));
            inSystem = wait + services.Exponential(customer, 1 / rate);
            total += customer < WarmUp ? 0 : inSystem;
        }

        return rate > 0 ? (total / Measured) + (CostOfSpeed * rate * rate) : double.NaN;
    }
}
