namespace Sastro;

/// <summary>How one constraint stands at the solution.</summary>
public sealed record ConstraintResult
{
    /// <summary>The constraint as it was written.</summary>
    public required string Formula { get; init; }

    /// <summary>Its left side. That is on fresh draws if the run had any, and else by the search's last samples.</summary>
    public double? Value { get; init; }

    /// <summary>The lower end of the left side's 95% interval. Without statistics, it is the value.</summary>
    public double? Low { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? High { get; init; }

    /// <summary>Whether it is met. Null if that is too close to tell, or nothing has been measured yet.</summary>
    public bool? Holds { get; init; }

    /// <summary>
    /// For a constraint that binds: about how much the aim would gain for each unit by which its limit is eased. An equality
    /// has none, since no call lies off it.
    /// </summary>
    public double? Price { get; init; }

    /// <summary>
    /// With discrete variables: the easing that lets in the next better point, which gains this times the price.
    /// </summary>
    public double? LeastEasing { get; init; }
}
