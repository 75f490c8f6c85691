using Microsoft.Extensions.Hosting;

namespace Sastro.Contracts;

/// <summary>Leaves signals to the caller, which has runs to save before the host may stop.</summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
