using Sastro.Core.Distributions;

namespace Sastro.Modeling.Inputs;

/// <summary>
/// A family whose members are all transforms of one standard member. Where the parameters change from draw to draw,
/// that saves building a distribution for each.
/// </summary>
/// <param name="Standard">The standard member.</param>
/// <param name="Transform">Takes a standard value and finite parameters. Gives NaN if the parameters are invalid.</param>
internal sealed record StandardForm(Distribution Standard, Func<double, double[], double> Transform)
{
    /// <summary>Null for a truncated input, and for a family that has a shape.</summary>
    public static StandardForm? Of(RandomInput input)
    {
        return input.IsTruncated ? null : input.Family.Name switch
        {
            "normal" => new(Member(input.Family, 0, 1), Normal),
            "lognormal" => new(Member(DistributionFamily.All.First(family => family.Name == "normal"), 0, 1), Lognormal),
            "exponential" => new(Member(input.Family, 1), (e, p) => p[0] >= 0 ? p[0] * e : double.NaN),
            "uniform" => new(Member(input.Family, 0, 1), Uniform),
            _ => null,
        };
    }

    private static Distribution Member(DistributionFamily family, params ReadOnlySpan<double> parameters) =>
        family.TryCreate(parameters, double.NegativeInfinity, double.PositiveInfinity, out _)!;

    private static double Normal(double z, double[] p) => p[1] >= 0 ? p[0] + (p[1] * z) : double.NaN;

    private static double Lognormal(double z, double[] p) => Portable.Exp(Normal(z, p));

    private static double Uniform(double u, double[] p) =>
        p[1] - p[0] is >= 0 and <= double.MaxValue and var width ? Math.Min(p[0] + (u * width), p[1]) : double.NaN;
}
