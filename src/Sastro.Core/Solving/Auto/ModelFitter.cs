using Sastro.Core.Models;

namespace Sastro.Core.Solving.Auto;

/// <summary>Makes a model from a stencil's estimates and the last model, and takes out of it what is probably noise.</summary>
internal sealed class ModelFitter(SearchBox space, SharedSampler sampler, double sign)
{
    /// <summary>Beyond this the cross terms cost more time and stored state than they are worth.</summary>
    public const int MostDenseDimensions = 50;

    private const double Rounding = 2.0 / (1L << 52);
    private const double SmoothShare = 0.3;

    public static bool IsDense(SearchBox space) => space.Dimensions is > 1 and <= MostDenseDimensions;

    /// <summary>Null if no estimate differs from the centre's, or the differences make no model.</summary>
    /// <param name="state">The incumbent and the radius.</param>
    /// <param name="memory">The frame and the last model.</param>
    /// <param name="sites">By site; null where there is no estimate.</param>
    public FittedModel? Fit(SearchState state, AutoState memory, SharedEstimate?[] sites)
    {
        double value = sites[0]!.Mean;
        double unit = sites.Max(site => site is null ? 0 : Math.Abs(site.Mean - value));
        if (unit == 0)
        {
            return null;
        }

        Frame frame = memory.Frame!;
        Differences seen = new(frame, sites, sign * unit);
        FittedModel? last = memory.Fit?.Unit / unit is > 1e-30 and < 1e30 ? memory.Fit : null;
        FittedModel? borrowed = frame.Forward ? last : null;
        double noise = borrowed is null ? seen.Noise : BorrowCurvatures(seen, memory, borrowed, borrowed.Unit / unit);

        // A stencil that happens to lie between jumps looks smooth, and is not.
        noise = Math.Max(noise, Math.Min(memory.Jump / unit / memory.Level.Size / 2, 1e6));
        double[] position = space.Step(new double[state.Incumbent.Length], state.Incumbent);
        double rounding = Rounding
            * (1 + (Math.Abs(value) / unit) + frame.ToAxes(seen.Slopes).Zip(position, (g, x) => Math.Abs(g * x)).Sum());
        double roughness = Math.Min(Math.Max(noise, rounding), 1e6);
        double slopeNoise = Vectors.Length([.. seen.SlopeErrors.Select((error, j) => error * frame.Width(j))]);
        double roughShare = borrowed?.RoughShare
            ?? Math.Min(1e6, roughness * Math.Sqrt(space.Dimensions / 2.0) / Math.Max(slopeNoise, rounding));

        // Two models of one level's shared draws have the same errors, so averaging them gains nothing.
        double weight = last is not null && (memory.IsUnpaired == true || last.Level != memory.Level)
            ? Average(seen, frame, last, last.Unit / unit, space.Step(last.Centre, state.Incumbent), roughness)
            : 1;
        double overstatement = sampler.Overstatement(memory.Level.Size, memory.IsUnpaired == true);
        double[] curvatures = Cautious(seen, frame, noise, (memory.IsUnpaired == true ? 1 : 0.3) / overstatement);

        // It takes more evidence to leave the user's start than to move on.
        double scepticism = memory.HasLeftStart ? 0.5 : 2;
        double[] trusted = Trusted(seen, curvatures, state.Radius, Math.Sqrt(scepticism * weight) / overstatement);
        FittedModel fit = new()
        {
            Model = new(frame.ToAxes(seen.Slopes), curvatures),
            TrustedGradient = frame.ToAxes(trusted),
            PartGradients = [.. seen.PartSlopes.Select(frame.ToAxes)],
            Unit = unit,
            Centre = state.Incumbent,
            Level = memory.Level,
            Roughness = roughness,
            Doubt = roughness * Math.Sqrt(weight),
            RoughShare = roughShare,
            IsSmooth = memory.Jump == 0 && (borrowed is not null || roughShare < SmoothShare || noise <= 10 * rounding),
            IsExact = slopeNoise <= 100 * rounding,
            Width = frame.TypicalWidth(),
            Lower = Room(frame, state.Incumbent, seen, -1),
            Upper = Room(frame, state.Incumbent, seen, 1),
        };
        double[] hessian = IsDense(space) ? new CrossTerms(space, frame, fit).Hessian(seen.Rises, last) : curvatures;

        // Points that rounding has pushed together can give any numbers, and the linear algebra needs finite squares.
        bool isUsable = hessian.Concat(fit.Model.Gradient).Concat(trusted).All(entry => Math.Abs(entry) < 1e100);
        return isUsable ? fit with { Model = fit.Model with { Hessian = hessian } } : null;
    }

