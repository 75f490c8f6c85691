using System.Net;
using Sastro.Core.Solving;
using Sastro.Reports.Pages;

namespace Sastro.Integration.Tests.Studies;

public class OptimaPageTests
{
    private static readonly Variable[] Variables = [new("<b>", 1, 0, 9)];
    private static readonly RunResult Run = Made.Result(Variables, 1, _ => 1);

    [Theory]
    [InlineData(0.004, "was missed is under 1%.")]
    [InlineData(0.12, "was missed is about 12%.")]
    [InlineData(0.5, "about 50%. A larger budget")]
    [InlineData(1, "may well have been missed")]
    public void A_page_lists_other_optima_as_text_and_says_what_may_be_missed(double chance, string words)
    {
        Alternative other = new(new Dictionary<string, double> { ["<b>"] = 7.25 }, 84.5);
        string page = RunPage.Of(Run with { Alternatives = [other], MissedChance = chance, Busy = 0.83 }, Variables);

        Assert.DoesNotContain("<b>", page);
        Assert.All([words, ">7.25<", ">84.5<", "83% busy"], each => Assert.Contains(each, WebUtility.HtmlDecode(page)));
    }

    [Fact]
    public void Only_a_global_search_that_has_ended_says_that_it_found_no_other()
    {
        Assert.Contains("No other optimum was found", RunPage.Of(Run with { Alternatives = [] }, Variables));
        Assert.DoesNotContain("Other optima", RunPage.Of(Run, Variables));
        Assert.DoesNotContain("Other optima", RunPage.Of(Run with { Alternatives = [], Status = RunStatus.Running }, Variables));
    }
}
