using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Core.Forecasting;

/// <summary>
/// A simulator that costs nothing and is of middling difficulty: a slightly curved bowl that moves with the noise.
/// </summary>
/// <param name="isNoisy">Whether a call depends on its draw.</param>
/// <param name="hasRipples">Gives it several optima, as a global search expects.</param>
internal sealed class StandIn(bool isNoisy, bool hasRipples) : IEvaluator
{
    public int BatchSize => 256;

    public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
    {
        for (int draw = 0; draw < draws.Count; draw++)
        {
            double uniform = draws.Dimensions > 0 ? draws.Axis(0)[draw] : (draws.Seed(draw) + 0.5) / (1L << 31);
            double shift = isNoisy ? 0.1 * Portable.Log(uniform / (1 - uniform)) : 0;
            double sum = 0;
            for (int i = 0; i < point.Length; i++)
            {
                double miss = point[i] + shift - 1;
                double bend = i == 0 ? 0 : 0.1 * (point[i] - (point[i - 1] * point[i - 1]));
                sum += (miss * miss) + (0.02 * Portable.Pow(miss, 4))
                    + (bend * bend) - (hasRipples ? 2 * Portable.Cos(4 * miss) : 0);
            }

            values[draw] = sum;
        }
    }

    public string DescribeFailure(int draw) => "the stand-in gave no value";

    public void Dispose()
    {
    }
}
