using Sastro.Contracts;
using Sastro.Grains.Oracles;

namespace Sastro.Grains.Cluster;

[GrainType("silo-agent"), NamedSiloPlacement]
internal sealed class SiloAgentGrain(BlockDesk desk) : Grain, ISiloAgentGrain
{
    public Task<SiloReport> Describe() => Task.FromResult(desk.Report());

    public Task Release(RunKey run)
    {
        desk.Release(run);
        return Task.CompletedTask;
    }
}
