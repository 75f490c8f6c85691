namespace Sastro.Core.Distributions;

/// <summary>b0 + a1 / (b1 + a2 / (b2 + ...)), evaluated forwards by Lentz's method. No partial denominator may vanish.</summary>
internal struct ContinuedFraction(double first)
{
    private double numeratorRatio = first;
    private double denominatorRatio;

    public double Value { get; private set; } = first;

    public bool HasConverged { get; private set; }

    public void Append(double a, double b)
    {
        numeratorRatio = b + (a / numeratorRatio);
        denominatorRatio = 1 / (b + (a * denominatorRatio));
        var change = numeratorRatio * denominatorRatio;
        Value *= change;
        HasConverged = !(Math.Abs(change - 1) > 3e-16);
    }
}
