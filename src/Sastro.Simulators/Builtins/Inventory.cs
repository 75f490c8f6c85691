namespace Sastro.Simulators.Builtins;

/// <summary>SimOpt's SSCONT-1: choose the reorder point s and the level s + Q that orders restore.</summary>
internal static class Inventory
{
    public const string Definition =
        """{"variables": [{"name": "s", "start": 600, "min": 0}, {"name": "Q", "start": 600, "min": 0}]}""";

    private const int WarmUp = 20;
    private const int Measured = 100;
    private const int Periods = WarmUp + Measured;
    private const double MeanDemand = 100;
    private const double MeanDelay = 6;
    private const double OrderCost = 36;
    private const double UnitCost = 2;
    private const double HoldingCost = 1;
    private const double ShortageCost = 4;

    public static double Cost(ReadOnlySpan<double> point, int seed)
    {
        double reorderPoint = point[0], level = point[0] + point[1];
        RandomStream demands = new(seed, source: 0), delays = new(seed, source: 1);
        Span<double> due = stackalloc double[Periods];
        double stock = reorderPoint, stockAndOrders = stock, total = 0;
        for (int period = 0; period < Periods; period++)
        {
            stock += due[period];
            double demand = demands.Exponential(period, MeanDemand);
            double unserved = Math.Clamp(demand - stock, 0, demand);
            stock -= demand;
            stockAndOrders -= demand;
            double cost = (HoldingCost * Math.Max(stock, 0)) + (ShortageCost * unserved);
            if (stockAndOrders < reorderPoint)
            {
                double order = level - stockAndOrders;
                stockAndOrders = level;
                cost += OrderCost + (UnitCost * order);
                if (period + 1 + delays.Poisson(period, MeanDelay) is < Periods and int arrival)
                {
                    due[arrival] += order;
                }
            }

            total += period < WarmUp ? 0 : cost;
        }

        return point[0] >= 0 && point[1] >= 0 ? total / Measured : double.NaN;
    }
}
