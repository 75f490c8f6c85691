namespace Sastro.Core.Solving;

/// <summary>The adaptive rule: sample until √(max(σ²min, s²)/n) ≤ κΔ^γ/√λₖ, with n ≥ λₖ.</summary>
internal sealed class SamplingRule
{
    private readonly SolverSettings settings;
    private readonly double lambdaPower;

    public SamplingRule(SearchPlan plan)
    {
        settings = plan.Settings;

        // The faster schedules rest on the variance that strata save, so they need strata.
        bool stratified = settings.Strata != StrataKind.None && plan.NoiseDimensions > 0;
        Regime = settings.Regime ?? (stratified ? plan.InputRegime : Regime.Chebyshev);
        double q = Math.Max(1, plan.NoiseDimensions);
        double tailRate = settings.TailRate ?? 1;
        double exponentialShare = q * tailRate / (((q + 1) * tailRate) - (2 * (settings.GrowthRate ?? 0)));
        (double share, Gamma) = Regime switch
        {
            Regime.Bounded => (q / (q + 2), 2 * q / (q + 2)),
            Regime.LightTails => (q / (q + 1), (4 + settings.Varrho) * q / (2 * (q + 1))),
            Regime.Exponential => (exponentialShare, 2 * exponentialShare),
            _ => (1.0, 2.0),
        };
        lambdaPower = (1 + settings.Delta) * share;
    }

    public Regime Regime { get; }

    public double Gamma { get; }

    /// <summary>λₖ, for k from 1.</summary>
    public double Lambda(int iteration) =>
        Math.Max(1, Portable.Pow(Regime == Regime.Bernstein ? Portable.Log(iteration) : iteration, lambdaPower));

    /// <summary>
    /// The least n that meets the rule, for a sample whose s is <paramref name="deviation"/> pilot deviations.
    /// </summary>
    public double RequiredSize(int iteration, double radius, double deviation)
    {
        if (Regime == Regime.Fixed)
        {
            return settings.FixedSampleSize;
        }

        double lambda = Lambda(iteration);
        double perKappaSquared = settings.Kappa is { } kappa ? 1 / (kappa * kappa) : settings.MinSampleSize;
        double variance = Math.Max(settings.VarianceFloor, deviation * deviation);
        double size = variance * perKappaSquared * lambda / Portable.Pow(radius / settings.InitialRadius, 2 * Gamma);
        return Math.Max(Math.Max(settings.MinSampleSize, lambda), size);
    }
}
