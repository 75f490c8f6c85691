using System.Globalization;
using MathNet.Numerics.Integration;
using Sastro.Core.Distributions;

namespace Sastro.Simulators.Builtins;

/// <summary>
/// The paper's portfolio: hold one future, choose holdings of a put and a call, and minimize the expected exponential
/// loss. The payoffs are smoothed: each is the option's Black–Scholes price shortly before it expires.
/// </summary>
internal static class Portfolio
{
    private const double Drift = 0.05;
    private const double Volatility = 0.4;
    private const double Rate = 0.002;
    private const double RiskAversion = 0.8;
    private const double LowestReturn = -3.95;
    private const double HighestReturn = 4.05;

    // A panel is narrower than the smoothed kink of a payoff, which is 0.025 wide.
    private const int Panels = 400;
    private const int NodesInPanel = 8;

    private static readonly Option Put = new(Sign: -1, Strike: 0.96, Maturity: 0.00393031, Premium: 0.1351145);
    private static readonly Option Call = new(Sign: 1, Strike: 1.07, Maturity: 0.00392415, Premium: 0.1321400);
    private static readonly Lazy<Scenario[]> Scenarios = new(() => [.. QuadratureNodes()]);

    public static string Definition => string.Create(
        CultureInfo.InvariantCulture,
        $$"""
        {
          "variables": [{"name": "put", "start": 0, "min": -5, "max": 5}, {"name": "call", "start": 0, "min": -5, "max": 5}],
          "inputs": [{
            "name": "X", "distribution": "normal", "mean": {{Drift}}, "sd": {{Volatility}},
            "truncate": [{{LowestReturn}}, {{HighestReturn}}]
          }],
          "derived": [
            {"name": "S", "formula": "exp(X)"},
            {"name": "putProfit", "formula": "{{Put.ProfitFormula}}"},
            {"name": "callProfit", "formula": "{{Call.ProfitFormula}}"}
          ],
          "objective": {"formula": "exp(-{{RiskAversion}}*(put*putProfit + call*callProfit + S - 1))"}
        }
        """);

    /// <summary>E[F] at (put, call), by composite Gauss–Legendre quadrature.</summary>
    public static double ExpectedLoss(double[] point) => Scenarios.Value.Sum(
        node => node.Weight * Portable.Exp(-RiskAversion * ((point[0] * node.Put) + (point[1] * node.Call) + node.Future)));

    // The truncation removes 1.5e-23 of the probability, so the weights need no scaling.
    private static IEnumerable<Scenario> QuadratureNodes()
    {
        const double Width = (HighestReturn - LowestReturn) / Panels;
        var rule = new GaussLegendreRule(0, Width, NodesInPanel);
        return
            from panel in Enumerable.Range(0, Panels)
            from node in Enumerable.Range(0, NodesInPanel)
            let x = LowestReturn + (panel * Width) + rule.GetAbscissa(node)
            let density = Portable.Exp(StandardNormal.LogDensity((x - Drift) / Volatility)) / Volatility
            select new Scenario(rule.GetWeight(node) * density, Put.Profit(x), Call.Profit(x), Portable.Exp(x) - 1);
    }

    /// <summary>A quadrature node's weight, and the profit of one unit of each asset there.</summary>
    private readonly record struct Scenario(double Weight, double Put, double Call, double Future);

    /// <summary>The sign is 1 for a call and -1 for a put.</summary>
    private sealed record Option(int Sign, double Strike, double Maturity, double Premium)
    {
        public string ProfitFormula => string.Create(
            CultureInfo.InvariantCulture,
            $"{Sign}*(S*{Chance(Spread / 2)} - {DiscountedStrike}*{Chance(-Spread / 2)}) - {Premium}");

        private double Spread => Volatility * Math.Sqrt(Maturity);

        private double DiscountedStrike => Strike * Portable.Exp(-Rate * Maturity);

        public double Profit(double logPrice)
        {
            double d1 = ((logPrice - Portable.Log(DiscountedStrike)) / Spread) + (Spread / 2);
            double asset = Portable.Exp(logPrice) * StandardNormal.Cdf(Sign * d1);
            return (Sign * (asset - (DiscountedStrike * StandardNormal.Cdf(Sign * (d1 - Spread))))) - Premium;
        }

        private string Chance(double shift) => string.Create(
            CultureInfo.InvariantCulture, $"normcdf({Sign}*((X - log({DiscountedStrike}))/{Spread} + {shift}))");
    }
}
