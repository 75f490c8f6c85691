using Sastro.Contracts;
using Sastro.Core.Evaluation;
using Sastro.Core.Solving;
using Sastro.Grains.Scheduling;
using Sastro.Grains.Trust;
using Sastro.Storage.Runs;

namespace Sastro.Grains.Runs;

internal sealed partial class BlockDispatcher
{
    private const double RestSeconds = 1;

    private async Task FlyAsync(Flight flight, bool awaitsCheckpoint)
    {
        bool leaves = !flight.RunsAlone || (flight.IsAlone = await courier.ReserveAsync(flight));

        // If the block takes the driver's own silo down, only the checkpoint can tell the next driver.
        await (leaves && awaitsCheckpoint ? bell.SaveAsync() : Task.CompletedTask);
        Task<BlockReply?> following =
            leaves ? courier.FollowAsync(flight) : Task.FromResult<BlockReply?>(new(BlockStatus.Returned));
        if (following.IsCompleted)
        {
            // The caller is still in the middle of handing out blocks.
            await Task.Yield();
        }

        BlockReply? reply = await following;
        if (!flight.Over && !run.IsDetached)
        {
            Land(flight, reply);
            Dispatch();
        }
        else if (released && reply?.Status != BlockStatus.Returned)
        {
            // The release may have overtaken this order, which then started a simulator anew.
            run.Cluster.Agent(flight.Silo.Address).Release(run.Key).Ignore();
        }
    }

    private void Land(Flight flight, BlockReply? reply)
    {
        if (flight.Beaten)
        {
            scheduler.Retire(flight, reply, run.Now);
        }
        else if (reply is null)
        {
            Lose(flight);
        }
        else if (reply.Status == BlockStatus.Done)
        {
            Gather(flight, reply);
        }
        else
        {
            run.RepeatedCalls += Math.Max(0, reply.End - flight.Calls.Start);
            flight.Silo.RestsUntil = run.Now + RestSeconds;
            Close(flight);
            if (reply.Problem is { } problem && roster[flight.Silo.Address] is { Fault: null } silo)
            {
                roster.PutAside(silo, new(FaultKind.Unable, problem));
            }
        }
    }

    private void Lose(Flight flight)
    {
        run.RepeatedCalls += flight.Queued || flight.Copy is not null ? 0 : flight.Calls.Count;
        flight.Silo.RestsUntil = run.Now + RestSeconds;
        roster.Miss(roster[flight.Silo.Address]);
        deadly.NoteLoss(flight);
        Close(flight);
        if (flight.IsWithheld)
        {
            review.Forget(flight.Request, flight.Calls.Start);
        }
    }

    private void Close(Flight flight)
    {
        // A time limit may just have replaced the ledger.
        scheduler.Close(flight, sameWave: wave == (run.Progress.Position.Round, run.Progress.Position.Wave, run.Rewinds));
        deadly.NoteLanding(flight);
    }

    private void Gather(Flight flight, BlockReply reply)
    {
        (SiloStanding silo, SolverState state) = (roster[flight.Silo.Address], run.Progress.State);
        (SampleRequest request, BlockResult result) = (books.RequestAt(flight.Request), reply.ToResult(flight.Calls.Start));
        (BlockResult sure, List<long> doubted) = result.Failure is not null && (flight.IsWithheld || review.Applies(silo))
            ? result.SplitOffFailures(request.Design.Width)
            : (result, []);

        // A silo that fails every call at once is not fast, and has won no race.
        if (doubted.Count < result.Done.Count && scheduler.Arrive(flight, reply, run.Now) is { } beaten)
        {
            courier.Withdraw(beaten);
        }

        meter.Use(reply.Seconds);
        telemetry?.TimeCalls(reply.Seconds, result.Done.Count);
        bool isNews = books.Enter(silo.Address, flight.Request, sure);
        Close(flight);
        if (reply.Print is not null || result.Failure is null)
        {
            roster.NoteValue(silo, flight.SentAt);
        }

        if (reply.Print is { } print)
        {
            KnownCall call = new(silo.Address, request, print);
            review.NoteValue(flight.Request, call);
            if (isNews)
            {
                check.NoteValues(silo, state, call);
            }
        }

        (long, int, int)? before = wave;
        FollowLedger();
        foreach (long draw in wave == before ? doubted : [])
        {
            review.NoteFailure(silo, flight.Request, draw, result);
        }
    }
}
