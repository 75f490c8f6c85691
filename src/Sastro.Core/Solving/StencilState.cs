namespace Sastro.Core.Solving;

internal enum StencilStage
{
    Pilot,
    Stencil,
    Candidate,
}

/// <summary>A step that waits for its estimate.</summary>
/// <param name="Point">Where it leads.</param>
/// <param name="PredictedDecrease">What the model promises, in units of <paramref name="Unit"/>.</param>
/// <param name="Unit">The size of the objective's changes on the stencil.</param>
/// <param name="Stationarity">See <see cref="Models.DiagonalModel.Stationarity"/>.</param>
/// <param name="Length">In scaled units.</param>
internal sealed record Candidate(double[] Point, double PredictedDecrease, double Unit, double Stationarity, double Length);

/// <summary>What <see cref="StencilSearch"/> remembers.</summary>
internal sealed record StencilState
{
    public StencilStage Stage { get; init; }

    /// <summary>The pilot's standard deviation, the unit of κ and σmin. Zero until any noise has been seen.</summary>
    public double Noise { get; init; }

    /// <summary>The size that this iteration's samples start from.</summary>
    public long BaseSize { get; init; }

    /// <summary>
    /// By site: the centre, two neighbours an axis, and the candidate. Between iterations, the centre alone if it is exact.
    /// </summary>
    public required PointEstimate?[] Estimates { get; init; }

    public Candidate? Candidate { get; init; }

    /// <summary>The incumbent before this one, to go back to if this one turns out to fail.</summary>
    public double[]? Retreat { get; init; }

    /// <summary>Iterations in a row whose centre failed.</summary>
    public int Strikes { get; init; }

    /// <summary>Whether any two estimates have ever differed.</summary>
    public bool SawChange { get; init; }

    /// <summary>The largest change of the objective on the first stencil that had any.</summary>
    public double FirstUnit { get; init; }
}
