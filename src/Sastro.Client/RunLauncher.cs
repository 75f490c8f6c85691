using System.Diagnostics;
using System.Text.Json;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Text;

namespace Sastro.Client;

/// <summary>What is done to runs through their grains, on an embedded silo or a cluster.</summary>
internal sealed class RunLauncher(IGrainFactory grains, Store store, Action<string>? onNote = null)
{
    private const int MostUploads = 5;
    private string? lastNote;

    /// <summary>The one way from a run file, and the data set that it names, to what a run grain takes.</summary>
    public static Submission SubmissionOf(RunSource source, RunOverrides overrides) =>
        new(source.Text, source.FileName, source.Folder)
        {
            IsFile = source.IsFile,
            Seed = overrides.Seed,
            Budget = overrides.Budget,
            MaxSeconds = overrides.MaxSeconds,
            Parallel = overrides.Parallel,
            IsGlobal = overrides.Search is { } search ? search == SearchKind.Global : null,
            Solver = overrides.Solver,
            Simulator = overrides.Simulator,
            From = overrides.From?.Run,
            Start = overrides.From?.Json,
            Data = source.Data.Value?.Hash,
            Observed = source.Observed.Value,
            Upload = source.Data.Value,
        };

    /// <summary>False if the same run was stored under this id already.</summary>
    public async Task<bool> SubmitAsync(string id, Submission submission, CancellationToken cancellation = default)
    {
        if (!RunIds.IsValid(id))
        {
            throw new BadInputException($"The id is {UserText.Quote(id)}. An id has {RunIds.Rule}.");
        }

        // Until the run is stored, nothing uses its data set, and the deletion of another run may sweep that away.
        Answer answer;
        int uploads = 0;
        do
        {
            await (submission.Upload is { } file ? store.Runs.Data.PutAsync(file, cancellation) : Task.CompletedTask);
            answer = await CommandAsync(() => Run(id).Submit(submission with { Upload = null }));
        }
        while (answer.Kind == AnswerKind.DataMissing && ++uploads < MostUploads);

        if (answer.Kind == AnswerKind.BadInput && submission.Upload is { } refused)
        {
            await store.Runs.SweepDataAsync([refused.Hash]);
        }

        return Started(answer);
    }

    /// <summary>False if there was nothing to do.</summary>
    public async Task<bool> ResumeAsync(string id, long? budget, double? maxSeconds = null) =>
        Started(await CommandAsync(() => Run(id).Resume(budget, maxSeconds)));

    /// <summary>Reports the run's progress until its grain stops driving it.</summary>
    public async Task FollowAsync(string id, TimeSpan period, Action<RunResult> onProgress, CancellationToken cancellation)
    {
        while (await Run(id).Watch(period).WaitAsync(cancellation) is { } json)
        {
            onProgress(JsonSerializer.Deserialize(json, ResultJson.Default.RunResult)!);
        }
    }

    public Task SuspendAsync(string id) => Run(id).Suspend();

    /// <summary>Commands may be repeated, so one that meets a silo on its way out is simply sent again.</summary>
    private static async Task<Answer> CommandAsync(Func<Task<Answer>> send)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return await send();
            }
            catch (Exception error) when (ClusterFaults.IsPassing(error))
            {
                await (clock.Elapsed < TimeSpan.FromSeconds(8)
                    ? Task.Delay(300)
                    : throw new UnavailableException($"The cluster does not answer. {UserText.Brief(error.Message)}"));
            }
        }
    }

    private bool Started(Answer answer)
    {
        bool started = answer.Kind switch
        {
            AnswerKind.BadInput or AnswerKind.DataMissing => throw new BadInputException(answer.Message!),
            AnswerKind.Unavailable => throw new UnavailableException(answer.Message!),
            _ => answer.Kind == AnswerKind.Started,
        };

        // A submission and the resumption that follows it may have the same to say.
        if (answer.Message is { } note && note != lastNote)
        {
            lastNote = note;
            onNote?.Invoke(note);
        }

        return started;
    }

    private IRunGrain Run(string id) => grains.GetGrain<IRunGrain>(id);
}
