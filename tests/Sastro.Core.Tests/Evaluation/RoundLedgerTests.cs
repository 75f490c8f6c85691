using CsCheck;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Evaluation;

public class RoundLedgerTests
{
    private static readonly Gen<SampleRequest> Request = Gen.Select(
        Gen.Enum<SamplerKind>(), Gen.Int[0, 12], Gen.Int[2, 3], Gen.Bool, Seeded.Pick(0, 0, 0.001, 0.3, 1),
        (kind, level, perStratum, keepValues, failingShare) =>
            new SampleRequest(
                [failingShare],
                new(kind, level, 0, 1 << level, kind == SamplerKind.Plain ? 1 : perStratum, Whole: 100_000),
                keepValues));

    private static readonly Gen<Round> AnyRound = Gen.Select(
        Request.Array[1, 4], Gen.Bool, Seeded.Pick(0, 3, 100_000),
        (requests, probe, allowance) => new Round(
            [.. requests.Select((request, i) => request with { Design = request.Design with { FirstSeed = 20_000 * (i + 1) } })],
            probe,
            allowance));

    [Fact]
    public void The_outcome_is_the_same_however_results_are_cut_ordered_repeated_or_stored() =>
        Gen.Select(AnyRound, Gen.Int[0, 3], Seeded.Pick(0, 0.001, 0.05), Gen.Int).Check(150, given =>
        {
            (Round round, int retries, double crashRate, int shuffle) = given;
            FakeSimulator simulator = new(FailsOnAShare, crashRate);
            RoundOutcome orderly = InOrder(round, retries, simulator);
            Assert.Equal((simulator.Calls, simulator.FailedCalls), (orderly.Progress.Calls, orderly.Progress.FailedCalls));
            Assert.InRange(orderly.Progress.Calls, 1, round.Requests.Sum(request => request.Design.Calls) + round.RetryAllowance);
            Assert.Equal(Essence(orderly), Essence(InDisorder(round, retries, crashRate, new(shuffle))));
        });

    [Fact]
    public void Retried_draws_give_the_statistics_of_a_simulator_that_never_crashed()
    {
        Round round = new([new([0], new(SamplerKind.Nested, 0, 0, 4096, 3))], true, 10_000);
        RoundOutcome flaky = InOrder(round, 8, new(FailsOnAShare, 0.05));
        Assert.Equal(InOrder(round, 0, new(FailsOnAShare)).Samples[0].Columns, flaky.Samples[0].Columns);
        Assert.InRange(flaky.Progress.FailedCalls, 500, 800);
        Assert.Equal(12_288 + flaky.Progress.FailedCalls, flaky.Progress.Calls);
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 1002)]
    public void A_point_that_always_fails_costs_the_retries_of_one_draw(bool probe, long calls)
    {
        Round round = new([new([1], new(SamplerKind.Plain, 0, 0, 1000, 1))], probe, 10_000);
        RoundOutcome outcome = InOrder(round, 2, new(FailsOnAShare));
        Assert.Equal(calls, outcome.Progress.Calls);
        Assert.StartsWith("no value for seed", outcome.Samples[0].Failure, StringComparison.Ordinal);
    }

    [Fact]
    public void Blocks_that_overlap_or_end_early_are_counted_once() => Gen.Int.Check(30, seed =>
    {
        SampleRequest request = new([0], new(SamplerKind.Grid, 0, 0, 4000, 3));
        Round round = new([request], false, 0);
        FakeSimulator simulator = new(FailsOnAShare);
        using BlockRunner runner = new(simulator.Open(), 2);
        RoundLedger ledger = new(round, 0);
        Random random = new(seed);
        while (!ledger.IsComplete)
        {
            CallRange block = random.Next(2) == 0 ? ledger.Open.First().Calls : new(random.Next(12_000), 12_000);
            ledger.Record(0, runner.Run(1, request, block, () => random.Next(150) == 0, default));
        }

        Assert.Equal(Runs.Json(InOrder(round, 0, simulator)), Runs.Json(ledger.Outcome()));
    });

    private static string Essence(RoundOutcome round) => Runs.Json(
        new { round.Samples, round.Progress.Calls, round.Progress.FailedCalls, round.Progress.Wave, round.Progress.Shape });

    private static double FailsOnAShare(double[] x, Draw draw) => draw.Inner < x[0] ? double.NaN : draw.Z + draw.U[1];

    private static RoundOutcome InOrder(Round round, int retries, FakeSimulator simulator)
    {
        RoundLedger ledger = new(round, retries);
        while (!ledger.IsComplete)
        {
            (int request, CallRange calls) = ledger.Open.First();
            ledger.Record(request, simulator.Work(1, 2, round.Requests[request], calls));
        }

        return ledger.Outcome();
    }

    private static RoundOutcome InDisorder(Round round, int retries, double crashRate, Random random)
    {
        FakeSimulator simulator = new(FailsOnAShare, crashRate);
        RoundLedger ledger = new(round, retries);
        List<(int Wave, int Request, BlockResult Result)> sent = [];
        while (!ledger.IsComplete)
        {
            (int request, CallRange open) = ledger.Open.ElementAt(random.Next(ledger.Open.Count()));
            long start = random.Next(2) == 0 ? open.Start : random.NextInt64(open.Start, open.End);
            CallRange block = open.Intersect(new(start, start + 1 + random.Next(1 << random.Next(15))));
            sent.Add((ledger.Progress.Wave, request, simulator.Work(1, 2, round.Requests[request], block)));
            Assert.Equal(sent[^1].Result.Done.Count, ledger.Record(request, sent[^1].Result).Sum(range => range.Count));
            if (sent[random.Next(sent.Count)] is var again && again.Wave == ledger.Progress.Wave)
            {
                Assert.Empty(ledger.Record(again.Request, again.Result));
            }

            if (random.Next(100) == 0)
            {
                ledger = new(round, retries, Runs.Stored(ledger.Progress));
            }
        }

        return ledger.Outcome();
    }
}
