namespace Sastro.Core.Sampling;

/// <summary>Cuts the unit cube into equal cells, as near to cubes as the number of cells allows.</summary>
internal static class GridShape
{
    /// <summary>
    /// The splits of each axis for at most <paramref name="cells"/> cells: l on some axes, l + 1 on the others.
    /// </summary>
    public static long[] Splits(long cells, int dimensions)
    {
        long side = Side(cells, dimensions);
        long[] splits = new long[dimensions];
        Array.Fill(splits, side);
        long product = Cube(side, dimensions);
        for (int axis = 0; axis < dimensions && product / side * (side + 1) <= cells; axis++)
        {
            product = product / side * (side + 1);
            splits[axis]++;
        }

        return splits;
    }

    /// <summary>The most cells that a shape has within the limit.</summary>
    public static long Cells(long limit, int dimensions) => Splits(limit, dimensions).Aggregate(1L, (a, b) => a * b);

    /// <summary>The largest l with l^q within <paramref name="cells"/>.</summary>
    public static long Side(long cells, int dimensions)
    {
        long side = (long)Portable.Pow(cells, 1.0 / dimensions) + 1;
        while (side > 1 && Cube(side, dimensions) > cells)
        {
            side--;
        }

        return side;
    }

    /// <summary>l^q, saturating far above any budget.</summary>
    public static long Cube(long side, int dimensions)
    {
        const long Ceiling = 1L << 50;
        long product = 1;
        for (int axis = 0; axis < dimensions; axis++)
        {
            if (product > Ceiling / side)
            {
                return Ceiling;
            }

            product *= side;
        }

        return product;
    }
}
