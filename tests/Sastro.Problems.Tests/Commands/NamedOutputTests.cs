using System.Text;
using CsCheck;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Commands;

namespace Sastro.Problems.Tests.Commands;

public class NamedOutputTests
{
    private static readonly Output[] Listed = [new("cost"), new("late"), new("flow", 2)];

    [Theory]
    [InlineData("12.5 1 1.2 1.9")]
    [InlineData("1.25D+01,\ttrue, 1.2;1.9")]
    [InlineData("12.5,1,1.2,1.9")]
    [InlineData("""{"flow": [1.2, 1.9], "l\u0061te": true, "cost": 12.5, "other": {"cost": 0}}""")]
    [InlineData("""{"outputs": {"flow": [1.2, 1.9], "late": 1, "cost": 12.5}}""")]
    public void The_last_line_holds_the_outputs_in_order_or_as_one_object(string line)
    {
        OutputReader.Reading reading = new OutputReader(Listed).ReadLine(Encoding.UTF8.GetBytes(line));
        Assert.Null(reading.Fault);
        Assert.Equal([12.5, 1, 1.2, 1.9], reading.Values.SelectMany(value => value.List ?? [value.Number]));
    }

    [Theory]
    [InlineData("12,5 1 1,2 1,9", "has a comma")]
    [InlineData("12.5 1 1.2", "has 3 number(s)")]
    [InlineData("12.5 nan 1 2", "not a finite number")]
    [InlineData("""{"Cost": 1, "late": 1, "flow": [1, 2]}""", "no output \"cost\". It gave \"Cost\"")]
    [InlineData("""{"cost": "1", "late": 1, "flow": [1, 2]}""", "\"cost\" is text")]
    [InlineData("""{"cost": 1, "cost": 2, "late": 1, "flow": [1, 2]}""", "given twice")]
    [InlineData("""{"cost": 1, "late": 1, "flow": [1, [2]]}""", "in place 2 that is not a number")]
    public void A_line_that_could_be_misread_fails_with_its_cause(string line, string cause) =>
        Assert.Contains(cause, new OutputReader(Listed).ReadLine(Encoding.UTF8.GetBytes(line)).Fault);

    [Fact]
    public void A_damaged_reply_never_throws_and_never_gives_an_output_that_is_not_in_it() =>
        Gen.Select(Gen.Int[0, 69], Gen.Int[0, 3], Gen.Char[", \"'{}[]:\\x"]).Seeded((place, dropped, extra) =>
        {
            const string Text = """{"id": 7, "outputs": {"cost": 3, "late": false, "flow": [4, 5]}, "n": 6}  """;
            byte[] line = Encoding.UTF8.GetBytes(Text.Remove(place, dropped).Insert(place, new string(extra, 1)));
            if (Reply.Read(line, new(Listed)) is { Reading: { Fault: null } reading })
            {
                Assert.Equal((3, 0), (reading.Values[0].Number, reading.Values[1].Number));
            }
        });

    [Theory]
    [InlineData("mean(max(flow) - flow[1] + sum(flow))", 2, "")]
    [InlineData("mean(flow)", 2, "is a list of 2, but it is used as one number")]
    [InlineData("mean(flow[3])", 2, "its number 3 is used")]
    [InlineData("mean(flow[1])", 0, "is an empty list")]
    [InlineData("mean(flow[1])", 10_001, "over the limit of 10,000")]
    [InlineData("mean(flow[1])", -1, "in the first call. Give the same length")]
    [InlineData("mean(log(-flow[2]))", 2, "the formula in mean(log(-flow[2])) gives NaN")]
    public void A_list_is_read_by_place_or_as_a_whole_and_one_that_does_not_fit_fails_by_name(
        string aim, int length, string cause)
    {
        int calls = 0;
        RunResult result = Optimizer.Solve(
            new OptimizationProblem { Variables = { new("x", 1, 1, 1) }, Outputs = { "flow" }, Minimize = aim, Budget = 100 },
            _ => new() { ["flow"] = Enumerable.Range(1, length < 0 ? ++calls : length).Select(i => 2.0 * i).ToArray() });
        Assert.Equal(cause.Length == 0 ? 8 : null, result.Estimate?.Mean);
        Assert.Contains(cause, string.Join(' ', result.Warnings.Prepend(result.Message)));
    }
}
