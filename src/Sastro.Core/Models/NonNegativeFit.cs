namespace Sastro.Core.Models;

/// <summary>Least squares with weights that may not be negative, by the active-set method of Lawson and Hanson.</summary>
internal static class NonNegativeFit
{
    private const double Tolerance = 1e-11;

    /// <summary>The weights with which the columns add up most nearly to the target. All should have lengths near 1.</summary>
    public static double[] Solve(IReadOnlyList<double[]> columns, double[] target)
    {
        double[] weights = new double[columns.Count];
        List<int> active = [];
        Dictionary<int, double[]> products = [];
        double[] aims = [.. columns.Select(column => Vectors.Dot(column, target))];
        for (int round = 0; round < 3 * columns.Count; round++)
        {
            double[] slopes = [.. aims];
            active.ForEach(k => Vectors.Add(slopes, -weights[k], products[k]));
            active.ForEach(k => slopes[k] = 0);
            int next = Array.IndexOf(slopes, slopes.Max());
            if (!(slopes[next] > Tolerance))
            {
                break;
            }

            products[next] =
                products.GetValueOrDefault(next) ?? [.. columns.Select(column => Vectors.Dot(column, columns[next]))];
            active.Add(next);
            while (!Advance())
            {
                active.RemoveAll(k => weights[k] <= 0);
            }

            if (!active.Contains(next))
            {
                break;
            }
        }

        return weights;

        // Moves towards the best weights of the active columns, as far as none turns negative.
        bool Advance()
        {
            double[] best =
                new Cholesky(active.Count, (i, j) => products[active[i]][active[j]]).Solve([.. active.Select(k => aims[k])]);
            double[] shares =
                [.. active.Select((k, i) => best[i] > 0 ? 1 : weights[k] > 0 ? weights[k] / (weights[k] - best[i]) : 0)];
            double share = shares.DefaultIfEmpty(1).Min();
            foreach ((int i, int k) in active.Index())
            {
                weights[k] = !(best[i] > 0) && !(shares[i] > share) ? 0 : weights[k] + (share * (best[i] - weights[k]));
            }

            return best.All(weight => weight > 0);
        }
    }

    /// <summary>The shortest step that meets all the cuts. Null if none does.</summary>
    public static double[]? ShortestStep(IEnumerable<Cut> cuts, int dimensions)
    {
        Cut[] sides = [.. cuts.SelectMany(cut => cut.Sides())];
        double unit = -sides.Select(cut => cut.Offset).DefaultIfEmpty().Min();
        if (!(unit > 0))
        {
            return new double[dimensions];
        }

        // The problem's dual is a fit to the last unit vector.
        double[][] columns =
        [
            .. from cut in sides
               where cut.Offset < 1e6 * unit
               let column = (double[])[.. cut.Normal.Times(-1), -cut.Offset / unit]
               select column.Times(1 / Vectors.Length(column)),
        ];
        double[] target = Vectors.Unit(dimensions + 1, dimensions);
        double[] rest = columns.Zip(Solve(columns, target)).Aggregate(target, (sum, each) => sum.Plus(-each.Second, each.First));
        return rest[^1] > Tolerance ? rest[..^1].Times(-unit / rest[^1]) : null;
    }
}
