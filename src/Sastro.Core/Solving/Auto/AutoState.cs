using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>An estimate on a level's draws.</summary>
/// <param name="Mean">In the user's units and sign.</param>
/// <param name="Parts">The means of the sample's parts.</param>
/// <param name="Spread">The deviation of single values.</param>
internal sealed record SharedEstimate(double Mean, double[] Parts, double Spread)
{
    /// <summary>The standard error of the difference from another point. Pairing the parts cancels what they share.</summary>
    public double ErrorBeside(SharedEstimate other) => Vectors.StandardError([.. Parts.Zip(other.Parts, (a, b) => a - b)]);
}

/// <summary>One set of draws, on which all points are compared until the sampling rule asks for another.</summary>
internal sealed record Level(long Size, long Stream);

/// <summary>A point that an iteration may move to.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="Radius">The radius to go on with if it wins.</param>
/// <param name="Estimate">Null while its calls are being made.</param>
/// <param name="IsLast">It only corrects the length of an accepted step, and ends the iteration.</param>
internal sealed record Trial(double[] Point, double Radius, SharedEstimate? Estimate = null, bool IsLast = false);

/// <summary>How much a step changed the few draws that it changed most, in the user's units, and how long it was.</summary>
internal sealed record Bump(double Height, double Length);

/// <summary>What <see cref="AutoSearch"/> remembers.</summary>
internal sealed record AutoState
{
    public required Level Level { get; init; }

    /// <summary>The incumbent's estimate on this level, once there is one.</summary>
    public SharedEstimate? Centre { get; init; }

    /// <summary>This iteration's points.</summary>
    public Frame? Frame { get; init; }

    /// <summary>The latest model, which the next one builds on.</summary>
    public FittedModel? Fit { get; init; }

    public Trial? Trial { get; init; }

    /// <summary>The best point that this iteration has accepted.</summary>
    public Trial? Best { get; init; }

    /// <summary>The trials that this iteration has refused.</summary>
    public int Refusals { get; init; }

    /// <summary>The latest decrease in standard errors of its paired estimate; zero if roughness explains it.</summary>
    public double Signal { get; init; }

    /// <summary>The latest decrease, in units of the model.</summary>
    public double Decrease { get; init; }

    /// <summary>A smooth model has just kept its promise, so its curvatures can serve again.</summary>
    public bool KnowsCurvature { get; init; }

    /// <summary>Whether cross terms have had points of their own yet.</summary>
    public bool HasCrossed { get; init; }

    /// <summary>How far the next stencil may reach, after one whose points failed or were far noisier than its centre.</summary>
    public double? Reach { get; init; }

    /// <summary>Axes on whose bound a trial was far worse than promised. Steps approach those bounds by stages.</summary>
    public int[]? Walls { get; init; }

    /// <summary>This level's last trial that went wrong on a few draws only.</summary>
    public Bump? Bump { get; init; }

    /// <summary>The height of one draw's jump, in the user's units, once a shorter step has met as high a bump.</summary>
    public double Jump { get; init; }

    /// <summary>The largest sample that a stencil has had.</summary>
    public long LargestSize { get; init; }

    /// <summary>Whether two all but equal points get unrelated noise. Null until a noisy pair has been seen.</summary>
    public bool? IsUnpaired { get; init; }

    /// <summary>Whether two calls at one point have ever differed.</summary>
    public bool SawNoise { get; init; }

    public bool HasLeftStart { get; init; }

    /// <summary>The incumbent has beaten the start clearly, on draws that did not choose it.</summary>
    public bool BeatsStart { get; init; }

    /// <summary>The incumbent before this one, to go back to if this one turns out to fail.</summary>
    public double[]? Retreat { get; init; }

    /// <summary>Iterations in a row whose centre failed.</summary>
    public int Strikes { get; init; }

    /// <summary>The unit of the first model; zero while no two estimates have differed.</summary>
    public double FirstUnit { get; init; }
}
