using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Problems;

namespace Sastro.Grains.Oracles;

/// <summary>One run's simulator on this silo, and the runners that are idle between its blocks.</summary>
internal sealed class RunSimulator(RunKey run, Problem problem) : IDisposable
{
    private readonly Stack<BlockRunner> idle = new();
    private bool disposed;

    public RunKey Run => run;

    public Problem Problem => problem;

    public long UsedAt { get; set; }

    public int IdleRunners
    {
        get
        {
            lock (idle)
            {
                return idle.Count;
            }
        }
    }

    public (BlockRunner Runner, bool IsNew) Rent() =>
        TakeIdle() is { } runner ? (runner, false) : (new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions), true);

    public void Return(BlockRunner runner)
    {
        lock (idle)
        {
            if (!disposed)
            {
                idle.Push(runner);
                return;
            }
        }

        runner.Dispose();
    }

    public void DropIdleRunners()
    {
        while (TakeIdle() is { } runner)
        {
            runner.Dispose();
        }
    }

    public void Dispose()
    {
        lock (idle)
        {
            disposed = true;
        }

        DropIdleRunners();
    }

    private BlockRunner? TakeIdle()
    {
        lock (idle)
        {
            return idle.TryPop(out BlockRunner? runner) ? runner : null;
        }
    }
}
