namespace Sastro.Core.Distributions;

/// <summary>How much of an input's variation lies in its extremes.</summary>
internal enum TailWeight
{
    /// <summary>Continuous, with a bounded range.</summary>
    Bounded,

    /// <summary>Sub-exponential, or discrete.</summary>
    Light,

    /// <summary>Heavier than any exponential: lognormal, Student, Weibull with a shape below 1.</summary>
    Heavy,
}
