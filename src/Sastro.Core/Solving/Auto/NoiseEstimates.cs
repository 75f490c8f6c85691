using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto;

/// <summary>How much noise there is at each point, and what it does to the step.</summary>
internal static class NoiseEstimates
{
    /// <summary>A point's own error counts as much as the pooled one once it has so many degrees of freedom.</summary>
    private const double PooledFreedom = 6;
    private const int Replicas = 4;

    /// <summary>By point, the aim's noise that shared draws do not cancel.</summary>
    public static double[] Of(AutoState memory, Observation[] points, double[][] places, double[] weights)
    {
        if (memory.Noise != NoiseKind.Unpaired)
        {
            return [.. points.Select(_ => OfNewPoint(memory, points, places, weights))];
        }

        double pooled = Weighed(PerDraw(points, places), weights);
        return [.. points.Select(point =>
        {
            double own = Math.Max(0, point.Parts - 1) / (Math.Max(0, point.Parts - 1) + PooledFreedom);
            return double.Hypot(Math.Sqrt(own) * Weighed(point.Errors(), weights), Math.Sqrt((1 - own) / point.Size) * pooled);
        })];
    }

    public static double OfNewPoint(AutoState memory, Observation[] points, double[][] places, double[] weights) =>
        memory.Noise switch
        {
            NoiseKind.Unpaired => Weighed(PerDraw(points, places), weights) / Math.Sqrt(memory.Level.Size),
            NoiseKind.Rough => memory.Roughness,
            _ => 0,
        };

    /// <summary>
    /// What the parts of the samples show of a paired level: the aim's noise that no quadratic describes, and all of its noise
    /// from point to point. Null if the points are too few to tell.
    /// </summary>
    public static (double Rough, double Whole)? Roughness(LocalModel model, double[] sensitivities)
    {
        double[][] fields = Fields(model, sensitivities);
        double?[] errors = [.. fields.Select(model.Regression.LeaveOneOut)];
        double[] near = [.. fields.SelectMany(field =>
            field.Skip(1).Select((value, i) => value / Math.Max(1, Vectors.Length(model.Places[i + 1]))))];
        if (errors is [] or [null, ..])
        {
            return null;
        }

        // A far point may miss only because the noise bends. Roughness would show between the nearest points too.
        double nearest = Vectors.Length([.. NoisesByDistance(model, fields).Take(model.Region.Dimensions)]) / Math.Sqrt(
            model.Region.Dimensions);
        double rough = Vectors.Length([.. errors.Select(error => error!.Value)]) / Math.Sqrt(2 * fields.Length);
        return (Math.Min(rough, nearest), Vectors.Length(near) / Math.Sqrt(near.Length));
    }

    /// <summary>
    /// Noise that cancels exactly at the nearest points, and not at others, comes in jumps. Returns half of the nearest.
    /// </summary>
    public static double? OfRareJumps(SearchContext context, AutoState memory, LocalModel model)
    {
        double[] noises = [.. NoisesByDistance(model, Fields(model, context.Sensitivities(memory, memory.Centre)))];
        double rounding = Constants.ClearRounding * Math.Max(context.Rounding(memory), 1e-16 * memory.Centre.Spread);
        int quiet = noises.TakeWhile(noise => noise <= rounding).Count();
        if (quiet < context.Dimensions || quiet == noises.Length || noises[quiet] <= Constants.ClearRounding * rounding)
        {
            return null;
        }

        // One draw's kink changes it by far less than draws differ from each other.
        return 2 * noises[quiet] * memory.Level.Size > memory.Centre.Spread ? noises[quiet] / 2 : 0;
    }

    /// <summary>
    /// Takes the step again on models that are off by as much as the sample may be. Returns what those steps lose, and how far
    /// they scatter.
    /// </summary>
    public static (double Loss, double Scatter) OfStep(
        SearchContext context, AutoState memory, LocalModel model, bool ofValues, bool ofSlopes)
    {
        bool isUnpaired = memory.Noise == NoiseKind.Unpaired;
        int replicas = isUnpaired ? Replicas : Math.Min(Replicas, model.Points.Min(point => point.Parts));
        if (memory.Noise == NoiseKind.None || replicas == 0)
        {
            return (0, 0);
        }

        double least = model.AimAt(model.Step);
        (double loss, double scatter) = (0, 0);
        foreach (ModelInputs shaken in Shaken(context, memory, model, replicas, ofValues, ofSlopes))
        {
            double[] step = model.Solve(context.Objective, shaken);
            loss += Math.Abs(model.AimAt(step) - least) / replicas;
            scatter += Portable.Pow(Vectors.Length(step.Plus(-1, model.Step)), 2) / replicas;
        }

        return (double.IsFinite(loss) ? loss : 0, Math.Sqrt(scatter));
    }

