namespace Sastro.Problems.Tests.Commands;

public class ForeignProgramTests
{
    [Fact]
    public void ARequestIsAsciiSoThatAnyCodePageReadsIt()
    {
        using var rig = Rig.Line(
            "reply(request['variables']['größe'])", before: "sys.stdin.reconfigure(encoding='cp1252')",
            model: Rig.Model.Replace(
                "\"start\": 1}", """ "start": 1}, {"name": "größe", "start": 4}""", StringComparison.Ordinal));
        Assert.Equal(4, rig.Evaluator.Evaluate([1, 4], [0.5])[0]);
    }

    [Fact]
    public void AReplyWithNoEndIsRefusedAtTheLimit()
    {
        using var rig = Rig.Line("if x == 1: say('{\"id\": %d, \"value\": ' % id)\nwhile x == 1: say('1' * 65536)\nreply(x)");
        Assert.Contains("the reply is longer than the limit of 1 MB", rig.Failure());
        Assert.Equal(2, rig.Call(2));
    }

    [Fact]
    public void FortransExponentOfThreeDigitsIsRead()
    {
        using var rig = Rig.Args("echo 0.25-120");
        Assert.Equal(0.25e-120, rig.Call());
    }
}
