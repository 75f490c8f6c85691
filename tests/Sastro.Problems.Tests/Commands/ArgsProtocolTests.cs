namespace Sastro.Problems.Tests.Commands;

public sealed class ArgsProtocolTests
{
    [Fact]
    public void Placeholders_are_filled_and_no_shell_reads_the_rest()
    {
        using var rig = Rig.Args(
            "printf '%s\\n' \"$@\" > seen; echo 1", "", "{x}", "--u={u},{u}", "{{x}} {{{x}}}", "$HOME; * `id`", "", "{seed}");
        rig.Call(x: 2e15);

        Assert.Equal(["2000000000000000", "--u=0.5,0.5", "{x} {2000000000000000}", "$HOME; * `id`", ""], rig.Lines("seen")[..^1]);
        Assert.Matches("^[0-9]+$", rig.Lines("seen")[^1]);
    }

    [Theory]
    [InlineData(@"printf 'banner\n7\n  1.5  \n\n'", 1.5)]
    [InlineData(@"printf '\357\273\2771.5\r\n'", 1.5)]
    [InlineData("printf 1.0D+02", 100)]
    [InlineData("cat; echo -.5e1; echo 9 >&2", -5)]
    [InlineData("head -c 10000000 /dev/zero >&2; head -c 10000000 /dev/zero; echo; echo 2", 2)]
    public void The_last_line_is_the_value(string script, double value)
    {
        using var rig = Rig.Args(script);

        Assert.Equal(value, rig.Call());
    }

    [Theory]
    [InlineData("echo 1,5", "has a comma")]
    [InlineData("echo 1,234.5", "has a comma")]
    [InlineData("echo NaN", "not a finite number")]
    [InlineData("echo 1e999", "not a finite number")]
    [InlineData("echo 1 2", "is not a number")]
    [InlineData("echo 1; echo done", "reply:   done")]
    [InlineData("true", "printed nothing")]
    [InlineData("head -c 2000000 /dev/zero | tr '\\0' 1", "limit of 1 MB")]
    [InlineData("echo 1; echo no mesh >&2; exit 3", "exit code 3\n  request: sh sim.sh 1\n  reply:   1\n  log:     no mesh")]
    public void Anything_else_fails_with_the_cause(string script, string cause)
    {
        using var rig = Rig.Args(script, "", "{x}");

        Assert.Contains(cause, rig.Failure());
    }

    [Fact]
    public void A_child_left_holding_the_pipe_is_ended()
    {
        using var rig = Rig.Args("sleep 600 & echo $! >> pids; echo 5");

        Assert.Equal(5, rig.Call());
        rig.AssertAllEnded(1);
    }

    [Fact]
    public async Task A_timeout_and_a_cancellation_end_the_tree()
    {
        using var rig =
            Rig.Args("sleep 600 & echo $! >> pids; echo $$ >> pids; echo 5; echo 1 > hanging; wait", ", 'timeoutSeconds': 1000");
        using CancellationTokenSource cancellation = new();
        Task<double> call = rig.Hang(cancellation.Token);
        rig.Skip(11);
        Assert.Contains("sh sim.sh to end", rig.Evaluator.Waiting);
        rig.Skip(1000);
        Assert.Equal(double.NaN, await call);
        Assert.Contains("timeout", rig.Evaluator.DescribeFailure(0));

        rig.Write("hanging", "");
        call = rig.Hang(cancellation.Token);
        await cancellation.CancelAsync();
        await Assert.ThrowsAsync<OperationCanceledException>(() => call);
        rig.AssertAllEnded(4);
    }
}
