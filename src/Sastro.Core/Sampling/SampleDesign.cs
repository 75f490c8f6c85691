using System.Text.Json.Serialization;

namespace Sastro.Core.Sampling;

internal enum SamplerKind
{
    /// <summary>Independent draws; every group is one draw.</summary>
    Plain,

    /// <summary>A power of two of nested strata, one a group.</summary>
    Nested,

    /// <summary>
    /// The draws that double a <see cref="Nested"/> sample of the same stream; a group is a stratum before
    /// halving.
    /// </summary>
    NestedHalves,

    /// <summary>The cells of a <see cref="GridShape"/>, one a group.</summary>
    Grid,

    /// <summary>Every row of a data set once: call i is row i, and the mean is exact.</summary>
    Census,

    /// <summary>One draw in each stratum of the first axis, in mirrored pairs; see <see cref="MirroredDraws"/>.</summary>
    Mirrored,

    /// <summary>A scrambled Sobol sequence, in mirrored pairs.</summary>
    Sobol,

    /// <summary>A Latin hypercube, in mirrored pairs.</summary>
    Latin,
}

/// <summary>
/// Names a sample. With the run's seed it fixes every draw; call i is draw i mod GroupSize of group i /
/// GroupSize.
/// </summary>
/// <param name="Kind">How the groups cut the unit cube.</param>
/// <param name="Stream">Samples of different streams are independent.</param>
/// <param name="FirstSeed">The first call's place in the run's <see cref="SeedSequence"/>.</param>
/// <param name="Groups">ℓ for strata; n for plain draws.</param>
/// <param name="GroupSize">n̄ for strata; 1 for plain draws.</param>
/// <param name="Whole">
/// The size of the sample that this is a part of, or 0. The part begins at its call FirstSeed − Stream.
/// </param>
/// <param name="Width">The numbers that are read of each call. An open page is stored, so wide calls get short pages.</param>
internal readonly record struct SampleDesign(
    SamplerKind Kind, long Stream, long FirstSeed, long Groups, int GroupSize, long Whole = 0, int Width = 1)
{
    private const int CallsPerPage = 4096;
    private const int NumbersPerPage = 16384;

    [JsonIgnore]
    public long Calls => Groups * GroupSize;

    /// <summary>
    /// Values are reduced a page at a time, and pages are merged in order. Pages depend on the design alone, which is
    /// why the way calls are cut into blocks cannot change a bit of the result.
    /// </summary>
    [JsonIgnore]
    public int PageSize => Math.Max(1, Math.Min(CallsPerPage, NumbersPerPage / Width) / GroupSize) * GroupSize;

    public static SampleDesign Census(long rows, long firstDraw) => new(SamplerKind.Census, firstDraw, firstDraw, rows, 1);

    public CallRange Page(long number) => new(number * PageSize, Math.Min(Calls, (number + 1) * PageSize));
}
