using Sastro.Core.Aims;
using Sastro.Core.Evaluation;
using Sastro.Core.Results;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Simulators;
using Sastro.Simulators.Files;
using Sastro.Text;

namespace Sastro.Problems;

/// <summary>What a simulator does with the seed of a request.</summary>
internal enum SeedUse
{
    Untested,
    Honoured,

    /// <summary>It has randomness that the seed does not control.</summary>
    Ignored,

    /// <summary>Another seed gave the same value at the start. Elsewhere the seed may still matter.</summary>
    Unused,
}

internal sealed record CheckOutcome(
    double Value, double SecondsPerCall, SeedUse SeedUse, string[] Warnings, string? Failure = null)
{
    /// <summary>What the first call gave.</summary>
    public (string Name, double[] Numbers, bool IsList)[] Outputs { get; init; } = [];

    /// <summary>The files that the first call was given, as text.</summary>
    public (string Name, string Text)[] Files { get; init; } = [];

    /// <summary>Where the first call's outputs were found, safe to print.</summary>
    public (string Name, string Place)[] Found { get; init; } = [];
}

/// <summary>Tries a simulator at the start values, with as few calls as tell its cost and its use of the seed.</summary>
internal sealed class SimulatorCheck(Problem problem, TimeProvider time, CancellationToken cancellation, int slots = 2)
{
    private const double TooSlowToRepeat = 60;
    private const int BulkCalls = 100_000;
    private readonly double[] start = [.. problem.Plan.Variables.Select(variable => variable.Start)];
    private readonly List<string> warnings = [];
    private IEvaluator? evaluator;
    private CallAccount? account;
    private int[]? lengths;
    private string[] unlisted = [];

    public string? Waiting => evaluator?.Waiting;

