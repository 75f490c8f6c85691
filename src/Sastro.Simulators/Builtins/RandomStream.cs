using Sastro.Core.Sampling;

namespace Sastro.Simulators.Builtins;

/// <summary>
/// One source of randomness in a seeded model. It is read by position, so the same customer or period gets the same
/// number at every point that shares the seed, whatever happened before it.
/// </summary>
internal readonly struct RandomStream(int seed, int source)
{
    private readonly ulong key = CounterHash.At(CounterHash.RunKey(seed), source);

    public double Uniform(int position) => CounterHash.ToUniform(CounterHash.At(key, position));

    public double Exponential(int position, double mean) => -mean * Portable.Log(Uniform(position));

    /// <summary>
    /// By adding up the probabilities, which suits a small mean and, unlike the general law, allocates nothing.
    /// </summary>
    public int Poisson(int position, double mean)
    {
        int count = 0;
        double chance = Portable.Exp(-mean);
        for (double rest = Uniform(position) - chance; rest > 0 && chance > 0; rest -= chance)
        {
            chance *= mean / ++count;
        }

        return count;
    }
}
