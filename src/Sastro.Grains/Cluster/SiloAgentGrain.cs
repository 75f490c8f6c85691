using System.Text.Json;
using Orleans.Concurrency;
using Orleans.GrainDirectory;
using Sastro.Contracts;
using Sastro.Grains.Oracles;
using Sastro.Grains.Runs;
using Sastro.Storage;
using Sastro.Storage.Data;

namespace Sastro.Grains.Cluster;

[GrainType("silo-agent"), Reentrant, NamedSiloPlacement, GrainDirectory(EmptyDirectory.Name)]
internal sealed class SiloAgentGrain(BlockExecutor executor, SiloSettings settings, Store store) : Grain, ISiloAgentGrain
{
    public Task<SiloReport> Describe() => Task.FromResult(executor.Report());

    public async Task<Answer> Prepare(Submission submission)
    {
        try
        {
            PreparedRun prepared = await RunIntake.PrepareHereAsync(submission, settings, store);
            return new(AnswerKind.Known, JsonSerializer.Serialize(prepared, PreparedRunJson.Default.PreparedRun));
        }
        catch (BadInputException refusal)
        {
            return new(AnswerKind.BadInput, refusal.Message);
        }
        catch (UnavailableException outage)
        {
            return new(AnswerKind.Unavailable, outage.Message);
        }
        catch (DataMissingException)
        {
            return new(AnswerKind.DataMissing);
        }
    }

    public Task Complain(string simulator, string? complaint)
    {
        executor.Complain(simulator, complaint);
        return Task.CompletedTask;
    }

    public Task Release(RunKey run)
    {
        executor.Release(run);
        return Task.CompletedTask;
    }
}
