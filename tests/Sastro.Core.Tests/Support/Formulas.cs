using Sastro.Core.Aims;
using Sastro.Core.Models;

namespace Sastro.Core.Tests.Support;

internal static class Formulas
{
    public static Expression Of(Func<ExpressionBuilder, int> write)
    {
        ExpressionBuilder builder = new();
        return builder.Build(write(builder));
    }

    public static double[] Vector(this Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];

    public static Quadratic Quadratic(this Random random, int size)
    {
        double[] entries = random.Vector(size * size);
        return new(random.NextDouble(), random.Vector(size),
            [.. entries.Select((each, i) => each + entries[(i % size * size) + (i / size)])]);
    }

    /// <summary>The variables are u itself.</summary>
    public static ModelInputs Inputs(int size, params Quadratic[] statistics) =>
        new(new double[size], [.. Enumerable.Range(0, size).Select(axis => Vectors.Unit(size, axis))], statistics);
}
