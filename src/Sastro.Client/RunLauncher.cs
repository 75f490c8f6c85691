using System.Diagnostics;
using System.Text.Json;
using Sastro.Contracts;
using Sastro.Problems;
using Sastro.Problems.Text;

namespace Sastro.Client;

/// <summary>What is done to runs through their grains, on an embedded silo or a cluster.</summary>
internal sealed class RunLauncher(IGrainFactory grains)
{
    public static Submission SubmissionOf(RunSource source, RunOverrides overrides) =>
        new(source.Text, source.FileName, source.Folder)
        {
            Seed = overrides.Seed,
            Budget = overrides.Budget,
            Solver = overrides.Solver,
        };

    /// <summary>False if the same run was stored under this id already.</summary>
    public Task<bool> SubmitAsync(string id, Submission submission) => RunIds.IsValid(id)
        ? CommandAsync(() => Run(id).Submit(submission))
        : throw new BadInputException($"The id is {UserText.Quote(id)}. An id has {RunIds.Rule}.");

    /// <summary>False if there was nothing to do.</summary>
    public Task<bool> ResumeAsync(string id, long? budget) => CommandAsync(() => Run(id).Resume(budget));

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
    private static async Task<bool> CommandAsync(Func<Task<Answer>> send)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            Answer answer;
            try
            {
                answer = await send();
            }
            catch (Exception error) when (ClusterFaults.IsPassing(error))
            {
                await (clock.Elapsed < TimeSpan.FromSeconds(8)
                    ? Task.Delay(300)
                    : throw new UnavailableException($"The cluster does not answer. {UserText.Brief(error.Message)}"));
                continue;
            }

            return Started(answer);
        }
    }

    private static bool Started(Answer answer) => answer.Verdict switch
    {
        Verdict.BadInput => throw new BadInputException(answer.Message!),
        Verdict.Unavailable => throw new UnavailableException(answer.Message!),
        _ => answer.Verdict == Verdict.Started,
    };

    private IRunGrain Run(string id) => grains.GetGrain<IRunGrain>(id);
}
