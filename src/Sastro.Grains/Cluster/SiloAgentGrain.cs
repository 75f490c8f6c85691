using System.Text.Json;
using Orleans.Concurrency;
using Sastro.Contracts;
using Sastro.Grains.Oracles;
using Sastro.Grains.Runs;

namespace Sastro.Grains.Cluster;

[GrainType("silo-agent"), Reentrant, NamedSiloPlacement]
internal sealed class SiloAgentGrain(BlockDesk desk, SiloSettings settings) : Grain, ISiloAgentGrain
{
    public Task<SiloReport> Describe() => Task.FromResult(desk.Report());

    public async Task<Answer> Prepare(Submission submission)
    {
        try
        {
            PreparedRun prepared = await Task.Run(() => RunIntake.Prepare(submission, settings));
            return new(Verdict.Known, JsonSerializer.Serialize(prepared, PreparedRunJson.Default.PreparedRun));
        }
        catch (BadInputException refusal)
        {
            return new(Verdict.BadInput, refusal.Message);
        }
    }

    public Task Release(RunKey run)
    {
        desk.Release(run);
        return Task.CompletedTask;
    }
}
