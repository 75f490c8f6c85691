using CsCheck;

namespace Sastro.Core.Tests.Support;

internal static class Seeded
{
    public static Gen<T> Pick<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    /// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> property)
    {
        for (uint i = 1; i <= count; i++)
        {
            cases.Sample(property, seed: new PCG(i, 0x9E3779B97F4A7C15 * i).ToString(), iter: 1, threads: 1);
        }
    }
}
