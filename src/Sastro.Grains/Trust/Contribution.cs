using Sastro.Core.Solving;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Trust;

/// <summary>The values that a run holds from one silo. Each state is that of the start of a round.</summary>
internal sealed class Contribution
{
    /// <summary>The silo has given the value of the reference call.</summary>
    public bool IsAdmitted { get; set; }

    /// <summary>Before its first value.</summary>
    public SolverState? First { get; set; }

    /// <summary>Before its first value that no check covers.</summary>
    public SolverState? Unchecked { get; set; }

    /// <summary>Before its first value since the latest poll was opened, which that poll cannot cover.</summary>
    public SolverState? SincePoll { get; set; }

    /// <summary>Its last call, until a poll has been held after it.</summary>
    public KnownCall? Latest { get; set; }

    /// <summary>When one of its calls was last put to the others.</summary>
    public double PolledAt { get; set; }

    public void Add(SolverState state, KnownCall call) =>
        (First, Unchecked, SincePoll, Latest) = (First ?? state, Unchecked ?? state, SincePoll ?? state, call);

    /// <summary>Forgets the values that went with a return to this state.</summary>
    public void Rewind(SolverState state)
    {
        (First, Unchecked, SincePoll) = (Kept(First), Kept(Unchecked), Kept(SincePoll));
        Latest = Unchecked is null ? null : Latest;

        SolverState? Kept(SolverState? mark) => mark?.Rounds < state.Rounds ? mark : null;
    }
}
