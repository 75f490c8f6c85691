using System.Text.Json;
using System.Text.Json.Serialization;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Storage;
using Sastro.Storage.Data;
using Sastro.Text;

namespace Sastro.Grains.Runs;

/// <summary>What a run file comes to: all that the run grain needs of it.</summary>
/// <param name="Name">The problem's name.</param>
/// <param name="Plan">What the solver is told.</param>
/// <param name="Warnings">The file's warnings.</param>
/// <param name="Simulator">The catalog entry that it uses, if any.</param>
/// <param name="Recorded">The names of each call's inputs, if the run keeps a record of calls.</param>
internal sealed record PreparedRun(string Name, SearchPlan Plan, string[] Warnings, string? Simulator, string[]? Recorded = null)
{
    /// <summary>A hash of each of the simulator's files, by its name.</summary>
    public Dictionary<string, string>? Fingerprint { get; init; }
}

/// <summary>Turns what a client sent into a problem. A silo trusts no check that the client made.</summary>
internal static class RunIntake
{
    private const int MostOpinions = 3;
    private const int LongestPath = 4096;
    private const int LongestObserved = 4 << 20;
    private const int LongestStart = 8 << 20;

    /// <exception cref="BadInputException">The file is refused, or this silo may not or cannot run its simulator.</exception>
    /// <exception cref="DataMissingException">The store lacks its data set. No file on this machine stands in for it.</exception>
    public static async Task<Problem> ParseAsync(Submission submission, SiloSettings settings, Store store)
    {
        RunSource source = SourceOf(submission) with
        {
            Data = new(submission.Data is { } hash ? await store.Runs.Data.ReadAsync(hash) : null),
            Observed = new(submission.Observed),
        };
        Problem problem = RunFileReader.Parse(source, OverridesOf(submission), settings.Catalog);
        if (!settings.IsEmbedded && problem.RunsUsersCode && problem.CatalogName is null)
        {
            throw new BadInputException(
                $"{UserText.Escape(source.FileName)}: a cluster runs no command or assembly that a client names. "
                + "Put it in the silos' --simulators catalog, and write {\"simulator\": \"its name\"} here, "
                + "or add --simulator NAME.");
        }

        problem.Verify();
        return problem;
    }

    public static async Task<PreparedRun> PrepareHereAsync(Submission submission, SiloSettings settings, Store store)
    {
        Problem problem = await Task.Run(() => ParseAsync(submission, settings, store));
        return new(problem.Name, problem.Plan, [.. problem.Warnings], problem.CatalogName, problem.Records ? problem.InputNames()
            : null)
        {
            Fingerprint = await Task.Run(problem.Fingerprint),
        };
    }

    /// <summary>Only a silo that has a catalog entry knows what a file that uses it means, so that silo is asked.</summary>
    public static async Task<PreparedRun> PrepareAsync(Submission submission, RunServices services)
    {
        SiloSettings settings = services.Settings;
        if (settings.IsEmbedded || RunFileReader.CatalogName(SourceOf(submission), OverridesOf(submission)) is not { } name)
        {
            return await PrepareHereAsync(submission, settings, services.Store);
        }

        BadInputException? refusal = null;
        try
        {
            if (settings.Catalog.Names.Contains(name))
            {
                return await PrepareHereAsync(submission, settings, services.Store);
            }
        }
        catch (BadInputException here)
        {
            refusal = here;
        }

        // One silo's refusal may be that silo's fault, such as a file that it lacks.
        IReadOnlyList<SiloReport> silos = await services.Cluster.FreshSilosAsync();
        foreach (SiloReport host in silos.Where(silo => silo.Address != services.Cluster.Self && silo.Simulators.Contains(name))
            .Take(MostOpinions))
        {
            try
            {
                ISiloAgentGrain agent = services.Cluster.Agent(host.Address);
                await agent.Describe().WaitAsync(TimeSpan.FromSeconds(5), services.Time);
                return Prepared(await agent.Prepare(submission), submission);
            }
            catch (BadInputException there)
            {
                refusal ??= there;
            }
            catch (Exception error) when (ClusterFaults.IsPassing(error) && error is not UnavailableException)
            {
                // It is frozen or has just ended.
            }
        }

        throw refusal ?? (silos.Any(silo => silo.Simulators.Contains(name))
            ? new UnavailableException($"No silo that has the simulator {UserText.Quote(name)} answers.")
            : (Exception)new BadInputException(
                $"{UserText.Escape(submission.FileName)}: simulator: no silo has it in its --simulators catalog: "
                + Suggestions.Unknown("simulator", name, silos.SelectMany(silo => silo.Simulators).Distinct())));
    }

    private static PreparedRun Prepared(Answer answer, Submission submission)
    {
        return answer.Kind switch
        {
            AnswerKind.BadInput => throw new BadInputException(answer.Message!),
            AnswerKind.Unavailable => throw new UnavailableException(answer.Message!),
            AnswerKind.DataMissing => throw new DataMissingException(submission.Data!),
            _ => JsonSerializer.Deserialize(answer.Message!, PreparedRunJson.Default.PreparedRun)!,
        };
    }

    private static RunOverrides OverridesOf(Submission submission) =>
        new(submission.Seed, submission.Budget, submission.Solver, submission.Simulator)
        {
            MaxSeconds = submission.MaxSeconds,
            Parallel = submission.Parallel,
            Search = submission.IsGlobal is { } isGlobal ? isGlobal ? SearchKind.Global : SearchKind.Local : null,
            From = submission is { From: { } run, Start: { } start } ? new(run, start) : null,
        };

    private static RunSource SourceOf(Submission submission) => submission switch
    {
        { Observed.Length: > LongestObserved } => throw new BadInputException(
            "The columns that \"fit\" names come to over 4 MB. Fit fewer observations."),
        { Start.Length: > LongestStart } or { From.Length: > LongestPath } => throw new BadInputException(
            "--from: the solution is larger than any run's can be."),
        { Text: not null, FileName.Length: <= LongestPath, Folder.Length: <= LongestPath } =>
            new(submission.Text, submission.FileName, submission.Folder),
        _ => throw new BadInputException("The submission has no run file, or a path of over 4,096 characters."),
    };
}

[JsonSourceGenerationOptions(Converters = [typeof(Core.ExactDoubleConverter)])]
[JsonSerializable(typeof(PreparedRun))]
internal sealed partial class PreparedRunJson : JsonSerializerContext;
