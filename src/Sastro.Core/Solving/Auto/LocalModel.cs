using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>The models of the statistics round the centre, and all that follows from them and their errors.</summary>
internal sealed class LocalModel
{
    private readonly SearchContext context;
    private readonly AutoState memory;
    private readonly Regression regression;
    private readonly Lazy<double[]> step;

    public LocalModel(SearchContext context, AutoState memory, Region region)
    {
        (this.context, this.memory, Region) = (context, memory, region);
        (Points, Places, Wall) = Walls.Part(context, memory, region);
        Closed = region.Closed;
        Weights = context.Weights(memory, Points);
        Quadratic[] priors = PriorModels();
        double[][] residuals =
            [.. priors.Select((prior, k) =>
                Points.Select((point, i) => point.Values[k] - Points[0].Values[k] - prior.At(Places[i])).ToArray())];
        Noises = NoiseEstimates.Of(memory, Points, Places, Weights);
        Noise = NoiseEstimates.OfNewPoint(memory, Points, Places, Weights);
        double bending = Weighed(priors.Select(prior => Vectors.Length(prior.Hessian))) / Math.Sqrt(region.Dimensions);
        double measured = memory.Prior is { } known
            ? known.Misfit * Portable.Pow(region.Radius / known.Radius, 3)
            : Constants.FirstMisfit * Weighed(residuals.Select(values => values.Max(Math.Abs)));
        double share = memory.Noise == NoiseKind.Unpaired ? Constants.LeastUnpairedMisfit : Constants.LeastMisfit;
        double least = Math.Max(share * bending * Math.Min(Noise > 0 ? 10 : 1, region.Radius), Math.Max(1e-2 * Noise, 1e-300));
        double guess = Math.Max(measured, least);

        // Under noise one trial says little of the misfit, so all points together choose among a few.
        double[] choices =
            Noise == 0 || Points.Length < (2 * region.Dimensions) + 3 ? [guess] : [guess, Math.Max(least, guess / 3), 3 * guess];
        (Misfit, regression) = choices.Distinct()
            .Select(misfit => (Misfit: misfit, Fit: new Regression(
                Places, [.. Noises.Select(noise => Portable.Pow(Math.Min(noise / misfit, 1e8), 2))],
                    double.Hypot(Constants.Bend, Constants.NoiseBend * Noise / misfit), Closed)))
            .MinBy(each => choices.Length == 1 ? 0
                : each.Fit.Deviance(residuals.Zip(Weights, (values, weight) => values.Times(weight)), each.Misfit)
                    + (Constants.MisfitTether * Portable.Log(each.Misfit / guess)));
        double[] values = memory.Corrected(Points[0]);
        Inputs = region.Inputs([.. residuals.Select(regression.Fit).Select((fit, k) =>
            new Quadratic(values[k] + fit.Value, fit.Gradient, fit.Hessian.Plus(1, priors[k].Hessian)))]);
        Cuts = [.. region.Bounds(context.Plan.Start()), .. region.Planes, .. Wall is null ? (Cut[])[] : [Wall]];
        step = new(() => Solve(context.Objective, Inputs));
        Value = AimAt(new double[region.Dimensions]);
    }

    public Region Region { get; }

    /// <summary>The known points that the models are fitted to, with the centre first.</summary>
    public Observation[] Points { get; }

    public double[][] Places { get; }

    /// <summary>Parts those from the points where the simulator fails.</summary>
    public Cut? Wall { get; }

    public Cut[] Cuts { get; }

    /// <summary>See <see cref="Region.Closed"/>.</summary>
    public double[][] Closed { get; }

    public ModelInputs Inputs { get; }

    /// <summary>How much each statistic matters to the aim.</summary>
    public double[] Weights { get; }

    /// <summary>By point, the aim's noise that shared draws do not cancel.</summary>
    public double[] Noises { get; }

    /// <summary>That of a further point.</summary>
    public double Noise { get; }

    /// <summary>Where noise grows with the distance from the centre, a narrower region sees more.</summary>
    public bool IsNoisierAround
    {
        get
        {
            double[] spreads = [.. Points.Where((point, i) => point.Size > 1 && Vectors.Length(Places[i]) is > 0.5 and < 2)
                .Select(point => point.Spread).Order()];
            return Points[0].Size > 3 && spreads.Length > 1 && spreads[spreads.Length / 2] > 2 * Points[0].Spread;
        }
    }

    /// <summary>The size of the aim's changes in the region that no quadratic describes.</summary>
    public double Misfit { get; }

    public double Value { get; }

    /// <summary>The model's least point in the region.</summary>
    public double[] Step => step.Value;

    public Regression Regression => regression;

    public double[] Solve(Expression formula, ModelInputs inputs) =>
        StepSolver.Solve(formula, inputs, Cuts, context.Domain.Curved);

    /// <summary>The model's least point within so many radii.</summary>
    public double[] StepWithin(double radii)
    {
        ModelInputs inputs = new(
            Inputs.Centre, [.. Inputs.Slopes.Select(slope => slope.Times(radii))],
            [.. Inputs.Statistics.Select(each =>
                new Quadratic(each.Value, each.Gradient.Times(radii), each.Hessian.Times(radii * radii)))]);
        return StepSolver.Solve(
            context.Objective, inputs, Cuts.Select(cut => cut with { Offset = cut.Offset / radii }), context.Domain.Curved)
            .Times(radii);
    }

    /// <summary>Whether a call there could tell anything new.</summary>
    public bool IsNew(double[] point) => !memory.Known.Any(known => known.Point.AsSpan().SequenceEqual(point));

    public double AimAt(double[] u) => context.Objective.Evaluate(Inputs.VariablesAt(u), Inputs.StatisticsAt(u));

    /// <summary>The aim as one quadratic.</summary>
    public Quadratic Expansion =>
        field ??= Inputs.Expand(context.Lagrangian, Constants.KinkRounding);

    /// <summary>
    /// What the next model starts from. Noisy points stay for many models, so each takes on only its share of what they say.
    /// </summary>
    public Prior NextPrior()
    {
        double share = Math.Max(1 / (1 + Portable.Pow(Noise / Misfit, 2)), 2.0 / Points.Length);
        double[] curvatures = [.. PriorModels().Zip(Inputs.Statistics).SelectMany(pair =>
            pair.First.Hessian.Times(1 - Math.Min(1, share)).Plus(Math.Min(1, share), pair.Second.Hessian))];
        return new(Region.Radius, curvatures.All(double.IsFinite) ? curvatures
            : new double[curvatures.Length], Math.Min(Misfit, SampleStatistics.LargestValue));
    }

    private double Weighed(IEnumerable<double> sizes) => Vectors.Length([.. sizes.Zip(Weights, (size, weight) => size * weight)]);

    private Quadratic[] PriorModels()
    {
        int size = Region.Dimensions;
        double[] none = new double[size];
        return memory.Prior is { } prior
            ? [.. prior.Curvatures.Times(Portable.Pow(Region.Radius / prior.Radius, 2)).Chunk(size * size)
                .Select(each => new Quadratic(0, none, each))]
            : [.. Weights.Select(_ => new Quadratic(0, none, new double[size * size]))];
    }
}
