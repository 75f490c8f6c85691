using Sastro.Core.Models;
using Sastro.Core.Sampling;

namespace Sastro.Core.Solving.Auto;

/// <summary>Fits the models, and decides what the next round is for.</summary>
internal static class Planner
{
    public static SearchState Next(Turn turn)
    {
        (SearchContext context, int size) = (turn.Context, turn.Context.Dimensions);
        bool hasTried = turn.Memory.Stage is Trying or Looking or Returning;
        for (int pass = 0; ; pass++)
        {
            (turn, LocalModel model) = Fit(turn);
            AutoState memory = turn.Memory;
            Geometry geometry = new(model);
            Turn next = Learn(turn, model, pass == 0 ? memory.Stage is Trying ? 1 : Math.Min(3, memory.Probes.Length) : 0);
            int most = (int)Math.Min(size, turn.Affordable - 1);
            bool isUnpaired = memory.Noise == NoiseKind.Unpaired;
            if (geometry.HasBlindSpot && geometry.Points(most, Tune.Poised, memory.Noise == NoiseKind.Smooth && memory.Prior is not null && memory.LevelPoints == 1 ? Tune.Narrow : 1) is [_, ..] blind
                && memory.Refusals < 3 * (size + 1))
            {
                bool pairs = (memory.Noise == NoiseKind.Rough || memory.Prior is null) && turn.Affordable > (2 * blind.Count);
                return next.Ask(new Filling(), pairs ? blind.Concat(blind.Select(geometry.Opposite)) : blind);
            }

            (double loss, double scatter) = NoiseEstimates.OfStep(context, memory, model, true, true);
            double leastShrink = isUnpaired && model.IsNoisierAround ? 0 : Math.Min(1.5, Math.Cbrt((isUnpaired ? Tune.Wide : Tune.WideR) * model.Noise / model.Misfit));
            List<double[]> gaps = geometry.Points(Math.Min(1, most), Tune.Poised, Tune.Fill);
            if (isUnpaired && memory.Refusals > 0 && memory.Level.Size < 2 * context.Sampler.Unit && memory.Stage is Trying && turn.Affordable > 2
                && !model.Points.Zip(model.Places).Any(each => each.First.Parts > 0 && Vectors.Length(each.Second) < 3))
            {
                (next, Level fresh) = next.Fresh(memory.Level.Size);
                return next.Ask(new Repeating(), (Probe[])[new(turn.State.Incumbent, fresh)]);
            }

            if (memory is { Refusals: > 0, Stage: Trying } && gaps.Count > 0 && leastShrink < 1)
            {
                return next.Ask(new Filling(), gaps);
            }

            (double[] Point, Trying Stage)? trial = Trials.Propose(turn, model, leastShrink, gaps.Count == 0);
            double promised = trial?.Stage.Promised ?? 0;
            double rounding = context.Rounding(memory);
            long nextSize = isUnpaired || memory.Noise == NoiseKind.None ? 0 : Levels.NextSize(turn);
            bool isTiny = turn.State.Radius < context.Settings.MinRadius;
            bool isStalled = memory.Centre.Parts == 0 && nextSize > 0 && gaps.Count == 0 && promised < Tune.Stall * (memory.StartValue - model.Value);
            if (isUnpaired && NoiseEstimates.StartIsAsGood(context, model))
            {
                if (!turn.State.Incumbent.SequenceEqual(context.Plan.Start()) && turn.Affordable > 0)
                {
                    return next.Ask(new Returning(), [context.Plan.Start()]);
                }

                trial = null;
            }

            double needed = isUnpaired ? (hasTried ? Tune.GammaU : 0)
                : hasTried && nextSize > 0 ? (memory.Noise == NoiseKind.Rough ? Tune.GammaR : Tune.Gamma) + (Tune.Cost * (size + 2) * memory.Level.Size / turn.Left) : 0;
            bool isStuck = memory.Refusals > size + 1 && leastShrink > 0.9 && (isUnpaired || nextSize > 0);
            if (Tune.Trace > 0)
            {
                Console.WriteLine($"{turn.State.Calls} {memory.Stage.GetType().Name} n={memory.Level.Size} {memory.Noise} f={turn.CentreAim:G6} r={turn.State.Radius:G2} m={model.Points.Length}/{memory.Known.Length} pred={promised:G2} len={trial?.Stage.Length:G2} L={loss:G2} sc={scatter:G2} sig={model.Noise:G2} A={model.Misfit:G2} doubt={geometry.Doubt:G2} ref={memory.Refusals} inv={Vectors.Length(memory.Shape.Inverse):G2} x={string.Join(",", turn.State.Incumbent.Take(4).Select(x => x.ToString("G5")))}");
            }

            if (trial is var (point, stage) && promised > needed * loss && !isTiny && !isStalled && !isStuck)
            {
                return (memory.Stage is Gathering ? next.Forecasting(point, stage.From - promised) : next).Ask(stage, [point]);
            }

            Quadratic aim = model.Expansion();
            double variation = Math.Max(Vectors.Length(aim.Gradient), Vectors.Length(aim.Hessian));
            bool isFlat = model.Points.All(each => context.AimOf(memory, each) == turn.CentreAim) && model.Points.Length == memory.Known.Length;
            if (isUnpaired && !isTiny)
            {
                next = Levels.GrowUnpaired(next, 2 * size).WithRadius(next.State.Radius * Math.Max(leastShrink, 0.6));
                List<double[]> more = geometry.Points((int)Math.Min(size, Math.Max(1, (next.Affordable - 1) / 2)), 0, Math.Max(leastShrink, 0.6));
                return next.Ask(new Filling(), more.Concat(more.Select(geometry.Opposite)).Take((int)Math.Min(int.MaxValue, Math.Max(1, next.Affordable))));
            }

            bool isNoiseBound = (loss > 100 * rounding && (promised > 0 || loss > 1e-6 * variation)) || isStalled || isStuck;
            bool isSettled = isTiny || variation < 1000 * rounding || isFlat;
            if (!isNoiseBound && !isSettled)
            {
                if (gaps.Count > 0 && memory.Refusals < 3 * (size + 1))
                {
                    return next.With(next.Memory with { Refusals = memory.Refusals + 1 }).Ask(new Filling(), geometry.Points(most, Tune.Poised, Tune.Fill));
                }

                turn = next.With(next.Memory with { Refusals = 0 }).WithRadius(next.State.Radius * 0.03);
                continue;
            }

            bool isSure = memory.Noise == NoiseKind.None || turn.IsExact;
            if (isSure || (!memory.HasLooked && (isFlat || Verdict.LookPoints(turn) < 0.05 * turn.Affordable)))
            {
                return Verdict.Begin(next);
            }

            // While points are cheap, enough of them settle the curvature for all later levels.
            if (!isSettled && memory.LevelPoints < Math.Min(KnownPoints.Coefficients(size) + size, KnownPoints.Capacity(size, memory.Noise))
                && KnownPoints.Coefficients(size) - memory.LevelPoints < Tune.Full * turn.Affordable)
            {
                return next.Ask(new Filling(), Spread(turn, model, size));
            }

            if (!context.Plan.Aim.IsOneMean && memory.Centre.Parts > 0
                && NoiseEstimates.OfStep(context, memory, model, true, false).Loss > 2 * NoiseEstimates.OfStep(context, memory, model, false, true).Loss
                && new SampleSchedule(context).Next(memory.Anchor?.Size ?? memory.Level.Size, turn.Left - (4 * memory.Level.Size), 1) is > 0 and long anchor)
            {
                return Levels.Anchor(next, anchor);
            }

            next = isSettled ? next.WithRadius(Math.Max(next.State.Radius, 0.03 * context.Settings.InitialRadius))
                : next.WithRadius(next.State.Radius * Math.Max(leastShrink, memory.Noise == NoiseKind.Rough ? Tune.Mid : Math.Max(0.5, Tune.Reopen * scatter)));
            return nextSize > 0 ? Levels.Begin(next, nextSize) : next.Ask(new Filling(), Spread(turn, model, (int)Math.Clamp(turn.Affordable - 1, 0, size)));
        }
    }

