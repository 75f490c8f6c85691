namespace Sastro.Core.Solving;

/// <summary>An optimum that a local search has reached, with the aim there in the user's sign.</summary>
internal sealed record Optimum(double[] Point, double Value);

/// <summary>What a global search has found.</summary>
/// <param name="Others">The optima that lost the final comparison, the best first.</param>
/// <param name="Starts">The local searches from spread starts that ended at an optimum.</param>
/// <param name="Optima">How many different ones they ended at.</param>
internal sealed record Exploration(Optimum[] Others, int Starts, int Optima)
{
    /// <summary>
    /// The chance that the best optimum is one that no search reached. By Boender and Rinnooy Kan (1987), n searches that found w
    /// optima leave w(w + 1)/(n − w − 2) unseen, and any of them all is taken to be as likely to be the best.
    /// </summary>
    public double MissedChance() => Starts < Optima + 3 ? 1 : (Optima + 1.0) / (Starts - 1);
}
