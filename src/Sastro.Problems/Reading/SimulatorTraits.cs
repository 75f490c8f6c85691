using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>What a run file says of a program's or a class's randomness and failures.</summary>
internal sealed record SimulatorTraits(bool IsDeterministic = false, double MaxFailedShare = 0, bool StatesRetries = false)
{
    private const double DefaultFailedShare = 0.1;

    public static SimulatorTraits Read(Node? entry) => new(
        entry?.Find("deterministic")?.AsBoolean() ?? false,
        entry?.Find("maxFailedShare")?.AsNumber(share => share is >= 0 and < 1, "from 0 to below 1") ?? DefaultFailedShare,
        entry?.Find("retries") is not null);
}
