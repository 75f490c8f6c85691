using CsCheck;

namespace Sastro.Problems.Tests;

/// <summary>Runs a property on the same cases every time. CsCheck's own seed fixes only the first.</summary>
internal static class Properties
{
    public static void Seeded<T>(this Gen<T> cases, Action<T> property, int count = 2000)
    {
        var random = new PCG(1, 2026);
        for (int i = 0; i < count; i++)
        {
            T value = cases.Generate(random, null, out _);
            if (Record.Exception(() => property(value)) is { } error)
            {
                Assert.Fail($"Case {Check.Print(value)}: {error}");
            }
        }
    }

    public static void Seeded<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Action<T1, T2, T3> property) =>
        cases.Seeded(value => property(value.Item1, value.Item2, value.Item3));
}
