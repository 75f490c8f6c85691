using System.Globalization;
using System.Text;
using CsCheck;

namespace Sastro.Problems.Tests.Data;

public class CsvTests
{
    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false),
        CodePagesEncodingProvider.Instance.GetEncoding(1252),
    ];

    [Theory]
    [InlineData("a,b\n1.5,2\n-3,4000")]
    [InlineData("sep=;\r\na;b\r\n1,5;2\r\n-3;4.000\r\n")]
    [InlineData("\"sep=:\"\na:b\n1.5:2\n-3:4e3\n")]
    [InlineData("a|b\r1.5|2\r\u22123|4 000\r")]
    [InlineData(" a , b \n 1.5 , \"2\" \n -3 , \"4,000\" \n\u001a")]
    [InlineData("Sales, by month, 2024\na;b\n1,5;2\n-3,0;4000\n")]
    [InlineData("Sales,,\nYear,2024,\n,,\na,b,c\n1.5,2,x\n,,\n-3,4000,y\n")]
    [InlineData("Exported,today\n\na,b\n1.5,2\n-3,4000\n")]
    [InlineData("Report\nfor\nall\nof us\na,b\n1.5,2\n-3,4000\n")]
    [InlineData("# made by hand, twice\n# a,b\n1.5,2\n-3,4000\n")]
    [InlineData(",a,b\n0,1.5,2\n1,-3,4000\n")]
    [InlineData("a,b\n1.5,2,\n-3,4000,\n")]
    [InlineData("a,b,\n1.5,2\n-3,4000\n")]
    [InlineData("a,b,2024,c,c\n1.5,2,1,,\n-3,4000,NA,,\n")]
    [InlineData("tags,a,b\nx;y,1.5,2\nz;w,-3,4000\n")]
    [InlineData("note, long;a;b\n\"two\nlines; \"\"and\"\" more\";1,5;2\n5\"x3\";-3;4000\n")]
    [InlineData("```csv\na,b\n1.5,2\n-3,4000\n```\n")]
    public void A_file_as_people_save_it_reads_as_the_clean_one(string csv) =>
        Assert.Equal([1.5, 2, -3, 4000], Rows.Parse(csv, "x + a + b").Cells());

    [Theory]
    [InlineData("a\n1,5\n2,25\n", "", 1.5, 2.25)]
    [InlineData("Title\n\na\n1\n\n2,25\n", "", 1, 2.25)]
    [InlineData("a\n1.234\n2.5e3\n", "", 1.234, 2500)]
    [InlineData("a,b\n1.234,\"3,4\"\n2.345,x\n", "", 1.234, 2.345)]
    [InlineData("a;b\n1.234;0,5\n2.345;1\n", "", 1234, 2345)]
    [InlineData("a;b\n1.234;1\n2.345;1\n", ", 'decimal': '.'", 1.234, 2.345)]
    [InlineData("a;b\n1.234;1\n2.345;1\n", ", 'decimal': ','", 1234, 2345)]
    [InlineData("b a\n0 1\n0 2\n", ", 'separator': ' '", 1, 2)]
    [InlineData("c,d\n7,8\n\na,b\n1,0\n2,0\n", ", 'headerLine': 4", 1, 2)]
    public void The_file_or_a_key_settles_how_it_is_read(string csv, string options, double first, double second) =>
        Assert.Equal([first, second], Rows.Parse(csv, "x + a", options).Cells());

    [Theory]
    [InlineData("", "rows.csv: the file is empty")]
    [InlineData("a,b\n", "rows.csv:1: there are no rows")]
    [InlineData("PK\u0003\u0004abc", "not a text file")]
    [InlineData("1,2\n3,4\n", "rows.csv:1: the table starts with numbers")]
    [InlineData("a,b\n1,2\n\n3,NA\n", "rows.csv:4: row 2, column \"b\": the value is missing")]
    [InlineData("a,b,c\n1,2,\"x\ny\"\n3,,z\n", "rows.csv:4: row 2, column \"b\": the value is missing")]
    [InlineData("a,b\nkg,m\n1,2\n", "rows.csv:2: this row looks like units")]
    [InlineData("a,b\n1,2\n3,4\n\na,b\n5,6\n", "rows.csv:5: row 3")]
    [InlineData("a,b\n1,5%\n", "\"5%\" is not a finite number")]
    [InlineData("a,b\n1,1e999\n", "\"1e999\" is not a finite number")]
    [InlineData("a,b\n1,1.5\n2,\"1,23,456\"\n", "\"1,23,456\" is not a finite number")]
    [InlineData("a;b\n1,234;2\n5;6\n", "rows.csv:2: \"1,234\" in the column \"a\" is ambiguous")]
    [InlineData("a\tb\n1.234\t2\n5\t6\n", "is ambiguous")]
    [InlineData("a;b\n1,5;2\n2.5;6\n", "\"2.5\" does not fit the decimal mark, which is \",\", as line 2 shows")]
    [InlineData("a,b\n1,5,2,5\n3,5,4,5\n", "rows.csv:2: this row has 4 cell(s), but the header on line 1 has 2")]
    [InlineData("a,b\n1,2\n3,4\n5,6\n7", "rows.csv:5: this row has 1 cell(s)")]
    [InlineData("a,b,c\n1,2,5\" pipe\n3,4,6\" pipe\n5,6,x\n", "rows.csv:2: the cell")]
    [InlineData("a,b,c\n1,2,x\n3,4,\"open\n5,6,y\n", "rows.csv:3: the cell")]
    [InlineData("a,b,a\n1,2,3\n", "two columns are named \"a\"")]
    [InlineData("c,a,b\nu,1,2\nv,3,4\nTotal,4,6\n", "rows.csv:4: this row holds the totals")]
    [InlineData("a,b,x\n1,2,3\n", "\"x\" is also a column of rows.csv")]
    [InlineData("a,B\n1,2\n", "Did you mean \"B\"?")]
    [InlineData("a,b\n1,\u001b[2J\n", "\\u001b")]
    [InlineData("a,b\n1,(2.5)\n", "may be a negative number")]
    [InlineData("a,b\n1,2.5-\n", "may be a negative number")]
    [InlineData("a,b\n-,-\n1,2\n", "Or is this a row of units?")]
    public void What_cannot_be_read_for_sure_is_refused_with_its_cause(string csv, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Rows.Parse(csv, "x + a + b")).Message);

    [Fact]
    public void A_line_break_or_a_hard_space_in_a_name_is_typed_as_a_space() =>
        Assert.Equal([1, 2], Rows.Parse("\"a\r\nb\",c\u00A0d\n1,2\n", "x + [a b] + [c d]").Cells());

    [Fact]
    public void Skipping_counts_the_rows_that_lack_a_cell_in_use_and_no_others()
    {
        Problem problem = Rows.Parse("a,b,c\n1,2,NA\n,3,x\n4,n/a,x\n5,6,\n", "x + a + b", ", 'missing': 'skip'");

        Assert.Equal([1, 2, 5, 6], problem.Cells());
        Assert.Equal(["rows.csv: skipped 2 of 4 rows for a missing value."], problem.Warnings);
        Assert.Throws<BadInputException>(() => Rows.Parse("a,b\n1,2\n3,four\n", "x + a + b", ", 'missing': 'skip'"));
    }

    [Fact]
    public void Any_table_in_any_dialect_is_read_to_the_bit()
    {
        Gen<double> number = Gen.OneOf(
            Gen.Int.Select(whole => (double)whole),
            Gen.Int[-99999, 99999].Select(i => i / 1000.0),
            Gen.Double.Where(double.IsFinite));
        Gen<string> note = Gen.Char["ab é,;|\t\"\n1."].Array[0, 8].Select(letters => $"n{new string(letters)}");
        Gen.Select(Gen.Select(number, number, note).Array[1, 12], Gen.Int[0, int.MaxValue - 1]).Seeded(sample =>
        {
            Random style = new(sample.Item2);
            T Any<T>(params T[] choices) => choices[style.Next(choices.Length)];
            (char separator, string mark, string end) = (Any(',', ';', '\t', '|'), Any(".", ","), Any("\n", "\r\n", "\r"));
            bool quotesAll = Any(true, false);
            string Line(params string[] cells) => string.Join(separator, cells.Select(cell =>
                quotesAll || cell.AsSpan().ContainsAny($"{separator}\"\n") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell)) + end;
            string Number(double value) => value.ToString(CultureInfo.InvariantCulture).Replace(".", mark);

            // The first row shows the decimal mark.
            string csv = Any("", "", $"sep={separator}{end}") + Any("", $"Données{end}", $"{Line("Title", "", "")}{end}")
                + Line("a", "note", "b é") + Line(Number(0.5), "n", "0")
                + string.Concat(sample.Item1.Select(row =>
                    Line(Number(row.Item1), row.Item3, Number(row.Item2)) + Any("", "", end)));
            Encoding encoding = Any(Encodings);
            Problem problem = Rows.Parse([.. encoding.Preamble, .. encoding.GetBytes(csv)], "{'formula': 'x + a + [b é]'}");

            Assert.Equal([0.5, 0, .. sample.Item1.SelectMany(row => new[] { row.Item1, row.Item2 })], problem.Cells());
        });
    }

    [Fact]
    public void Any_text_gives_finite_numbers_or_a_refusal()
    {
        string[] openings = ["", "a\n", "a,b\n", "b;a\n1;2\n", "sep="];
        int read = 0;
        Gen.Select(Gen.Int[0, openings.Length - 1], Gen.Char["a112,,;.-e \"\n\n\r\t"].Array[0, 16]).Seeded(
            sample =>
            {
                try
                {
                    Problem problem = Rows.Parse(openings[sample.Item1] + new string(sample.Item2), "x + a");
                    Assert.All(problem.Cells(), cell => Assert.True(double.IsFinite(cell)));
                    read++;
                }
                catch (BadInputException refusal)
                {
                    Assert.DoesNotContain('\n', refusal.Message);
                }
            },
            count: 2000);
        Assert.InRange(read, 40, 1960);
    }

    [Fact]
    public void A_quote_that_swallows_a_large_file_is_named()
    {
        string csv = $"a,b\n{string.Concat(Enumerable.Repeat("1,x\n", 300))}2,\"{new string('y', 20_000_000)}";

        Assert.StartsWith("rows.csv:302:", Assert.Throws<BadInputException>(() => Rows.Parse(csv, "x + a")).Message);
    }
}