    /// <summary>
    /// The models again, each off by about one standard error. On shared draws each follows one part of the sample.
    /// </summary>
    public static IEnumerable<ModelInputs> Shaken(
        SearchContext context, AutoState memory, LocalModel model, int replicas, bool ofValues, bool ofSlopes)
    {
        bool isUnpaired = memory.Noise == NoiseKind.Unpaired;
        double[] perDraw = isUnpaired ? PerDraw(model.Points, model.Places) : [];
        double scale = isUnpaired ? Weighed(perDraw, model.Weights) : context.Sampler.Overstatement(memory.Level.Size);
        double anchored = memory.Anchor is { } anchor ? Portable.Pow((double)memory.Level.Size / anchor.Size, 0.5) : 1;
        for (int replica = 0; replica < replicas && scale > 0; replica++)
        {
            yield return model.Inputs with { Statistics = [.. model.Inputs.Statistics.Select(Shake)] };

            Quadratic Shake(Quadratic statistic, int k)
            {
                double first = isUnpaired ? 0 : model.Points[0].Error(replica, k) / scale;
                double[] error = model.Regression.FitAffine([.. model.Points.Select((point, i) => isUnpaired
                    ? Chance(replica, k, i + memory.LevelPoints) * (model.Noises[i] / scale) * perDraw[k]
                    : (point.Error(replica, k) / scale) - first)]);
                return new(
                    statistic.Value + (ofValues ? (first * anchored) + error[0] : 0),
                        statistic.Gradient.Plus(ofSlopes ? 1 : 0, error[1..]), statistic.Hessian);
            }
        }
    }

    /// <summary>
    /// Whether the start lies in the region, and noise alone could explain the slope from there to the model's best.
    /// </summary>
    public static bool StartIsAsGood(SearchContext context, LocalModel model)
    {
        double[] start = model.Region.PlaceOf(context.Plan.Start());
        if (context.Random.Length > 0 || !(Vectors.Length(start) <= 1.5) || model.Noise < 0.3 * model.Misfit)
        {
            return false;
        }

        double[] way = model.Step.Plus(-1, start);
        double slope = (model.AimAt(start) - model.AimAt(start.Plus(0.01, way))) / 0.01;
        double error = model.Misfit * Math.Sqrt(Vectors.Dot(Matrices.Apply(model.Regression.SlopeCovariance(), way), way));
        return model.AimAt(start) - model.AimAt(model.Step) < Constants.LeavingGain * model.Noise
            && slope < (Math.Sqrt(context.Dimensions) + Constants.LeavingErrors) * error;
    }

    public static double Weighed(double[] errors, double[] weights) => Vectors.Length([.. errors.Zip(weights, (a, b) => a * b)]);

    /// <summary>The noise between the centre and each other point, the nearest first.</summary>
    private static IEnumerable<double> NoisesByDistance(LocalModel model, double[][] fields) =>
        Enumerable.Range(1, model.Points.Length - 1).OrderBy(i => Vectors.Length(model.Places[i]))
            .Select(i => Vectors.Length([.. fields.Select(field => field[i])]) / Math.Sqrt(Math.Max(1, fields.Length)));

    /// <summary>By part of the sample and by point, the aim's error less that at the centre.</summary>
    private static double[][] Fields(LocalModel model, double[] sensitivities) =>
    [
        .. Enumerable.Range(0, model.Points.Min(point => point.Parts)).Select(part => model.Points.Select(point =>
            sensitivities.Select((slope, k) => slope * (point.Error(part, k) - model.Points[0].Error(part, k))).Sum()).ToArray()),
    ];

    /// <summary>The deviation of one draw of each statistic, from the points that show it, the nearest above all.</summary>
    private static double[] PerDraw(Observation[] points, double[][] places)
    {
        (double[] Errors, double Weight)[] shown =
        [
            .. from each in points.Zip(places)
               where each.First.Parts > 0
               select (each.First.Errors().Times(Math.Sqrt(each.First.Size)),
                   (each.First.Parts - 1) / Portable.Pow(1 + Vectors.Dot(each.Second, each.Second), 2)),
        ];
        double total = shown.Sum(each => each.Weight);
        return [.. points[0].Values.Select((_, k) =>
            Vectors.Length([.. shown.Select(each => each.Errors[k] * Math.Sqrt(each.Weight / total))]))];
    }

    /// <summary>1 or −1, as a pure function.</summary>
    private static int Chance(int replica, int statistic, int point) =>
        (CounterHash.At(CounterHash.At((ulong)replica, statistic), point) & 1) == 0 ? 1 : -1;
}
