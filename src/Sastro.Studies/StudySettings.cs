using Sastro.Grains;
using Sastro.Storage;

namespace Sastro.Studies;

/// <summary>How a study is run, and where.</summary>
internal sealed record StudySettings
{
    public required Store Store { get; init; }

    /// <summary>Those of the embedded silo. Its catalog also serves to check the files.</summary>
    public required SiloSettings Silo { get; init; }

    /// <summary>Null to run on an embedded silo.</summary>
    public SastroClient? Cluster { get; init; }

    public required IReadOnlyList<string> Solvers { get; init; }

    /// <summary>Each solver runs on the seeds from 1 to this.</summary>
    public required int Repeats { get; init; }

    public string? Name { get; init; }

    /// <summary>Replaces each file's.</summary>
    public long? Budget { get; init; }

    /// <summary>The catalog entry that replaces each file's simulator.</summary>
    public string? Simulator { get; init; }

    /// <summary>The calls to score a point that has no exact value.</summary>
    public long? ScoreSamples { get; init; }

    public int? MostInFlight { get; init; }

    /// <summary>The command line that deletes a run from this store, for a message.</summary>
    public required Func<string, string> DeleteCommand { get; init; }
}

/// <summary>Hears how a study goes. Any thread may call it.</summary>
internal interface IStudyProgress
{
    /// <summary>A run has been scored. It was done if an earlier command had finished it.</summary>
    void Count(bool wasDone);

    void Notice(RunResult run);
}
