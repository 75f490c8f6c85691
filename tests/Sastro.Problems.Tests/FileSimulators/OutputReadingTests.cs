using System.Text;
using System.Text.Json;
using Sastro.Simulators.Files;
using Sastro.Text.Json;

namespace Sastro.Problems.Tests.FileSimulators;

public class OutputReadingTests
{
    [Theory]
    [InlineData("after", "cost =", "cost = 1\ncost \t =  2.5e+01 at= 3\n", 25)]
    [InlineData("after", "cost", "cost of x1 (m^2, USD): -12 each", -12)]
    [InlineData("after", "cost", "cost......12.5", 12.5)]
    [InlineData("after", "cost =", "cost =\n\n  .5", 0.5)]
    [InlineData("after", "RESULTS", "RESULTS OF RUN\n  mass\n  4.", 4)]
    [InlineData("after", "E", "E1.5D+02", 150)]
    [InlineData("after", "p =", "p = 0.25-120", 0.25e-120)]
    [InlineData("after", "p =", "p = 0.25-0.75", 0.25)]
    [InlineData("after", "p =", "p = \u22121.5,2.5", -1.5)]
    [InlineData("after", "p =", "p = 3, q = 4", 3)]
    [InlineData("pattern", @"Cd\s+(\S+)", "Cd 1\nCd   0.31\nCl 2", 0.31)]
    [InlineData("pattern", @"^total\n-+\n *(\S+)$", "total\r\n---\r\n 8\r\n", 8)]
    [InlineData("path", "totals.cost", """{"totals": {"cost": 12.5, "other": NaN}}""", 12.5)]
    [InlineData("path", "runs[-1].ok", "starting\n{\"runs\": [{\"ok\": 3}, {\"ok\": true}]}", 1)]
    [InlineData("path", "a[\"b.c\"][0]", """{"a": {"b.c": [4]}}""", 4)]
    public void ANumberIsFound(string way, string rule, string file, double value) =>
        Assert.Equal(value, Read(way, rule, Encoding.UTF8.GetBytes(file)).Value.Number);

    [Theory]
    [InlineData("after", "cost =", "cost = 1\ncost = ***** 7\n", "overflow")]
    [InlineData("after", "cost =", "cost = NaN 7", "not a finite")]
    [InlineData("after", "cost =", "cost = -1.#IND", "not a number")]
    [InlineData("after", "cost =", "cost = 1,5", "comma")]
    [InlineData("after", "cost =", "cost = 1,234.5", "comma")]
    [InlineData("after", "cost =", "cost = 1.234,5", "comma")]
    [InlineData("after", "cost =", "cost = unknown\nsteps = 4", "no number follows")]
    [InlineData("after", "cost =", "cost =\nsteps = 4", "no number follows")]
    [InlineData("after", "cost =", "price = 4", "does not occur")]
    [InlineData("pattern", "(a+)+b", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "does not match")]
    [InlineData("path", "cots", """{"cost": 1}""", "Did you mean \"cost\"")]
    [InlineData("path", "cost", """{"cost": 1""", "not valid JSON")]
    [InlineData("column", "q", "t,q\n1,2\n2,*****\n3,4\n", "*****")]
    [InlineData("column", "q", "t,q\n1,2\n2,\n3,4\n", "row 2")]
    public void ABrokenValueIsNeverReplacedByAnother(string way, string rule, string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<CallFailedException>(() => Read(way, rule, Encoding.UTF8.GetBytes(file))).Message);

    [Theory]
    [InlineData("t,q\n1,1.5\n2,2\n")]
    [InlineData("Flows\r\n\r\nt;q\r\n1;1,5\r\n2;2\r\n")]
    [InlineData("#   t     q\n    1   1.5\n   20   2.0\n")]
    public void AColumnIsAList(string file) =>
        Assert.Equal([1.5, 2], Read("column", "q", Encoding.UTF8.GetBytes(file)).Value.Items);

    [Fact]
    public void NeitherTheEncodingNorWhereTheFileIsCutMatters()
    {
        Encoding[] encodings =
            [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, CodePagesEncodingProvider.Instance.GetEncoding(1252)];
        Random random = new(13);
        for (int trial = 0; trial < 120; trial++)
        {
            // The value lies about the end of a window.
            (Encoding encoding, string end) = (encodings[trial % 4], random.GetItems(["\n", "\r\n", "\r"], 1)[0]);
            int before = ((4 + random.Next(2)) * OutputFile.Overlap) - random.Next(40) - 10;
            string text =
                $"größe = 1{end}{new string('é', before)}{end}größe = 123456.5{end}xgröße: 9{end}"
                + new string('.', random.Next(50_000));
            byte[] bytes = [.. trial % 8 < 4 ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
            Finding found = trial % 3 == 0 ? Read("pattern", @"^größe = (\S+)$", bytes, random.Next(1, 9000))
                : Read("after", "größe =", bytes, random.Next(1, 9000));
            Assert.Equal((123456.5, "out, line 3: größe = 123456.5"), (found.Value.Number, found.Place));
        }
    }

    [Theory]
    [InlineData("after", "q")]
    [InlineData("pattern", @"q\W*(\S*)")]
    [InlineData("path", "q[0]")]
    [InlineData("column", "q")]
    public void AnyBytesGiveFiniteNumbersOrAFailedCall(string way, string text)
    {
        string[] pieces = ["q", "q\n1", "{\"q\":[1", "]}", "=", "1", ".", ",", ";", "e999", "-", "*", "\"", "\\ud800", "\n", "\r",
            "\0", "ÿ", "þ", " ", "NaN"];
        (Random random, OutputRule rule) = (new(13), Rule(way, text));
        int read = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            string start = trial % 2 == 0 ? "" : way == "path" ? "{\"q\":[1]}" : "q\n1";
            byte[] bytes = Encoding.Latin1.GetBytes(start + string.Concat(random.GetItems(pieces, random.Next(8))));
            Exception error = Record.Exception(() =>
            {
                OutputValue value = Read(rule, bytes, 5).Value;
                Assert.All(value.Items ?? [value.Number], number => Assert.True(double.IsFinite(number)));
            });
            Assert.True(error is null or CallFailedException, $"{Convert.ToHexString(bytes)}: {error}");
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, 50, 1499);
    }

    [Fact]
    public void AFileThatIsReadWholeHasALimit() => Assert.Contains(
        "over 32 MB", Assert.Throws<CallFailedException>(() =>
            Read("path", "a", new byte[OutputFile.MostWholeBytes + 1], 1 << 20)).Message);

    private static OutputRule Rule(string way, string text) =>
        OutputRule.ReadAll(
            JsonText.Parse($$$"""{"y": {"file": "out", "{{{way}}}": {{{JsonSerializer.Serialize(text)}}} }}""", "run.json"))[0];

    private static Finding Read(string way, string text, byte[] bytes, int piece = 3) => Read(Rule(way, text), bytes, piece);

    private static Finding Read(OutputRule rule, byte[] bytes, int piece)
    {
        using OutputFile file = new(rule.File, rule.Search is null ? [] : [rule.Search], rule.Search is null);
        for (int start = 0; start < bytes.Length; start += piece)
        {
            file.Add(bytes.AsSpan(start, Math.Min(piece, bytes.Length - start)));
        }

        file.End();
        return rule.Find(file);
    }
}
