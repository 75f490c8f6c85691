namespace Sastro;

/// <summary>Which way the simulator's expected value should go.</summary>
public enum Goal
{
    /// <summary>Less is better.</summary>
    Minimize,

    /// <summary>More is better.</summary>
    Maximize,
}
