namespace Sastro.Core.Solving.Auto;

/// <summary>A start's size is only a guess at the scale. The first points along the axes show where it is far off.</summary>
internal static class AxisScales
{
    /// <summary>Returns the new scales, and the axes that must be measured again in them.</summary>
    public static (double[] Scales, int[] Changed) Revise(Turn turn, Scaling stage, Observation[] points)
    {
        (SearchContext context, AutoState memory, double centre) =
            (turn.Context, turn.Memory, turn.Context.Gauge(turn.Memory, turn.Memory.Centre));
        double[] scales = [.. memory.Shape.Scales];
        ILookup<int, double> rises =
            stage.Axes.Zip(points).ToLookup(each => each.First, each => context.Gauge(memory, each.Second) - centre);
        double[] weights = context.Weights(memory, [memory.Centre]);
        double noise = memory.Noise != NoiseKind.Unpaired ? 0
            : 4 * points.Prepend(memory.Centre).Select(point => NoiseEstimates.Weighed(point.Errors(), weights))
                .FirstOrDefault(error => error > 0);
        double usual = Math.Max(
            noise, rises.SelectMany(axis => axis).Select(Math.Abs).Where(double.IsFinite).Order()
                .ElementAtOrDefault((points.Length - 1) / 2));
        double unseen = Math.Max(Constants.SilentShare * memory.FirstChange, 1e-9 * Math.Abs(centre));
        foreach (IGrouping<int, double> axis in rises)
        {
            (double unit, double least) = (context.Box.Scale(axis.Key), axis.Min());
            bool isTiny = unit * scales[axis.Key] < 1 / Constants.ScaleGrowth;
            if (MayGrow(turn, axis.Key) && axis.Max(Math.Abs) <= Math.Max(unseen, isTiny ? noise : 0))
            {
                double larger = Math.Max(Constants.ScaleGrowth * scales[axis.Key], Math.Sqrt(scales[axis.Key] / unit));
                scales[axis.Key] = Math.Min(larger, 1 / unit);
            }
            else if (stage.IsFirst && axis.Count() == 2 && usual > 0 && least > Constants.Cliff * usual && double.IsFinite(least))
            {
                scales[axis.Key] *= Math.Max(1e-4, Math.Sqrt(usual / least));
            }
        }

        int[] changed = [.. Enumerable.Range(0, scales.Length).Where(axis => scales[axis] != memory.Shape.Scales[axis])];
        return turn.Affordable > (4 * changed.Length) + context.Dimensions ? (scales, changed) : (memory.Shape.Scales, []);
    }

    /// <summary>A guessed scale grows up to 1, where the bounds leave room for that.</summary>
    private static bool MayGrow(Turn turn, int axis)
    {
        (SearchBox box, double[] at, double scale) = (turn.Context.Box, turn.State.Incumbent, turn.Memory.Shape.Scales[axis]);
        return turn.Context.Plan.Variables.Where(each => !each.IsFixed).ElementAt(axis).Scale is null
            && scale >= 1 && box.Scale(axis) * scale < 0.5
                && Math.Max(box.RoomAbove(at, axis), -box.RoomBelow(at, axis)) > 30 * scale;
    }
}