    /// <summary>Corrects forward differences by the last model's curvatures, and returns the noise that they imply.</summary>
    private static double BorrowCurvatures(Differences seen, AutoState memory, FittedModel last, double rescale)
    {
        Frame frame = memory.Frame!;
        for (int j = 0; j < seen.Slopes.Length; j++)
        {
            seen.Curvatures[j] = rescale * last.Model.CurvatureAlong(frame.Direction(j));
            seen.Slopes[j] -= seen.Curvatures[j] * frame.First[j] / 2;
        }

        return rescale * last.Roughness * Math.Pow(frame.TypicalWidth() / last.Width, 2)
            * Math.Sqrt((double)last.Level.Size / memory.Level.Size);
    }

    /// <summary>
    /// Averages the last model in, each by its precision, and returns the weight of the new one. A last model that
    /// predicted the slopes badly counts for as little as that shows; so where F is smooth it counts for nothing.
    /// </summary>
    private static double Average(
        Differences seen, Frame frame, FittedModel last, double rescale, double[] moved, double roughness)
    {
        const double Ageing = 1.3;
        double[] expected = frame.FromAxes([.. last.Model.GradientAt(moved).Select(slope => slope * rescale)]);
        double widening = Math.Pow(frame.TypicalWidth() / last.Width, 2);
        double surprise = seen.Slopes.Select((slope, j) => 2 * Math.Pow((slope - expected[j]) * frame.Width(j) / roughness, 2))
            .Average();
        double oldOverNew = Math.Max(Ageing * widening * Math.Pow(last.Doubt * rescale / roughness, 2), surprise - 1.5);
        (double ofSlopes, double ofCurvatures) = (Weight(oldOverNew), Weight(oldOverNew * widening));
        for (int j = 0; j < expected.Length && ofSlopes < 1; j++)
        {
            seen.Slopes[j] = double.Lerp(expected[j], seen.Slopes[j], ofSlopes);
            seen.Curvatures[j] =
                double.Lerp(rescale * last.Model.CurvatureAlong(frame.Direction(j)), seen.Curvatures[j], ofCurvatures);
            seen.CurvatureErrors[j] *= Math.Sqrt(ofCurvatures);
        }

        return ofSlopes;

        static double Weight(double variances) => double.IsFinite(variances) ? variances / (1 + variances) : 1;
    }

    /// <summary>A curvature so low that noise could have made it is no reason for a long step.</summary>
    private static double[] Cautious(Differences seen, Frame frame, double noise, double leastErrors) =>
    [
        .. seen.Curvatures.Select((curvature, j) =>
            curvature < -2 * Math.Max(seen.CurvatureErrors[j], Math.Sqrt(6) * noise / frame.Width(j) / frame.Width(j))
                ? curvature
                : Math.Max(curvature, leastErrors * seen.CurvatureErrors[j])),
    ];

    /// <summary>Shrinks the slopes as James and Stein do. A slope that stands out by itself is shrunk less.</summary>
    private static double[] Trusted(Differences seen, double[] curvatures, double radius, double errorFactor)
    {
        double Gain(double[] slopes) => slopes
            .Select((slope, j) => slope * slope / Math.Max(Math.Abs(curvatures[j]), 1e-100 + (Math.Abs(seen.Slopes[j]) / radius)))
            .Sum();
        double[] errors = [.. seen.SlopeErrors.Select(error => error * errorFactor)];
        double kept = Math.Max(0, 1 - (Gain(errors) / Math.Max(Gain(seen.Slopes), double.Epsilon)));
        return [.. seen.Slopes.Zip(errors, (g, error) => g == 0 ? 0 : g * Math.Max(kept, 1 - (2 * Math.Pow(error / g, 2))))];
    }

    private double[] Room(Frame frame, double[] centre, Differences seen, int side)
    {
        double[] room = new double[space.Dimensions];
        for (int axis = 0; axis < room.Length; axis++)
        {
            bool isClosed = frame.Directions is null && (Failed((2 * axis) + 1) || Failed((2 * axis) + 2));
            double toBound = side > 0 ? space.RoomAbove(centre, axis) : space.RoomBelow(centre, axis);
            room[axis] = isClosed ? 0 : Math.Clamp(toBound, -1e100, 1e100);
        }

        return room;

        bool Failed(int site) => frame.Has(site) && seen.Rises[site] is null && side * frame.Offset(site) > 0;
    }
}
