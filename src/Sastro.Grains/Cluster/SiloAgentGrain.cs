using System.Text.Json;
using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Grains.Oracles;
using Sastro.Grains.Runs;
using Sastro.Storage;
using Sastro.Storage.Data;

namespace Sastro.Grains.Cluster;

[GrainType("silo-agent"), Reentrant, NamedSiloPlacement]
internal sealed class SiloAgentGrain(BlockDesk desk, SiloSettings settings, Store store) : Grain, ISiloAgentGrain
{
    public Task<SiloReport> Describe() => Task.FromResult(desk.Report());

    public async Task<Answer> Prepare(Submission submission)
    {
        try
        {
            PreparedRun prepared = await RunIntake.PrepareHereAsync(submission, settings, store);
            return new(Verdict.Known, JsonSerializer.Serialize(prepared, PreparedRunJson.Default.PreparedRun));
        }
        catch (BadInputException refusal)
        {
            return new(Verdict.BadInput, refusal.Message);
        }
        catch (UnavailableException outage)
        {
            return new(Verdict.Unavailable, outage.Message);
        }
        catch (DataMissingException)
        {
            return new(Verdict.DataMissing);
        }
    }

    public Task Release(RunKey run)
    {
        desk.Release(run);
        return Task.CompletedTask;
    }
}
