using System.Text.Json.Serialization;
using static System.FormattableString;

namespace Sastro.Storage.Calls;

/// <summary>The pages that one driver has written, numbered from 0.</summary>
internal sealed record CallPages(string Writer, int Count);

/// <summary>Those of a record's first so many calls that belong to a round or a later one, and no longer count.</summary>
internal sealed record StruckCalls(long Before, long FromRound);

/// <summary>
/// Where a run's record of calls stands. It is a part of the checkpoint, so it holds just the calls that the checkpoint has
/// charged: a page that a crash left unnamed is never read.
/// </summary>
/// <param name="Inputs">The names of what each call is given beside the variables.</param>
/// <param name="Pages">The older calls.</param>
/// <param name="Recent">The calls that fill no page yet.</param>
/// <param name="Calls">How many it holds.</param>
/// <param name="Bytes">Their size.</param>
/// <param name="IsFull">A call was left out, and so are all later ones.</param>
internal sealed record CallRecord(
    string[] Inputs, CallPages[] Pages, byte[] Recent, long Calls = 0, long Bytes = 0, bool IsFull = false)
{
    public const long MostCalls = 1_000_000;
    public const long MostBytes = 256 << 20;

    /// <summary>Pages never change, so the calls of rounds that were made again are passed over when they are read.</summary>
    public StruckCalls[]? Struck { get; init; }

    [JsonIgnore]
    public string? Warning => !IsFull ? null
        : Invariant(
            $"The record of calls stopped after {Calls:N0} calls, at its cap of {MostCalls:N0} calls or {MostBytes >> 20} MB. ")
            + "The search and its result are not affected.";
}
