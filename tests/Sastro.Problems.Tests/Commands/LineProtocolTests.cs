using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using Sastro.Core;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Commands;

namespace Sastro.Problems.Tests.Commands;

public sealed class LineProtocolTests
{
    private static double[] Echoes(int calls) => [.. Enumerable.Range(1, calls).Select(i => i / 1024.0)];

    [Fact]
    public void A_request_holds_variables_inputs_derived_values_and_a_seed()
    {
        using var rig = Rig.Line("reply(1)", model: Rig.Model + """, "derived": [{"name": "größe", "formula": "x + u"}]""");
        rig.Call(x: 3);
        JsonNode request = JsonNode.Parse(rig.Lines("calls")[0]);

        Assert.StartsWith(
            """{"id": 1, "variables": {"x": 3}, "inputs": {"u": 0.5, "gr\u00F6\u00DFe": 3.5}, "seed": """,
            rig.Lines("calls")[0]);
        Assert.InRange((long)request["seed"], 0, int.MaxValue);
    }

    [Fact]
    public void Numbers_come_back_to_the_bit()
    {
        using var rig = Rig.Line("reply(x)");
        foreach (double x in (double[])[-0.0, Math.ScaleB(1, -25), double.Epsilon, 1e300, 0.1 + 0.2])
        {
            Assert.Equal(BitConverter.DoubleToInt64Bits(x), BitConverter.DoubleToInt64Bits(rig.Call(x)));
        }

        Gen.Double.Where(double.IsFinite).Seeded(x => Assert.Equal(x, rig.Call(x)), count: 300);
    }

    [Fact]
    public void A_value_that_is_not_finite_is_never_sent()
    {
        using var rig =
            Rig.Line("reply(u)", model: Rig.Model + """, "derived": [{"name": "d", "formula": "1 / (1024*u - 2)"}]""");

        Assert.Equal([1 / 1024.0, double.NaN, 3 / 1024.0], rig.Batch(3));
        Assert.Contains("d = Infinity", rig.Evaluator.DescribeFailure(1));
        Assert.Equal(2, rig.OwnCount);
    }

    [Theory]
    [InlineData("""say('{"id": %d, "value": %r}\r\n' % (id, u))""")]
    [InlineData("""say('\ufeff{"id": %d, "value": %r}\n' % (id, u))""")]
    [InlineData("""say('{"id": %d, "value": %r}' % (id, u))""")]
    [InlineData("""say('{"id": %d, "value": %r}' % (id, u)); n == 9 and sys.exit()""")]
    [InlineData("""say(' {"more": {"value": 3}, "value": %r, "error": null, "id": %d.0} \n' % (u, id))""")]
    [InlineData("""say('{"id": "%d", "value": %r, "error": ""}\n' % (id, u))""")]
    [InlineData("""[say(letter) for letter in '{"id": %d, "value": %r}\n' % (id, u)]""")]
    [InlineData("""say('Solver 1.0\n\n42\n{"level": "info", "id": %d}\n{broken\n50%%\r' % id); reply(u)""")]
    [InlineData("""say(line); say('{"id": %d, "value": 9}\n' % (id + 5000)); reply(u); reply(9)""")]
    [InlineData("""sys.stdout.buffer.write(b'{"id": 1, "\xff\x00\n'); reply(u)""")]
    public void Replies_are_found_whatever_surrounds_them(string body)
    {
        using var rig = Rig.Line(body);

        Assert.Equal(Echoes(40), rig.Batch(40));
        Assert.Equal(40, rig.OwnCount);
    }

    [Fact]
    public void A_malformed_reply_fails_its_own_call_with_the_cause()
    {
        (string Members, string Cause)[] cases =
        [
            ("\"value\": 1,5", "has a comma"), ("\"value\": 1.0D+02", "like 0.5 or 1.0E+02"), ("\"value\": .5", "like 0.5"),
            ("\"value\": NaN", "not a finite number"), ("\"value\": -Infinity", "not a finite number"),
            ("\"value\": 1e999", "not a finite number"),
            ("\"value\": null", "is null"), ("\"value\": \"1.5\"", "is text"),
            ("\"value\": [1]", "not a number"), ("\"value\": 1 2", "not valid JSON"),
            ("\"value\": 1, \"value\": 2", "two values"), ("\"error\": \"no mesh\", \"value\": 0", "reported an error: no mesh"),
        ];
        using var rig = Rig.Line("""say('{"id": %d, %s}\n' % (id, open("next").read()))""");
        foreach ((string members, string cause) in cases)
        {
            rig.Write("next", members);
            string failure = rig.Failure();
            Assert.Contains(cause, failure);
            Assert.Contains(members, failure);
        }

        rig.Write("next", "\"value\": 1.0E+02");
        Assert.Equal(100, rig.Call());
        Assert.Equal(cases.Length + 1, rig.OwnCount);
    }

