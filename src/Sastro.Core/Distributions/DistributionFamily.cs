namespace Sastro.Core.Distributions;

/// <summary>A distribution as a run file names it: its parameters, their rules, and how to make one.</summary>
internal sealed class DistributionFamily
{
    // Student's law stops changing, in a double, long before this.
    private const double LargestDf = 1e30;

    private readonly Rule[] rules;
    private readonly Factory create;

    private DistributionFamily(string name, Factory create, params Rule[] rules)
    {
        (Name, this.create, this.rules) = (name, create, rules);
        Parameters = [.. rules.Select(rule => rule.Name)];
        Defaults = [.. rules.Select(rule => rule.Default)];
    }

    /// <summary>Takes valid parameters. Null when the truncation leaves no probability.</summary>
    private delegate Distribution? Factory(ReadOnlySpan<double> parameters, Window truncation);

    public static IReadOnlyList<DistributionFamily> All { get; } =
    [
        new("normal", (p, cut) => NormalDistribution.Create(p[0], p[1], cut), Any("mean"), NonNegative("sd")),
        new("lognormal", (p, cut) => LognormalDistribution.Create(p[0], p[1], cut), Any("mu"), NonNegative("sigma")),
        new("uniform", (p, cut) => UniformDistribution.Create(new(p[0], p[1]), cut), Any("min"), Any("max")),
        new("exponential", (p, cut) => ExponentialDistribution.Create(p[0], cut), NonNegative("mean")),
        new(
            "gamma",
            (p, cut) => ContinuousDistribution.Create(new GammaLaw(p[0], p[1]), cut),
            Shape("shape"),
            Positive("scale")),
        new("beta", (p, cut) => ContinuousDistribution.Create(new BetaLaw(p[0], p[1]), cut), Shape("alpha"), Shape("beta")),
        new(
            "weibull",
            (p, cut) => ContinuousDistribution.Create(new WeibullLaw(p[0], p[1]), cut),
            Positive("shape"),
            Positive("scale")),
        new(
            "triangular",
            (p, cut) => ContinuousDistribution.Create(new TriangularLaw(p[0], p[1], p[2]), cut),
            Any("min"),
            Any("mode"),
            Any("max")),
        new(
            "student",
            (p, cut) => p[2] == 0
                ? PointMass.Create(p[1], cut)
                : ContinuousDistribution.Create(new StudentLaw(Math.Min(p[0], LargestDf), p[1], p[2]), cut),
            Positive("df") with { Limits = new(1e-12, double.MaxValue), LimitsMessage = "must be at least 1e-12" },
            Any("location") with { Default = 0 },
            NonNegative("scale") with { Default = 1 }),
        new(
            "poisson",
            (p, cut) => PoissonDistribution.Create(p[0], cut),
            NonNegative("mean") with { Limits = new(0, PoissonDistribution.Largest), LimitsMessage = "must be at most 1e15" }),
        new(
            "bernoulli",
            (p, cut) => BernoulliDistribution.Create(p[0], cut),
            new Rule("p", new(0, 1), "must be between 0 and 1")),
        new(
            "discrete",
            (p, cut) => DiscreteDistribution.Create(p[..(p.Length / 2)], p[(p.Length / 2)..], cut),
            Any("values"),
            NonNegative("weights")),
    ];

    public string Name { get; }

    public IReadOnlyList<string> Parameters { get; }

    /// <summary>For each parameter, its value when left out, or null if it is required.</summary>
    public IReadOnlyList<double?> Defaults { get; }

    /// <summary>Whether each parameter is a list. The lists are equally long and are passed one after the other.</summary>
    public bool TakesLists => Name == "discrete";

