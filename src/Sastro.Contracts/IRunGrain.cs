using System.Text.Json.Serialization;
using Sastro.Core;

namespace Sastro.Contracts;

/// <summary>Drives one run, whose id is the grain's key. Every method may be repeated safely.</summary>
[Alias("run")]
internal interface IRunGrain : IGrainWithStringKey
{
    /// <summary>Checks, stores and starts the run, unless the same one is stored under this id already.</summary>
    [Alias("submit"), ResponseTimeout(Submission.TimeToRead)]
    Task<Answer> Submit(Submission submission);

    /// <summary>Takes up a stored run, with a larger budget or time limit if one is given.</summary>
    [Alias("resume"), ResponseTimeout(Submission.TimeToRead)]
    Task<Answer> Resume(long? budget, double? maxSeconds = null);

    /// <summary>Drives the run if it is the cluster's and unfinished.</summary>
    [Alias("wake")]
    Task<Answer> Wake();

    /// <summary>
    /// After the wait, the run's <see cref="RunResult"/> so far, as JSON. Null as soon as it is not driven here.
    /// </summary>
    [Alias("watch")]
    Task<string?> Watch(TimeSpan wait);

    /// <summary>Gives up the calls in flight and saves the run as interrupted.</summary>
    [Alias("suspend")]
    Task Suspend();
}

/// <summary>A run file as its user wrote it, with the command line's overrides. The silo parses it for itself.</summary>
[GenerateSerializer, Immutable, Alias("submission")]
internal sealed record Submission(string Text, string FileName, string Folder)
{
    /// <summary>A busy silo may take longer than Orleans' usual 30 seconds to fetch and read the largest data set.</summary>
    public const string TimeToRead = "00:02:00";

    [Id(0)]
    public long? Seed { get; init; }

    [Id(1)]
    public long? Budget { get; init; }

    [Id(2)]
    public string? Solver { get; init; }

    /// <summary>Estimate the objective at the start values with this many calls, in place of a search.</summary>
    [Id(3)]
    public long? Samples { get; init; }

    /// <summary>The content hash of the run file's data set, which silos take from the store.</summary>
    [Id(4)]
    public string? Data { get; init; }

    /// <summary>That data set, until the client has put it in the store. It is neither sent to a grain nor stored here.</summary>
    [JsonIgnore]
    [field: NonSerialized]
    public DataFile? Upload { get; init; }

    /// <summary>Where <see cref="Samples"/> are taken, in place of the start values.</summary>
    [Id(5)]
    public double[]? At { get; init; }

    /// <summary>The catalog entry that replaces the file's simulator.</summary>
    [Id(6)]
    public string? Simulator { get; init; }

    /// <summary>The numbers of the columns that the file's <c>fit</c> names.</summary>
    [Id(7)]
    public string? Observed { get; init; }

    /// <summary>The run at whose solution this one starts.</summary>
    [Id(8)]
    public string? From { get; init; }

    /// <summary>That solution as it was at the submission: a JSON object of numbers by name.</summary>
    [Id(9)]
    public string? Start { get; init; }

    [Id(10)]
    public double? MaxSeconds { get; init; }

    [Id(11)]
    public long? Parallel { get; init; }

    /// <summary>Whether --search said global; null if it was not given.</summary>
    [Id(12)]
    public bool? IsGlobal { get; init; }

    /// <summary>Whether the file's name is a path on the user's machine, which advice may repeat. No silo opens it.</summary>
    [Id(13)]
    public bool IsFile { get; init; }
}

internal enum AnswerKind
{
    Started,

    /// <summary>The run is stored already, and nothing new was started.</summary>
    Known,
    BadInput,
    Unavailable,

    /// <summary>The store lacks the run's data set. The client may put it there and ask again.</summary>
    DataMissing,
}

/// <summary>A refusal travels as a value, so that the client can tell it from a fault of the cluster.</summary>
/// <remarks>The message of an answer to a command that was not refused is a note for the user.</remarks>
[GenerateSerializer, Immutable, Alias("answer")]
internal sealed record Answer(AnswerKind Kind, string? Message = null);
