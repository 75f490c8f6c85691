using Sastro.Core.Evaluation;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Trust;

/// <summary>One call, put to several silos, and what each has given for it.</summary>
/// <param name="call">The call, with the value that it first gave.</param>
/// <param name="openedAt">On the scheduler's clock.</param>
internal sealed class Poll(KnownCall call, double openedAt)
{
    /// <summary>In a dispute each silo must give one value so many times, since a simulator may be random by itself.</summary>
    private const int TimesInDispute = 5;
    private const int MostMisses = 2;
    private readonly Dictionary<SiloStanding, int> misses = [];

    public KnownCall Call => call;

    /// <summary>When it was opened or last answered.</summary>
    public double MovedAt { get; private set; } = openedAt;

    /// <summary>Unless they disagree, it is put only to the silos that are new to the run.</summary>
    public bool IsAdmission { get; init; }

    /// <summary>The poll whose dispute made it necessary to put the reference call to all.</summary>
    public Poll? Cause { get; init; }

    public Dictionary<SiloStanding, (CallPrint Print, int Times)> Answers { get; } = [];

    public bool IsDisputed { get; private set; }

    /// <summary>A silo has given two values.</summary>
    public bool IsErratic { get; private set; }

    public bool Wants(SiloStanding silo) =>
        misses.GetValueOrDefault(silo) < MostMisses && Answers.GetValueOrDefault(silo).Times < (IsDisputed ? TimesInDispute : 1);

    /// <param name="silo">Who was asked.</param>
    /// <param name="answer">Null if the call failed or was lost. Whether the silo is broken shows in its ordinary work.</param>
    /// <param name="now">The time.</param>
    public void Note(SiloStanding silo, CallPrint? answer, double now)
    {
        MovedAt = now;
        if (answer is not { } print)
        {
            misses[silo] = misses.GetValueOrDefault(silo) + 1;
            return;
        }

        (CallPrint earlier, int times) = Answers.GetValueOrDefault(silo);
        IsErratic |= times > 0 && earlier.Digest != print.Digest;
        IsDisputed |= print.Digest != call.Print.Digest;
        Answers[silo] = (print, times + 1);
    }

    /// <summary>Whether a silo has given its value often enough to be accused for it.</summary>
    public bool IsFirm(SiloStanding silo) => Answers.GetValueOrDefault(silo).Times >= TimesInDispute;
}
