using System.Text.Json.Nodes;
using Sastro.Core.Distributions;

namespace Sastro;

/// <summary>A random input. Its parameters are those of a run file, and are checked when the problem is solved.</summary>
public sealed class Input
{
    private readonly JsonObject entry;

    private Input(JsonObject entry) => this.entry = entry;

    /// <summary>A normal input with this mean and standard deviation.</summary>
    public static Input Normal(string name, InputParameter mean, InputParameter sd) => Of(name, "normal", mean, sd);

    /// <summary>An input whose logarithm is normal, with mean mu and standard deviation sigma.</summary>
    public static Input Lognormal(string name, InputParameter mu, InputParameter sigma) => Of(name, "lognormal", mu, sigma);

    /// <summary>An input that is uniform from min to max.</summary>
    public static Input Uniform(string name, InputParameter min, InputParameter max) => Of(name, "uniform", min, max);

    /// <summary>An exponential input with this mean, which is one over its rate.</summary>
    public static Input Exponential(string name, InputParameter mean) => Of(name, "exponential", mean);

    /// <summary>A gamma input, whose mean is shape times scale.</summary>
    public static Input Gamma(string name, InputParameter shape, InputParameter scale) => Of(name, "gamma", shape, scale);

    /// <summary>A beta input, from 0 to 1.</summary>
    public static Input Beta(string name, InputParameter alpha, InputParameter beta) => Of(name, "beta", alpha, beta);

    /// <summary>A Weibull input.</summary>
    public static Input Weibull(string name, InputParameter shape, InputParameter scale) => Of(name, "weibull", shape, scale);

    /// <summary>A triangular input from min to max, with its peak at mode.</summary>
    public static Input Triangular(string name, InputParameter min, InputParameter mode, InputParameter max) =>
        Of(name, "triangular", min, mode, max);

    /// <summary>Student's t with df degrees of freedom, times scale, plus location.</summary>
    public static Input Student(string name, InputParameter df, InputParameter location, InputParameter scale) =>
        Of(name, "student", df, location, scale);

    /// <summary>A Poisson count with this mean.</summary>
    public static Input Poisson(string name, InputParameter mean) => Of(name, "poisson", mean);

    /// <summary>1 with probability p, and otherwise 0.</summary>
    public static Input Bernoulli(string name, InputParameter p) => Of(name, "bernoulli", p);

    /// <summary>One of the values, with chances in proportion to the weights.</summary>
    public static Input Discrete(string name, IEnumerable<double> values, IEnumerable<double> weights) =>
        Of(name, "discrete", [List(values), List(weights)]);

    /// <summary>This input, conditioned on lying from low to high. An infinity leaves that end open.</summary>
    public Input Truncate(InputParameter low, InputParameter high)
    {
        JsonObject truncated = ToJson();
        truncated["truncate"] = new JsonArray(low.ToJson(double.NegativeInfinity), high.ToJson(double.PositiveInfinity));
        return new(truncated);
    }

    internal JsonObject ToJson() => entry.DeepClone().AsObject();

    private static JsonArray List(IEnumerable<double> numbers) =>
        [.. numbers.Select(number => ((InputParameter)number).ToJson())];

    private static Input Of(string name, string family, params InputParameter[] parameters) =>
        Of(name, family, parameters.Select(parameter => parameter.ToJson()));

    private static Input Of(string name, string family, IEnumerable<JsonNode?> parameters)
    {
        IReadOnlyList<string> keys = DistributionFamily.All.Single(known => known.Name == family).Parameters;
        return new(new([new("name", name), new("distribution", family), .. keys.Zip(parameters, KeyValuePair.Create)]));
    }
}
