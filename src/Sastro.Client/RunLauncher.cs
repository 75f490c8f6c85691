using System.Text.Json;
using Sastro.Contracts;
using Sastro.Problems;

namespace Sastro.Client;

/// <summary>What is done to runs through their grains, on an embedded silo or a cluster.</summary>
internal sealed class RunLauncher(IGrainFactory grains)
{
    public static Submission SubmissionOf(RunSource source, RunOverrides overrides) =>
        new(source.Text, source.FileName, source.Folder) { Seed = overrides.Seed, Budget = overrides.Budget, Solver = overrides.Solver };

    /// <summary>False if the same run was stored under this id already.</summary>
    public async Task<bool> SubmitAsync(string id, Submission submission) => Started(await Run(id).Submit(submission));

    /// <summary>False if there was nothing to do.</summary>
    public async Task<bool> ResumeAsync(string id, long? budget) => Started(await Run(id).Resume(budget));

    /// <summary>Reports the run's progress until its grain stops driving it.</summary>
    public async Task FollowAsync(string id, TimeSpan period, Action<RunResult> onProgress, CancellationToken cancellation)
    {
        while (await Run(id).Watch(period).WaitAsync(cancellation) is { } json)
        {
            onProgress(JsonSerializer.Deserialize(json, ResultJson.Default.RunResult)!);
        }
    }

    public Task SuspendAsync(string id) => Run(id).Suspend();

    private static bool Started(Answer answer) => answer.Verdict switch
    {
        Verdict.BadInput => throw new BadInputException(answer.Message!),
        Verdict.Unavailable => throw new UnavailableException(answer.Message!),
        _ => answer.Verdict == Verdict.Started,
    };

    private IRunGrain Run(string id) => grains.GetGrain<IRunGrain>(id);
}
