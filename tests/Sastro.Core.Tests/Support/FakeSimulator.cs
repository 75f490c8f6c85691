using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Tests.Support;

/// <summary>What a simulator is given beside the point.</summary>
internal readonly record struct Draw(double[] U, int Seed)
{
    /// <summary>The first input, as a standard normal.</summary>
    public double Z => Normal.InvCDF(0, 1, U[0]);

    /// <summary>A uniform from inside the simulator.</summary>
    public double Inner => CounterHash.ToUniform(CounterHash.At(99, Seed));
}

internal delegate double Objective(double[] x, Draw draw);

/// <summary>Counts the calls that are really made. Any number of slots may share one.</summary>
/// <param name="objective">F.</param>
/// <param name="crashRate">The share of attempts that fail by accident, fixed by point, draw and attempt.</param>
internal sealed class FakeSimulator(Objective objective, double crashRate = 0)
{
    private readonly ConcurrentDictionary<ulong, int> attempts = [];
    private long calls;
    private long failedCalls;

    public long Calls => calls;

    public long FailedCalls => failedCalls;

    public IEvaluator Open() => new Slot(this);

    private double Call(double[] x, Draw draw)
    {
        Interlocked.Increment(ref calls);
        double value = crashRate > 0 && Crashes(x, draw) ? double.NaN : objective(x, draw);
        if (!SampleStatistics.IsUsable(value))
        {
            Interlocked.Increment(ref failedCalls);
        }

        return value;
    }

    private bool Crashes(double[] x, Draw draw)
    {
        ulong key = x.Aggregate((ulong)draw.Seed, (hash, value) => CounterHash.At(hash, BitConverter.DoubleToInt64Bits(value)));
        return CounterHash.ToUniform(CounterHash.At(key, attempts.AddOrUpdate(key, 1, (_, count) => count + 1))) < crashRate;
    }

    private sealed class Slot(FakeSimulator owner) : IEvaluator
    {
        private DrawBatch latest;

        public int BatchSize => 37;

        public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
        {
            latest = draws;
            double[] x = point.ToArray();
            double[] u = new double[draws.Dimensions];
            for (int i = 0; i < values.Length; i++)
            {
                for (int axis = 0; axis < u.Length; axis++)
                {
                    u[axis] = draws.Axis(axis)[i];
                }

                values[i] = owner.Call(x, new(u, draws.Seed(i)));
            }
        }

        public string DescribeFailure(int draw) => FormattableString.Invariant($"no value for seed {latest.Seed(draw)}");

        public void Dispose() => latest = null;
    }
}
