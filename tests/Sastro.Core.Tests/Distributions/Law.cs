using System.Globalization;
using Sastro.Core.Distributions;

namespace Sastro.Core.Tests.Distributions;

/// <summary>A family, its parameters and a truncation, written as "normal 0 1 : 20 21".</summary>
internal sealed record Law(string Name, double[] Parameters, double Low, double High)
{
    public DistributionFamily Family => DistributionFamily.All.Single(family => family.Name == Name);

    public static Law Parse(string text)
    {
        var parts = text.Replace("inf", "Infinity", StringComparison.Ordinal).Split(" : ");
        var words = parts[0].Split(' ');
        var window = parts.Length > 1 ? Numbers(parts[1].Split(' ')) : [double.NegativeInfinity, double.PositiveInfinity];
        return new(words[0], Numbers(words[1..]), window[0], window[1]);
    }

    public Distribution TryCreate(out ParameterProblem problem) => Family.TryCreate(Parameters, Low, High, out problem);

    public Distribution Create() => TryCreate(out var problem) ?? throw new InvalidOperationException($"{this}: {problem}");

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Name} {string.Join(' ', Parameters.Select(p => p.ToString(CultureInfo.InvariantCulture)))} : {Low} {High}");

    private static double[] Numbers(string[] words) =>
        [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
}
