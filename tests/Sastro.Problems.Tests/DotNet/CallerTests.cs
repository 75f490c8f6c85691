using Sastro.Simulators.DotNet;

namespace Sastro.Problems.Tests.DotNet;

public class CallerTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly Dictionary<string, double> None = [];

    private static double ValueOf(CallOutcome outcome) => outcome.Outputs?["value"].Number ?? double.NaN;

    private static CallOutcome Call(ISimulatorCaller caller, int seed, CancellationToken cancellation = default) =>
        caller.Call(token => new(None, None, seed, token), cancellation);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_instance_is_kept_until_it_throws_and_each_is_disposed_once(bool timed)
    {
        int made = 0, disposed = 0;
        IMultiOutputSimulator Create() =>
            ++made is int number ? new Scripted(call => number / call.Seed, () => disposed++) : null;
        using (ISimulatorCaller caller = timed ? new TimedCaller(Create, Patience) : new SimulatorInstance(Create))
        {
            Assert.Equal([1, 1, double.NaN, 2], ((int[])[1, 1, 0, 1]).Select(seed => ValueOf(Call(caller, seed))).ToArray());
        }

        Assert.Equal((2, 2), (made, disposed));
    }

    [Fact]
    public void A_call_that_ignores_its_token_is_given_up_and_its_late_value_is_not_used()
    {
        using SemaphoreSlim release = new(0), disposed = new(0);
        bool wasCancelled = false;
        double Simulate(SimulatorCall call)
        {
            wasCancelled |= call.Seed == 0 && release.Wait(Patience) && call.CancellationToken.IsCancellationRequested;
            return call.Seed;
        }

        using TimedCaller caller = new(() => new Scripted(Simulate, () => disposed.Release()), TimeSpan.FromSeconds(1));
        Assert.Contains("timeout", Call(caller, 0).Failure);
        Assert.Equal(0, disposed.CurrentCount);
        release.Release();
        Assert.True(disposed.Wait(Patience));
        Assert.True(wasCancelled);

        // A busy machine may time out a healthy call too.
        Assert.Equal(5, ValueOf(Enumerable.Range(0, 50).Select(_ => Call(caller, 5)).First(outcome => outcome.Failure is null)));
    }

    [Fact]
    public void Cancelling_the_run_ends_the_wait_and_reaches_the_simulator()
    {
        using CancellationTokenSource run = new();
        using SemaphoreSlim disposed = new(0);
        double Simulate(SimulatorCall call)
        {
            run.Cancel();
            return call.CancellationToken.WaitHandle.WaitOne() ? 1 : 0;
        }

        using TimedCaller caller = new(() => new Scripted(Simulate, () => disposed.Release()), Patience);
        Assert.ThrowsAny<OperationCanceledException>(() => Call(caller, 0, run.Token));
        Assert.True(disposed.Wait(Patience));
    }

    private sealed class Scripted(Func<SimulatorCall, double> simulate, Action dispose) : IMultiOutputSimulator, IDisposable
    {
        public SimulatorOutputs Simulate(SimulatorCall request) => new() { ["value"] = simulate(request) };

        public void Dispose()
        {
            dispose();
            throw new IOException("Tidying up may fail too.");
        }
    }
}
