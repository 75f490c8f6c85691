using System.Net.Sockets;

namespace Sastro.Silo;

/// <summary>
/// Keeps a silo's ports until just before Orleans binds them. Orleans needs their numbers a second earlier, and a silo that
/// started in that second could be given the same free port.
/// </summary>
internal sealed class HeldPorts : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    /// <summary>Orleans' listeners start in the next stage.</summary>
    private const int Stage = ServiceLifecycleStage.RuntimeInitialize - 2;
    private readonly Socket silo;
    private readonly Socket gateway;

    /// <exception cref="BadInputException">A port or the address cannot be listened on.</exception>
    public HeldPorts(SiloEndpoints wanted)
    {
        silo = SiloEndpoints.Reserve(wanted.Listen, wanted.SiloPort, "--silo-port");
        try
        {
            gateway = SiloEndpoints.Reserve(wanted.Listen, wanted.GatewayPort, "--gateway-port");
        }
        catch (BadInputException)
        {
            silo.Dispose();
            throw;
        }

        Endpoints = wanted.ResolvedTo(silo, gateway);
    }

    public SiloEndpoints Endpoints { get; }

    public void Participate(ISiloLifecycle lifecycle) => lifecycle.Subscribe<HeldPorts>(Stage, _ =>
    {
        Dispose();
        return Task.CompletedTask;
    });

    public void Dispose()
    {
        silo.Dispose();
        gateway.Dispose();
    }
}
