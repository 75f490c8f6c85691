using Sastro.Text;

namespace Sastro.Simulators.DotNet;

/// <summary>
/// Calls a user's class on a thread of its own, so that a call can be given up. A thread cannot be killed: one that is
/// given up has its token cancelled, and disposes its instance if the call ever returns.
/// </summary>
internal sealed class TimedCaller(Func<IMultiOutputSimulator> create, TimeSpan timeout) : ISimulatorCaller
{
    private Worker? worker;

    public CallOutcome Call(Func<CancellationToken, SimulatorCall> request, CancellationToken cancellation)
    {
        worker ??= new(create);
        CallOutcome? outcome = null;
        try
        {
            outcome = worker.Call(request, timeout, cancellation);
            return outcome ?? CallOutcome.Failed(
                $"the simulator gave no value within the timeout of {UserText.Number(timeout.TotalSeconds)} s");
        }
        finally
        {
            if (outcome is null)
            {
                worker.Dispose();
                worker = null;
            }
        }
    }

    public void Dispose()
    {
        worker?.Dispose();
        worker?.WaitForEnd(timeout);
        worker = null;
    }

    /// <summary>
    /// Its semaphores and token source own no handle, and a thread that was given up may use them at any time.
    /// </summary>
    private sealed class Worker : IDisposable
    {
        private readonly SemaphoreSlim asked = new(0);
        private readonly SemaphoreSlim answered = new(0);
        private readonly CancellationTokenSource ended = new();
        private readonly Thread thread;
        private Func<CancellationToken, SimulatorCall>? request;
        private CallOutcome outcome;

        public Worker(Func<IMultiOutputSimulator> create)
        {
            thread = new(() => Serve(create)) { IsBackground = true, Name = "Sastro simulator" };
            thread.Start();
        }

        public CallOutcome? Call(Func<CancellationToken, SimulatorCall> next, TimeSpan limit, CancellationToken cancellation)
        {
            // Made on this thread, since the slot reuses its buffers as soon as it gives up.
            SimulatorCall call = next(ended.Token);
            request = _ => call;
            asked.Release();
            return answered.Wait(limit, cancellation) ? outcome : null;
        }

        public void WaitForEnd(TimeSpan limit) => thread.Join(limit);

        public void Dispose()
        {
            // The simulator's own callbacks on the token may block or throw, so they run elsewhere.
            _ = ended.CancelAsync();
            asked.Release();
        }

        private void Serve(Func<IMultiOutputSimulator> create)
        {
            using SimulatorInstance instance = new(create);
            for (asked.Wait(); !ended.IsCancellationRequested; asked.Wait())
            {
                outcome = instance.Call(request!, ended.Token);
                answered.Release();
            }
        }
    }
}