    /// <summary>The distribution truncated to [low, high], or null with the problem. Never throws.</summary>
    public Distribution? TryCreate(ReadOnlySpan<double> parameters, double low, double high, out ParameterProblem problem)
    {
        if ((CheckEach(parameters) ?? CheckTogether(parameters) ?? CheckTruncation(low, high)) is { } found)
        {
            problem = found;
            return null;
        }

        var distribution = create(parameters, new Window(low, high));
        problem = distribution is null
            ? new(ParameterProblem.Truncation, "must include values the distribution can take")
            : default;
        return distribution;
    }

    /// <summary>The weight of the tails. A null parameter is given by a formula, and is assumed to be at its worst.</summary>
    public TailWeight Tails(ReadOnlySpan<double?> parameters, double low, double high) => Name switch
    {
        "poisson" or "bernoulli" or "discrete" => TailWeight.Light,
        "uniform" or "beta" or "triangular" => TailWeight.Bounded,
        "normal" or "student" when double.IsFinite(low) && double.IsFinite(high) => TailWeight.Bounded,
        "lognormal" or "exponential" or "gamma" or "weibull" when double.IsFinite(high) => TailWeight.Bounded,
        "lognormal" or "student" => TailWeight.Heavy,
        "weibull" when parameters is not [>= 1, ..] => TailWeight.Heavy,
        _ => TailWeight.Light,
    };

    private static Rule Any(string name) => new(name, Window.Everything, "");

    private static Rule NonNegative(string name) => new(name, Window.NonNegative, "must be zero or positive");

    private static Rule Positive(string name) => new(name, new(double.Epsilon, double.MaxValue), "must be positive");

    private static Rule Shape(string name) =>
        Positive(name) with { Limits = new(1e-12, 1e12), LimitsMessage = "must be between 1e-12 and 1e12" };

    private ParameterProblem? CheckTruncation(double low, double high) =>
        double.IsNaN(low) || double.IsNaN(high) ? new(ParameterProblem.Truncation, "must be two numbers")
        : low > high ? new(ParameterProblem.Truncation, "must have its low end first")
        : low == high && double.IsInfinity(low) ? new(ParameterProblem.Truncation, "must include a finite number")
        : Name == "poisson" && low > PoissonDistribution.Largest
            ? new(ParameterProblem.Truncation, "must start at 1e15 or below")
        : null;

    private ParameterProblem? CheckEach(ReadOnlySpan<double> parameters)
    {
        var each = TakesLists ? parameters.Length / rules.Length : 1;
        if (parameters.IsEmpty || parameters.Length != each * rules.Length)
        {
            return !TakesLists ? new(Math.Min(parameters.Length, rules.Length - 1), "must be one number")
                : parameters.IsEmpty ? new(0, "must not be empty")
                : new(1, "must be as many as the values");
        }

        for (var i = 0; i < parameters.Length; i++)
        {
            var index = TakesLists ? i / each : i;
            if (rules[index].Check(parameters[i]) is { } message)
            {
                return new(index, message);
            }
        }

        return null;
    }

    private ParameterProblem? CheckTogether(ReadOnlySpan<double> p) => Name switch
    {
        "uniform" or "triangular" when p[^1] < p[0] => new(p.Length - 1, "must be at least min"),
        "triangular" when p[1] < p[0] || p[1] > p[2] => new(1, "must be between min and max"),
        "triangular" when double.IsInfinity(p[2] - p[0]) => new(2, "must be within 1e308 of min"),
        "discrete" when !p[(p.Length / 2)..].ContainsAnyExcept(0.0) => new(1, "must not all be zero"),
        _ => null,
    };

    /// <summary>The domain is where a parameter has a meaning; the limits are where the quantile can be computed.</summary>
    private sealed record Rule(string Name, Window Domain, string DomainMessage)
    {
        public double? Default { get; init; }

        public Window Limits { get; init; } = Window.Everything;

        public string? LimitsMessage { get; init; }

        public string? Check(double value) =>
            !double.IsFinite(value) ? "must be a finite number"
            : !Domain.Contains(value) ? DomainMessage
            : !Limits.Contains(value) ? LimitsMessage
            : null;
    }
}
