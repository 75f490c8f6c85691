using System.Buffers;
using System.Text;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands.Processes;
using Sastro.Simulators.Folders;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>
/// Calls a long-lived program, and starts it again when it ends. While calls are cheap a batch's requests are sent ahead.
/// The program works on the oldest open one, the head: only that has a clock running, and only that fails in a crash.
/// </summary>
internal sealed class LineSlot : CommandSlot
{
    private const int LargestBatch = 2048;
    private const int ValuesInBatch = 1 << 16;
    private const int SendBytes = 4000;
    private const int RepliesBeforeSendingAhead = 2;
    private readonly OutputReader reader;
    private readonly RequestWriter requests;
    private readonly Operand[] places;
    private readonly BatchPace pace;
    private readonly Request[] batch;
    private LineSession? session;
    private bool maySendAhead = true;
    private int firstId = 1;
    private int count;
    private int head;
    private int next;

    public LineSlot(CommandSite site, InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time)
        : base(site, inputs, outputs, Math.Clamp(ValuesInBatch / (inputs.Scope.Columns + 1), 1, LargestBatch), time)
    {
        reader = new(outputs);
        requests = new(inputs, Inputs.Workspace);
        places = [.. inputs.All.Select(quantity => quantity.Place)];
        pace = new(BatchSize);
        batch = new Request[BatchSize];
    }

    private string Shape => "A reply is one line such as "
        + (reader.HasOnlyValue ? """{"id": 7, "value": 1.5}""" : """{"id": 7, "outputs": {"cost": 1.5}}""")
        + ", with the id of the request";

    public override int NextBatchSize(ReadOnlySpan<double> point) => pace.Next(point);

    public override void Dispose()
    {
        session?.Close();
        EndSession();
        base.Dispose();
    }

    protected override void Run(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        long start = Time.GetTimestamp();
        Begin(draws);
        try
        {
            while (head < count)
            {
                cancellation.ThrowIfCancellationRequested();
                Step(cancellation);
            }
        }
        catch
        {
            EndSession();
            throw;
        }

        if (Enumerable.Range(0, count).Any(draw => Outputs[draw] is null))
        {
            // What the program wrote to standard error just before its reply belongs in the account of the failure.
            session?.Exchange(0);
        }

        pace.Measure(point, count, Time.GetElapsedTime(start).TotalSeconds);
    }

    protected override string DescribeRequest(int draw)
    {
        ArrayBufferWriter<byte> line = new();
        requests.Write(line, firstId + draw, draw, batch[draw].Seed);
        return UserText.Escape(UserText.Shorten(Encoding.UTF8.GetString(line.WrittenSpan[..^1]), 2000));
    }

    protected override string DescribeWait() =>
        $"for {UserText.Brief(Command.Program.Text)} to reply to "
        + $"request {UserText.Number(Volatile.Read(ref firstId) + Volatile.Read(ref head))}. "
        + "If a call should not take so long, check that the program flushes its output after each reply.";

    private void Begin(DrawBatch draws)
    {
        // Ids stay within 31 bits, like seeds.
        firstId = firstId > int.MaxValue - (2 * LargestBatch) ? 1 : firstId + count;
        (count, head, next) = (draws.Count, 0, 0);
        requests.BeginBatch();
        for (int draw = 0; draw < count; draw++)
        {
            batch[draw] = new() { Seed = draws.Seed(draw), IsOpen = true };
            foreach (Operand place in places)
            {
                batch[draw].IsOpen &= double.IsFinite(Inputs.Workspace.Value(place, draw));
            }
        }

        session?.ForgetStray();
        MoveHead();
    }

    private void Step(CancellationToken cancellation)
    {
        if (session is null)
        {
            Launch launch = LaunchWith(Command.Arguments.Select(argument => argument.Text));
            (session, next) = (new(ChildProcess.Start(launch), Log, reader, Take), head);
            StartClock();
        }

        Send(session);
        session.Exchange();
        if (head < count && !batch[head].IsOpen)
        {
            NoteAnswer();
            MoveHead();
        }
        else if (session.Ending is { } ending)
        {
            AwaitShutdown(ending, cancellation);
            Bury(session, ending);
        }
        else if (session.ReplyIsTooLong)
        {
            // The rest might never end, and only a new process is sure to start on a new line.
            Lose(head, $"the reply {OutputLines.TooLong}", session);
            EndSession();
            MoveHead();
        }
        else if (IsOverdue)
        {
            const string Silent = ". It never replied: check that it flushes its output, and allow for its start-up";
            Lose(head, session.Replies > 0 ? TimedOut : TimedOut + Silent, session);
            EndSession();
            MoveHead();
        }
        else if (session.HasGivenUp())
        {
            // It has read every request that was sent, so none of those still open will be answered.
            string cause = session.StrayIsTooLong
                ? $"a line of output {OutputLines.TooLong}"
                : $"the program's answer is no reply to the request. {Shape}";
            for (int draw = head; draw < next; draw++)
            {
                Lose(draw, cause, session);
            }

            session.ForgetStray();
            MoveHead();
        }
    }

    private void Send(LineSession to)
    {
        bool ahead = maySendAhead && to.Replies >= RepliesBeforeSendingAhead;
        if (to.Unsent > 0)
        {
            return;
        }

        for (; next < count && (next <= head || ahead) && to.Unsent < SendBytes; next++)
        {
            ref Request request = ref batch[next];
            if (request.IsOpen)
            {
                (request.Position, request.WasSentAhead) = (to.Sent + to.Unsent, next > head);
                requests.Write(to.Outbox, firstId + next, next, request.Seed);
            }
        }
    }

    private bool Take(Reply reply, ReadOnlySpan<byte> line)
    {
        double place = reply.Id - firstId;
        if (!double.IsInteger(place) || place < head || place >= next || !batch[(int)place].IsOpen)
        {
            return false;
        }

        batch[(int)place].IsOpen = false;
        Accept((int)place, reply.Reading, line);
        return true;
    }

    /// <summary>Decides whether a program ended in the head's call, which then fails, or between two calls.</summary>
    private void Bury(LineSession ended, Ending ending)
    {
        bool? wasRead = next > head ? ended.ReadPast(batch[head].Position) : false;

        // A program that quits cleanly may have the next request in its buffer, unseen. Sent one at a time, none can be.
        bool retired = ending.IsClean && (wasRead is null || batch[head].WasSentAhead);
        if (ended.Replies > 0 && (wasRead == false || retired))
        {
            maySendAhead &= !ending.IsClean;
        }
        else
        {
            Lose(head, $"the program {ending.Describe()} before it replied{(ended.Stray is null ? "" : $". {Shape}")}", ended);
        }

        EndSession();
        MoveHead();
    }

    private void Lose(int draw, string cause, LineSession from)
    {
        if (batch[draw].IsOpen)
        {
            batch[draw].IsOpen = false;
            Fail(draw, cause, from.Stray);
        }
    }

    private void MoveHead()
    {
        while (head < count && !batch[head].IsOpen)
        {
            head++;
        }

        StartClock();
    }

    private void EndSession()
    {
        session?.Dispose();
        session = null;
    }

    /// <summary>One draw's call. Its position is where it starts in the input of the present program.</summary>
    private record struct Request(int Seed, bool IsOpen, long Position, bool WasSentAhead);
}
