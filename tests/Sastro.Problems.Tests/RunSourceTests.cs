using System.Globalization;
using System.Text;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests;

public sealed class RunSourceTests : IDisposable
{
    private const string Text = """
        {
          "NAME": "Bäckerei €", // a comment
          "VARIABLES": [{"name": "größe", "start": 1.5, "MIN": -0.5}],
          "INPUTS": [{"name": "I", "DISTRIBUTION": "UNIFORM", "min": 0.25, "max": "größe + 0.25"}],
          "OBJECTIVE": {"formula": "0.5*größe + I"}
        }
        """;

    private readonly string folder = Directory.CreateTempSubdirectory("sastro-files-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static void AssertIsTheCleanFile(Problem problem)
    {
        Assert.Equal(
            ("Bäckerei €", "größe", 1.5), (problem.Name, problem.Plan.Variables[0].Name, problem.Plan.Variables[0].Start));
        Assert.Equal(1.75, problem.Call([1.5], 0.5));
        Assert.Equal(["I ~ uniform(min = 0.25, max = größe + 0.25)"], problem.Inputs.Describe());
    }

    private RunSource Read(byte[] bytes)
    {
        string path = Path.Combine(folder, "run.json");
        File.WriteAllBytes(path, bytes);
        return RunSource.Read(path);
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16LE", false)]
    [InlineData("utf-16LE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Any_encoding_and_line_ending_gives_the_clean_file(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        foreach (string newline in new[] { "\n", "\r\n", "\r" })
        {
            RunSource source =
                Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text.ReplaceLineEndings(newline))]);
            Assert.Equal(folder, source.Folder);
            AssertIsTheCleanFile(RunFileReader.Parse(source, new()));
        }
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_locale_changes_no_value_and_no_message(string locale)
    {
        static (double, string, string) Outcomes() => (
            Example("portfolio").Call([0.5, -0.25], 0.3),
            Refusal("'variables': [{'name': 'x', 'start': -1234.5, 'min': 0.5}], 'objective': {'formula': 'x'}"),
            Refusal(Minimal, new(Budget: -2000)));

        (double, string, string) expected = Outcomes();
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
            AssertIsTheCleanFile(ParseText(Text));
            Assert.Equal(expected, Outcomes());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_path_that_gives_no_run_file_is_explained()
    {
        static string Message(Func<RunSource> read) => Assert.Throws<BadInputException>(read).Message;
        Assert.Contains("no such file", Message(() => RunSource.Read(Path.Combine(folder, "missing.json"))));
        Assert.Contains("this is a folder", Message(() => RunSource.Read(folder)));
        Assert.Contains("path is empty", Message(() => RunSource.Read("")));
        Assert.Contains("limit of 1 MB", Message(() => Read(new byte[(1 << 20) + 1])));
    }
}