    /// <summary>Makes the calls, and then ends the simulator.</summary>
    public CheckOutcome Run()
    {
        using BlockRunner runner = new(evaluator = problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
        Call first = TryFrom(runner, seedPlace: 0);
        account = (evaluator as ColumnEvaluator)?.Account;
        warnings.AddRange(Unmentioned());
        if (first.Failure is not null || first.Seconds > TooSlowToRepeat)
        {
            return Outcome(first, first.Seconds, SeedUse.Untested, first.Failure);
        }

        // The inputs stay the same throughout, so only the seed can explain a difference.
        Call again = Try(runner, first.SeedPlace);
        Call other = again.Failure is null ? TryFrom(runner, first.SeedPlace + 1) : again;
        SeedUse use = !again.Gave(first) ? SeedUse.Ignored
            : !other.Gave(first) ? SeedUse.Honoured
            : SeedUse.Unused;
        if (use != SeedUse.Unused && other.Failure is null && problem.Plan.IsDeterministic())
        {
            warnings.Add(
                "The simulator is declared \"deterministic\", but gave different values at one point. A run would take its "
                + "noise for the truth. Remove \"deterministic\".");
        }

        if (use == SeedUse.Ignored)
        {
            warnings.Add(
                "The simulator ignores its seed, so runs cannot be repeated and need more calls. "
                + "Seed its generator from `seed`.");
        }

        if (slots > 1 && other.Failure is null && problem.Simulator.MayClash)
        {
            // Only a second process shows whether the file that the first overwrites is its own.
            using BlockRunner second = new(problem.CreateEvaluator(), problem.Plan.NoiseDimensions);
            Try(second, other.SeedPlace);
        }

        // The first call pays for starting up.
        double seconds = problem.RunsUsersCode ? (again.Seconds + other.Seconds) / 2 : BulkSecondsPerCall(runner);
        return Outcome(first, seconds, use, other.Failure);
    }

    private CheckOutcome Outcome(Call first, double seconds, SeedUse use, string? failure)
    {
        // On one call a mean or a tail is that call's value, and a spread is zero.
        Aim aim = problem.Plan.Aim;
        double[] statistics =
            [.. aim.Statistics.Select(
                each => each.Kind is StatisticKind.Sd or StatisticKind.Variance ? 0 : first.Columns[each.Column])];
        return new(
            aim.Formula.Evaluate(start, statistics), seconds, use, [.. warnings, .. ResultWarnings.OfUnlisted(unlisted)], failure)
        {
            Outputs = [.. problem.Plan.Outputs.Zip(first.Outputs, lengths ?? []).Select(x => (x.First, x.Second, x.Third > 0))],
            Files = [.. account?.Files.Select(file => (file.Name, TextDecoder.Decode(file.Bytes))) ?? []],
            Found = [.. account?.Findings.Select(finding => (finding.Name, finding.Place)) ?? []],
        };
    }

    private string[] Unmentioned()
    {
        if (problem.Simulator.Mentioned() is not { } mentioned)
        {
            return [];
        }

        HashSet<Operand> used = problem.Inputs.SourcesOf(mentioned);
        string[] names =
        [
            .. problem.Inputs.Variables.Where((variable, i) =>
                !problem.Plan.Variables[i].IsFixed && !used.Contains(variable.Place))
                .Select(variable => UserText.Quote(variable.Name)),
        ];
        return names.Length == 0 ? []
            : [$"No template or argument mentions {UserText.List(names)}, so the program is not given it. "
                + "In a template, a name stands in double braces."];
    }

    private SampleRequest Request(SampleDesign design)
    {
        int columns = problem.Plan.Aim.Columns();
        return new(start, design with { Width = columns }) { Readout = new(columns, [], lengths) };
    }

    /// <summary>As in a run, one seed that keeps failing is no verdict where such draws may be left out.</summary>
    private Call TryFrom(BlockRunner runner, long seedPlace)
    {
        int seeds = problem.Plan.MaxFailedShare > 0 && !problem.Plan.IsDeterministic() ? RoundLedger.MostProbes : 1;
        Call call = Try(runner, seedPlace);
        while (call is { Failure: { } failure, Seconds: <= TooSlowToRepeat } && call.SeedPlace + 1 < seedPlace + seeds)
        {
            warnings.Add(
                $"A draw kept failing. A run leaves such draws out, up to \"maxFailedShare\" of a sample: {failure}");
            call = Try(runner, call.SeedPlace + 1);
        }

        return call;
    }

    private Call Try(BlockRunner runner, long seedPlace)
    {
        SampleRequest request = Request(new(SamplerKind.Plain, 0, seedPlace, 1, 1)) with { KeepValues = true };
        string? mended = null;
        for (int attempt = 0; ; attempt++)
        {
            long began = time.GetTimestamp();
            BlockResult result =
                runner.Run(problem.Plan.Seed, request, new(0, 1), () => false, cancellation, problem.RunsUsersCode);
            lengths ??= result.Shape?.Lengths;
            unlisted = BlockNotes.Union(unlisted, result.Unlisted);
            if (result.Failure is null || attempt == problem.Plan.Retries)
            {
                if (result.Failure is null && mended is not null)
                {
                    warnings.Add($"A call failed and was tried again: {mended}");
                }

                using BinaryReader row = new(new MemoryStream(result.Rows ?? []));
                double[][] outputs = result.Rows is null ? [] : CallRow.Read(row).Outputs;
                double seconds = time.GetElapsedTime(began).TotalSeconds;
                return new(seedPlace, result.Segments[0].Values!, outputs, seconds, result.Failure);
            }

            mended = result.Failure;
        }
    }

    /// <summary>Formulas and built-ins work in batches, where a call costs far less than on its own.</summary>
    private double BulkSecondsPerCall(BlockRunner runner)
    {
        long began = time.GetTimestamp();
        SampleRequest request = Request(new(SamplerKind.Plain, 1, 2, BulkCalls, 1));
        BlockResult result = runner.Run(
            problem.Plan.Seed, request, new(0, BulkCalls), () => time.GetElapsedTime(began).TotalSeconds > 0.1, cancellation);
        if (result.Failure is { } failure)
        {
            warnings.Add($"Some draws fail at the start values, and a run that meets one there fails: {failure}");
        }

        return time.GetElapsedTime(began).TotalSeconds / result.Done.Count;
    }

    private sealed record Call(long SeedPlace, double[] Columns, double[][] Outputs, double Seconds, string? Failure)
    {
        public bool Gave(Call other) =>
            Columns.Concat(Outputs.SelectMany(output => output))
                .SequenceEqual(other.Columns.Concat(other.Outputs.SelectMany(output => output)));
    }
}
