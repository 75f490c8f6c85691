using System.Text;
using Sastro.Modeling.Formulas;
using Sastro.Simulators.Files;

namespace Sastro.Problems.Tests.FileSimulators;

public class TemplateTests
{
    [Theory]
    [InlineData("a={{x}} n={{ n }};", "a=1.5 n=7;")]
    [InlineData("{{x*n + 1}} {{2*n}}", "11.5 14")]
    [InlineData("[{{x:%10.4f}}][{{-x:%-8.2f}}][{{x:%+08.2f}}]", "[    1.5000][-1.50   ][+0001.50]")]
    [InlineData("{{x:%.3e}} {{x*1e-120:%.1E}} {{n:%5d}} {{x:%03d}} {{n:%#.0f}}", "1.500e+00 1.5E-120     7 002 7.")]
    [InlineData("{{x:%g}} {{100:%g}} {{1e-5:%g}} {{1234567:%g}} {{0:%g}} {{1.05:%g}}", "1.5 100 1e-05 1.23457e+06 0 1.05")]
    [InlineData("{x} {{{x}}} {{1, 2}, {3, 4}} }} {{\"{{\"}}x}}", "{x} {1.5} {{1, 2}, {3, 4}} }} {{x}}")]
    public void APlaceholderIsFilledAndTheRestStays(string template, string filled) =>
        Assert.Equal(filled, Encoding.UTF8.GetString(Fill(Encoding.UTF8.GetBytes(template))));

    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1201)]
    [InlineData(1252)]
    public void TheEncodingAndLineEndsAreKept(int page)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
        byte[] Bytes(string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
        Assert.Equal(Bytes("5 €\r\nµ = 3\rb\n1.5"), Fill(Bytes("5 €\r\nµ = {{größe}}\rb\n{{x}}")));
    }

    [Theory]
    [InlineData("a\n b {{xx}}", "deck:2:4: in {{xx}}: unknown name")]
    [InlineData("{{x:10.4f}}", "such as %10.4f")]
    [InlineData("{{x} ", "not closed")]
    [InlineData("{{}}", "deck:1:1")]
    public void ABadPlaceholderIsRefusedAtItsPlace(string template, string message) => Assert.Contains(
        message, Assert.Throws<BadInputException>(() => Fill(Encoding.UTF8.GetBytes(template))).Message,
            StringComparison.OrdinalIgnoreCase);

    [Fact]
    public void AFormulaWithNoValueFailsTheCall() =>
        Assert.Contains(
            "{{log(-x)}} in deck gives NaN", Assert.Throws<CallFailedException>(() => Fill("{{log(-x)}}"u8.ToArray())).Message);

    [Fact]
    public void AnyBytesAreFilledOrRefusedAndThoseWithoutPlaceholdersAreCopied()
    {
        string[] pieces =
            ["{{", "}}", "{{x}}", "{", "}", "x", "n", ":", "%", "9", ".", "f", "g", "\"", "\r\n", "\0", "ÿ", "þ", "(", "/0", " "];
        Random random = new(13);
        int filled = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] bytes = Encoding.Latin1.GetBytes(string.Concat(random.GetItems(pieces, random.Next(12))));
            Exception error = Record.Exception(() => Assert.True(Fill(bytes).SequenceEqual(bytes) || bytes.Count((byte)'{') > 1));
            Assert.True(error is null or BadInputException or CallFailedException, $"{Convert.ToHexString(bytes)}: {error}");
            filled += error is null ? 1 : 0;
        }

        Assert.InRange(filled, 1000, 2999);
    }

    private static byte[] Fill(byte[] template)
    {
        Scope scope = new();
        (Operand, double)[] values =
            [(scope.Define("x", false), 1.5), (scope.Define("n", false), 7), (scope.Define("größe", false), 3)];
        Workspace workspace = new(scope, 1);
        workspace.Begin(1);
        Array.ForEach(values, each => workspace.SetScalar(each.Item1, each.Item2));
        return new Template(template, "deck", scope).Fill(workspace);
    }
}
