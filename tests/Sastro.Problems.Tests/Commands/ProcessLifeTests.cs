using System.Text;
using Sastro.Simulators.Commands.Processes;

namespace Sastro.Problems.Tests.Commands;

public sealed class ProcessLifeTests
{
    private static IEnumerable<double> Echoes(int calls, params int[] failing) =>
        Enumerable.Range(1, calls).Select(i => failing.Contains(i) ? double.NaN : i / 1024.0);

    [Fact]
    public void A_failure_shows_the_request_the_reply_and_standard_error()
    {
        using var rig = Rig.Line("say('half a rep'); raise ValueError('no mesh')");
        string failure = rig.Failure(x: 2.5);

        Assert.StartsWith("the program ended with exit code 1 before it replied", failure);
        Assert.Contains("""request: {"id": 1, "variables": {"x": 2.5}""", failure);
        Assert.Contains("ValueError: no mesh", failure);
        Assert.Contains("half a rep", failure);
    }

    [Fact]
    public void A_program_that_ends_before_it_reads_fails_the_call()
    {
        using var rig = Rig.Line("reply(1)", before: "sys.exit()");

        Assert.Contains("exit code 0", rig.Failure());
    }

    [Theory]
    [InlineData("os._exit(3)", "exit code 3")]
    [InlineData("os.kill(os.getpid(), 9)", "signal 9")]
    public void A_crash_fails_one_call_and_those_behind_it_go_to_a_new_process(string crash, string cause)
    {
        using var rig = Rig.Line($"if u * 1024 in (50, 51, 200): {crash}\nreply(u)");

        Assert.Equal(Echoes(300, 50, 51, 200), rig.Batch(300));
        Assert.Contains(cause, rig.Evaluator.DescribeFailure(199));
        Assert.Equal(300, rig.OwnCount);
    }

    [Theory]
    [InlineData("reply(u); sys.exit()")]
    [InlineData("reply(u); time.sleep(0.05); sys.exit(1)")]
    [InlineData("reply(u); n == 5 and sys.exit()")]
    public void A_program_that_ends_between_calls_costs_none(string body)
    {
        using var rig = Rig.Line(body);

        Assert.Equal(Echoes(12), rig.Batch(12));
        Assert.Equal(0.5, rig.Call());
        Assert.Equal(13, rig.OwnCount);
    }

    [Fact]
    public void A_clean_exit_within_a_call_is_a_failure()
    {
        using var rig = Rig.Line("x == 2 and sys.exit(); reply(x)");

        Assert.Equal([1, 1, 1, double.NaN, 1], ((double[])[1, 1, 1, 2, 1]).Select(rig.Call).ToArray());
        Assert.Equal(5, rig.OwnCount);
    }

    [Fact]
    public async Task A_timeout_kills_the_whole_tree_and_fails_one_call()
    {
        using var rig = Rig.Line("if u * 1024 == 20: spawn(); spawn(start_new_session=True); time.sleep(0.3); hang()\nreply(u)",
            ", 'timeoutSeconds': 1000");
        Task<double[]> batch = rig.Hang(() => rig.Batch(50));
        rig.Skip(1001);

        Assert.Equal(Echoes(50, 20), await batch);
        Assert.Contains("timeout of 1000 s", rig.Evaluator.DescribeFailure(19));
        Assert.Equal(50, rig.OwnCount);
        rig.AssertAllEnded(3);
    }

    [Fact]
    public async Task A_long_wait_gives_a_warning_and_cancelling_ends_it()
    {
        using var rig = Rig.Line("spawn(); print('busy', file=sys.stderr, flush=True); hang()");
        using CancellationTokenSource cancellation = new();
        Assert.Null(rig.Evaluator.Waiting);
        Task<double> call = rig.Hang(cancellation.Token);
        rig.Skip(3 * 3600);

        Assert.Matches("to reply to request 1.*flushes.*timeoutSeconds", rig.Evaluator.Waiting);
        Rig.Until(() => rig.Evaluator.LogTail == "busy");
        await cancellation.CancelAsync();
        await Assert.ThrowsAsync<OperationCanceledException>(() => call);
        Assert.Null(rig.Evaluator.Waiting);
        rig.AssertAllEnded(2);
    }

    [Fact]
    public async Task A_call_of_hours_completes()
    {
        using var rig = Rig.Line("note('hanging', 1)\nwhile not os.path.exists('go'): time.sleep(0.01)\nreply(7)");
        Task<double> call = rig.Hang(CancellationToken.None);
        rig.Skip(3 * 3600);
        rig.Write("go", "");

        Assert.Equal(7, await call);
    }

    [Theory]
    [InlineData("False")]
    [InlineData("True")]
    public void A_grandchild_that_holds_the_pipes_does_not_hide_a_crash(string leavesTheGroup)
    {
        using var rig = Rig.Line($"spawn(start_new_session={leavesTheGroup}); os._exit(4)");

        Assert.Contains("exit code 4", rig.Failure());
        if (leavesTheGroup == "True")
        {
            rig.KillEscaped();
        }

        rig.AssertAllEnded(1);
    }

    [Fact]
    public void At_the_end_a_program_may_write_its_totals_but_not_stay()
    {
        using var rig = Rig.Line("spawn(); reply(1)", after: "print('x' * 10**6, flush=True); note('total', n); hang()");
        rig.Batch(2);
        rig.Evaluator.Dispose();

        Assert.Equal(["2"], rig.Lines("total"));
        rig.AssertAllEnded(3);
    }

    [Fact]
    public void The_child_for_systems_without_posix_moves_all_three_streams()
    {
        using PortableChild child = new(new("/bin/sh", ["-c", "cat; echo oops >&2; exit 3"], "/"));
        Collected collected = new();
        ReadOnlySpan<byte> input = new byte[300_000];
        while (!input.IsEmpty)
        {
            input = input[child.Exchange(input, collected)..];
        }

        child.CloseInput();
        while (child.Ending is null)
        {
            child.Exchange([], collected);
        }

        Assert.Equal((new Ending(3), 300_000, "oops\n"), (child.Ending.Value, collected.Bytes, collected.Errors));
    }

    private sealed class Collected : IChildOutput
    {
        public int Bytes { get; private set; }

        public string Errors { get; private set; } = "";

        public void Output(ReadOnlySpan<byte> bytes) => Bytes += bytes.Length;

        public void Error(ReadOnlySpan<byte> bytes) => Errors += Encoding.UTF8.GetString(bytes);
    }
}