    [Theory]
    [InlineData("""print({"id": id, "value": 1}, flush=True)""", "double quotes")]
    [InlineData("""say('{"id": %d, "value": 1, "pad": "%s"}\n' % (id, "x" * 2**20))""", "limit of 1 MB")]
    [InlineData("""say('{"id": %d, "value": 1,5}' % id)""", "has a comma")]
    [InlineData("""say('{"id": 0, "value": 1}\n')""", "with the id of the request")]
    [InlineData("""say('1,5\n')""", "reply:   1,5")]
    public void An_answer_that_is_no_reply_fails_without_a_timeout(string body, string cause)
    {
        using var rig = Rig.Line($"if n == 1: {body}\nelse: reply(2)");

        Assert.Contains(cause, rig.Failure());
        Assert.Equal(2, rig.Call());
    }

    [Fact]
    public void A_slow_call_may_log_what_looks_like_an_answer()
    {
        using var rig = Rig.Line("say('0.25\\n'); n == 1 and time.sleep(3); reply(n)");

        Assert.Equal([1, 2], rig.Batch(2));
    }

    [Fact]
    public void A_flood_of_log_leaves_a_short_and_harmless_tail()
    {
        using var rig =
            Rig.Line("sys.stderr.write('e' * 10**7); say('o' * 10**7 + '\\n'); say('\\x1b[2Jlast words\\n'); reply(u)");

        Assert.Equal(Echoes(3), rig.Batch(3));
        Assert.EndsWith("\\u001b[2Jlast words", rig.Evaluator.LogTail);
        Assert.InRange(rig.Evaluator.LogTail.Length, 100, 4096);
    }

    [Fact]
    public void Full_pipes_in_both_directions_do_not_deadlock()
    {
        string wide = $$""", "derived": [{"name": "{{new string('d', 60)}}", "formula": "u / 3"}]""";
        using var rig = Rig.Line("say('o' * 5000 + '\\n'); sys.stderr.write('e' * 5000); reply(u)", model: Rig.Model + wide);

        Assert.Equal(Echoes(1000), rig.Batch(1000));
    }

    [Fact]
    public void Only_cheap_calls_at_a_known_point_are_sent_ahead()
    {
        BatchPace pace = new(1000);
        Assert.Equal(1, pace.Next([1]));
        pace.Measure([1], 1, 1e-5);
        pace.Measure([1], pace.Next([1]), 1e-4);
        pace.Measure([1], pace.Next([1]), 1e-3);
        Assert.Equal(1000, pace.Next([1]));
        Assert.Equal(1, pace.Next([2]));
        pace.Measure([1], 1000, 50);
        Assert.Equal(1, pace.Next([1]));
    }

    [Fact]
    public void A_damaged_reply_is_never_misread() =>
        Gen.Select(Gen.Double[-1e6, 1e6], Gen.Int[0, 40], Gen.Char[",Dd \"'{}[:\\x"]).Seeded((value, place, extra) =>
        {
            string text = $$"""{"id": 7, "value": {{ExactDoubleConverter.Format(value)}}}""";
            byte[] damaged = Encoding.UTF8.GetBytes(text.Insert(Math.Min(place, text.Length), new string(extra, 1)));
            Reply? reply = Reply.Read(damaged, new([Output.Value]));
            Assert.True(reply is null or { Reading.Fault: not null } || reply.Value.Reading.Values[0].Number == value);
        });

    [Fact]
    public void A_brace_inside_a_value_does_not_cut_it_short() =>
        Assert.Contains("brace inside its value",
            Reply.Read("""{"id": 7, "value": 6.4}55}"""u8, new([Output.Value])).Value.Reading.Fault);

    [Fact]
    public void Lines_do_not_depend_on_how_the_output_is_cut() =>
        Gen.Select(Gen.String[Gen.Char["ab é\r\n"], 0, 60], Gen.Int[1, 9]).Seeded(sample =>
        {
            List<string> seen = [];
            OutputLines lines = new((line, _) => seen.Add(Encoding.UTF8.GetString(line)));
            Encoding.UTF8.GetBytes(sample.Item1).Chunk(sample.Item2).ToList().ForEach(piece => lines.Add(piece));
            lines.EndLine();
            Assert.Equal(
                sample.Item1.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries), seen);
        });
}
