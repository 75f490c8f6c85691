using System.Diagnostics;

namespace Sastro.Integration.Tests.Support;

/// <summary>Waits for a condition. The deadline only stops a hang: it is far beyond what a busy machine needs.</summary>
internal static class Eventually
{
    public static Task TrueAsync(Func<bool> condition, string what) => TrueAsync(() => Task.FromResult(condition()), what);

    public static async Task TrueAsync(Func<Task<bool>> condition, string what)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(2))
            {
                throw new TimeoutException($"Waited in vain for {what}.");
            }

            await Task.Delay(25);
        }
    }
}