    private static IEnumerable<double[]> Spread(Turn turn, LocalModel model, int count) => Enumerable.Range(0, count).Select(index =>
    {
        ulong key = CounterHash.At((ulong)turn.State.Calls, index / 2);
        double[] direction = [.. Enumerable.Range(0, turn.Context.Dimensions).Select(axis => CounterHash.ToUniform(CounterHash.At(key, axis)) - 0.5)];
        return model.Region.InnerPointAt(direction.Times((index % 2 == 0 ? 1 : -1) * (0.7 + (0.3 * CounterHash.ToUniform(key))) / Vectors.Length(direction)));
    });

    private static (Turn Turn, LocalModel Model) Fit(Turn turn)
    {
        AutoState memory = turn.Memory;
        LocalModel model = new(turn.Context, memory, turn.Region);
        if (memory.Noise is not (NoiseKind.Smooth or NoiseKind.Rough)
            || NoiseEstimates.Roughness(model, ComposedFunction.Sensitivities(turn.Context.Objective, memory.Centre.Point, memory.Corrected(memory.Centre))) is not var (rough, whole))
        {
            return (turn, model);
        }

        bool isRough = rough > Math.Max(Tune.Rough * whole, 1000 * turn.Context.Rounding(memory));
        memory = memory with { Noise = isRough ? NoiseKind.Rough : NoiseKind.Smooth, Roughness = isRough ? rough / Math.Pow(turn.Context.Sampler.Overstatement(memory.Level.Size), Tune.Over) : 0 };
        turn = turn.With(memory);
        return (turn, memory.Roughness / 2 <= model.Noise && model.Noise <= 2 * memory.Roughness ? model : new(turn.Context, memory, turn.Region));
    }

    private static Turn Learn(Turn turn, LocalModel model, double pace)
    {
        AutoState memory = KnownPoints.Trim(turn.Memory, model);
        if (model.Points.Length <= turn.Context.Dimensions)
        {
            return turn.With(memory);
        }

        (Shape shape, Prior prior, double factor) = Reshaping.Apply(memory.Shape, model.NextPrior(), model, pace);
        return turn.With(memory with { Shape = shape, Prior = prior }).WithRadius(turn.State.Radius * factor);
    }
}
