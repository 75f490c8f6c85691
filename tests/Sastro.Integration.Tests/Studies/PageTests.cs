using System.Globalization;
using Microsoft.Playwright;
using Sastro.Core.Solving;
using Sastro.Reports.Pages;
using Sastro.Reports.Plots;
using Sastro.Reports.Studies;

namespace Sastro.Integration.Tests.Studies;

/// <summary>The pages, in real Chromium and in a window as narrow as a phone's.</summary>
public sealed class PageTests(PageTests.Chromium chromium) : IClassFixture<PageTests.Chromium>, IDisposable
{
    private const string Hostile = "</title></svg>\"><script>document.title='ran'</script><img src=gone.png>_{x}";

    /// <summary>For each plot: its lines and bands that take up room, and its texts that are cut off or lie on another.</summary>
    private const string Plots = """
        () => [...document.querySelectorAll('figure svg')].map(svg => {
          const frame = svg.getBoundingClientRect();
          const drawn = selector => [...svg.querySelectorAll(selector)].filter(shape => shape.getBBox().width > 100).length;
          const texts = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
          const outside = a => a.left < frame.left - 1 || a.right > frame.right + 1
            || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
          const meet = (a, b) => a !== b && a.left < b.right - 1 && b.left < a.right - 1
            && a.top < b.bottom - 1 && b.top < a.bottom - 1;
          return {
            Lines: drawn('polyline[style*="stroke-width:2"]'),
            Bands: drawn('polygon'),
            Texts: texts.map(([text]) => text),
            Unreadable: texts.filter(([, a]) => outside(a) || texts.some(([, b]) => meet(a, b))).map(([text]) => text),
          };
        })
        """;

    private readonly Workplace place = new();

    public void Dispose() => place.Dispose();

    [Fact]
    public async Task The_pages_of_real_runs_have_their_plots_and_keep_names_as_text()
    {
        Needs.Programs("chromium");
        string name = System.Text.Json.JsonSerializer.Serialize(Hostile);
        string file = place.Write("p.json", $$$"""{"name": {{{name}}}, "budget": 3000, "objective": {"builtin": "ex1"}}""");
        var study =
            await place.JsonAsync("compare", file, "--solvers", "sastro-df,tro-df", "--repeats", "3", "--out", "study.html");
        string id = (string)study["runs"][0]["id"];
        (await place.RunAsync("report", id, "--out", "run.html")).Expect(0);

        Seen seen = await OpenAsync("study.html");
        Assert.Contains(Hostile, seen.Text);
        Assert.Equal([(2, 0), (2, 0), (2, 2), (2, 2)], seen.Plots.Select(plot => (plot.Lines, plot.Bands)));
        Assert.Contains("mean gap (log scale)", seen.Plots[2].Texts);

        seen = await OpenAsync("run.html");
        Assert.Equal($"{Hostile}: run {id}", seen.Title);
        Assert.Matches(
            @"(?s)The answer.*95% interval.*The search.*Objective.*The run.*Inside the solver.*radius.*times the variance", seen.Text);
        Assert.Contains("radius × mean scale", string.Concat(seen.Plots[3].Texts));
        Assert.Equal([1, 1, 1, 1, 1, 2, 1], seen.Plots.Select(plot => plot.Lines));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_fit_shows_each_observation_beside_its_mean_and_plots_the_whole_list(bool isDeterministic)
    {
        Needs.Programs("chromium");
        RunResult run = Optimizer.Solve(
            new OptimizationProblem
            {
                Variables = { new("x", 1) },
                Simulator = new() { Deterministic = isDeterministic },
                Outputs = { Hostile, "total", "other" },
                Fit = { new(Hostile, [2, double.NaN, 6, .. Enumerable.Repeat(double.NaN, 37)]), new("total", 20) },
                Budget = 400,
            },
            call =>
            {
                double x = call["x"] + (isDeterministic ? 0 : new Random(call.Seed).NextDouble() - 0.5);
                double[] list = [.. Enumerable.Range(1, 40).Select(place => place * x)];
                return new() { [Hostile] = list, ["total"] = 10 * x, ["other"] = 7 };
            });
        Seen seen = await ShowAsync(RunPage.Of(run, [new("x", 1)]));

        Assert.Matches(@"(?s)Observed against simulated.*total\t20\t.*\[1\]\t2\t.*\[3\]\t6\t.*other\t7", seen.Text);
        string shown = seen.Text.Split("total\t20\t")[1].Split('\t')[0];
        Assert.Equal(run.Fit[1].Simulated[0].Mean, double.Parse(shown, CultureInfo.InvariantCulture), 0.05);
        Assert.Contains(Hostile, seen.Text);
        Assert.DoesNotContain("[2]", seen.Text);
        Plot fitted = seen.Plots.Single(plot => plot.Texts.Contains("observed"));
        Assert.Superset(new HashSet<string> { "simulated", "40" }, fitted.Texts.ToHashSet());
        Assert.Equal((1, isDeterministic ? 0 : 1), (fitted.Lines, fitted.Bands));
        Assert.Equal(!isDeterministic, seen.Text.Contains("interval", StringComparison.Ordinal));
    }

    [Fact]
    public void A_fit_of_many_long_lists_says_what_its_page_leaves_out()
    {
        Variable[] one = [new("x", 0)];
        FitComparison[] fit =
        [
            .. Enumerable.Range(0, 13).Select(i => new FitComparison(
                $"list{i}", [.. Enumerable.Repeat(1.0, 3000)], [.. Enumerable.Repeat(new Interval(2, 1, 3), 3000)])),
        ];
        string page = RunPage.Of(Made.Result(one, 5, k => k) with { Fit = fit }, one);

        Assert.Contains("first 12 of 13 lists", page);
        Assert.Contains("38,000 more observations", page);
        Assert.InRange(page.Length, 0, 1_500_000);
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(1, 1, 6)]
    [InlineData(1, 10_000, 6)]
    [InlineData(1000, 30, 16)]
    public async Task A_run_of_any_size_gives_a_small_page(int variables, int iterations, int plots)
    {
        Variable[] all = [.. Enumerable.Range(0, variables).Select(i => new Variable($"{Hostile}{i}", 0))];
        Seen seen = await ShowAsync(RunPage.Of(Made.Result(all, iterations, k => 1e9 + (Math.Sin(k) / k)), all));

        Assert.Equal(plots, seen.Plots.Length);
        Assert.Contains("95% interval 171.50 to 172.75", seen.Text);
        Assert.Contains(all[^1].Name, seen.Text);
        Assert.Equal(iterations > 0, seen.Text.Contains("about 400 times the variance", StringComparison.Ordinal));
        Assert.InRange(new FileInfo(place.PathOf("page.html")).Length, 0, 600_000);
    }

    [Theory]
    [InlineData(RunStatus.Failed, "The run failed: ")]
    [InlineData(RunStatus.Interrupted, "The run is interrupted and unfinished: ")]
    public async Task A_run_without_an_answer_does_not_claim_one(RunStatus status, string notice)
    {
        Variable[] one = [new("x", 0)];
        RunResult run = Made.Result(one, 20, k => -Math.Pow(1e15, k)) with
        {
            Status = status,
            Estimate = null,
            Value = -1e300,
            Message = Hostile,
            SimulatorLog = Hostile,
            Warnings = [Hostile],
            Solver = new("tro-df", "none", "fixed", "diagonal"),
        };
        Seen seen = await ShowAsync(RunPage.Of(run, one));

        Assert.Contains(notice + Hostile, seen.Text);
        Assert.Contains("not stratified", seen.Text);
        Assert.DoesNotMatch("The answer|95% interval", seen.Text);
    }

    [Fact]
    public async Task Slices_and_spreads_are_capped_and_readable_at_any_size_of_number()
    {
        double[] sizes = [1, 1e-9, 1e9, -123456.789];
        Variable[] all = [.. Enumerable.Range(0, 30).Select(i => new Variable($"{Hostile}{i}", sizes[i % 4]) { Log = i % 4 == 1 })];
        RunResult run = Made.Result(all, 0, k => k) with { Advice = [$"sastro resume '{Hostile}' # {Hostile}"] };
        run = run with
        {
            Variables = all.Index().ToDictionary(each => each.Item.Name, each => new VariableResult
            {
                Effect = each.Index,
                TradesWith = [Hostile],
                Slice = [.. ((double[])[0.99, 1, 1.01]).Select(by => new SlicePoint(by * each.Item.Start, by - 1))],
            }),
        };
        Dictionary<string, double[]> calls = new() { [Hostile] = [.. Enumerable.Range(0, 101).Select(i => 1e9 + i)] };
        Seen seen = await ShowAsync(RunPage.Of(run, all, calls));

        Assert.Equal(12, seen.Plots.Count(plot => plot.Texts.Contains("modelled loss") && plot.Lines == 1));
        Assert.Contains("12 of 30 that matter most", seen.Text);
        Assert.Contains($"{Hostile}\t1,000,000,000\t1,000,000,005\t1,000,000,050\t1,000,000,095\t1,000,000,100", seen.Text);
        Assert.Equal(1, seen.Plots[^1].Bands);
        Assert.Contains($"sastro resume '{Hostile}'", seen.Text);
    }

    [Fact]
    public void Plain_draws_of_auto_claim_no_gain_from_strata()
    {
        Variable[] one = [new("x", 0)];
        RunResult run = Made.Result(one, 5, k => k) with { Solver = new("auto", "plain", "paired", "quadratic") };

        Assert.Contains("not stratified", RunPage.Of(run, one));
    }

    [Theory]
    [InlineData("minimize", 1e36, true)]
    [InlineData("maximize", -1e36, true)]
    [InlineData("minimize", 50, false)]
    public void A_detour_does_not_flatten_a_studys_curves(string goal, double detour, bool isCut)
    {
        StudyProblem problem = Made.Problem(goal, Math.Sign(detour), 0);
        Study study = StudyAnalysis.Of([problem], [Made.Run(problem, "a", new Score(100, detour), new Score(200, 0))], [0.1]);

        Assert.All(
            [StudyCharts.Gaps(study.Problems[0]), StudyCharts.Values(study.Problems[0])],
            chart => Assert.Equal(isCut ? 100 : detour, Chart.Heights(chart.Lines).Max(Math.Abs)));
        Assert.Equal(isCut, StudyPage.Of(study).Contains("cut off", StringComparison.Ordinal));
    }

    [Fact]
    public void Scores_from_a_sample_warn_of_their_floor_and_rounding_adds_no_digits()
    {
        StudyProblem problem = Made.Problem("minimize", 9, null) with { ScoreSamples = 100, ScoreError = 0.2 };
        StudyRun[] runs =
            [Made.Run(problem, "a", new Score(100, 1 / 3.0)), Made.Run(problem, "a", new Score(100, (1 / 3.0) + 1e-15))];
        string page = StudyPage.Of(StudyAnalysis.Of([problem], runs, [0.1]));

        Assert.Contains("--score-samples", page);
        Assert.Contains("0.3333333 to 0.3333333", page);
    }

    [Fact]
    public async Task A_study_shows_what_failed_and_plots_the_rest()
    {
        StudyProblem[] problems = [Made.Problem("maximize", 1, null, "some"), Made.Problem("minimize", 1, null, "none")];
        StudyRun[] runs =
        [
            Made.Failed(problems[0], "a"), Made.Run(problems[0], "b", new Score(500, 3)),
            Made.Failed(problems[1], "a", Hostile), Made.Failed(problems[1], "b"),
        ];
        Seen seen = await ShowAsync(StudyPage.Of(StudyAnalysis.Of(problems, runs, [0.1])));

        Assert.Equal([2, 1, 1], seen.Plots.Select(plot => plot.Lines));
        Assert.Contains(Hostile, seen.Text);
        Assert.Contains("higher is better", seen.Text);
    }

    [Theory]
    [InlineData("<img src=gone.png>")]
    [InlineData("<script>document.title = 'ran'</script>")]
    [InlineData("<div style='width: 900px'>wide</div>")]
    [InlineData("<figure><svg width=90 height=40><text y=20>one</text><text y=22>two</text></svg></figure>")]
    public Task The_checks_catch_a_bad_page(string html)
    {
        Needs.Programs("chromium");
        return Assert.ThrowsAnyAsync<Xunit.Sdk.XunitException>(() => ShowAsync(html));
    }

    private Task<Seen> ShowAsync(string html) => OpenAsync(place.Write("page.html", html));

    /// <summary>Opens a page, and checks what must hold for all of them.</summary>
    private async Task<Seen> OpenAsync(string file)
    {
        Needs.Programs("chromium");

        // The page's own policy is switched off, so that it cannot hide a request or a script.
        await using IBrowserContext context = await (await chromium.Browser).NewContextAsync(
            new() { ViewportSize = new() { Width = 360, Height = 700 }, BypassCSP = true, Offline = true });
        IPage page = await context.NewPageAsync();
        List<string> requests = [];
        page.Request += (_, request) => requests.Add(request.Url);
        string address = new Uri(place.PathOf(file)).AbsoluteUri;
        await page.GotoAsync(address);
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(fold => fold.open = true)");

        Seen seen = new(await page.TitleAsync(), await page.InnerTextAsync("body"), await page.EvaluateAsync<Plot[]>(Plots));
        Assert.Equal([address], requests);
        Assert.Equal(0, await page.Locator("script, img, a, link, iframe").CountAsync());
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(seen.Plots.SelectMany(plot => plot.Unreadable));
        Assert.DoesNotMatch("NaN|Infinity|∞", await page.ContentAsync());
        return seen;
    }

    public sealed class Chromium : IAsyncDisposable
    {
        private IPlaywright playwright;
        private Task<IBrowser> browser;

        public Task<IBrowser> Browser => browser ??= LaunchAsync();

        public async ValueTask DisposeAsync()
        {
            await (browser is { IsCompletedSuccessfully: true } ? (await browser).CloseAsync() : Task.CompletedTask);
            playwright?.Dispose();
        }

        private async Task<IBrowser> LaunchAsync()
        {
            playwright = await Playwright.CreateAsync();

            // The sandbox does not start as root, which CI is. No name resolves, so the browser's own services reach nothing.
            return await playwright.Chromium.LaunchAsync(new()
            {
                ExecutablePath = Tools.Find("chromium"),
                ChromiumSandbox = false,
                Args = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"],
            });
        }
    }

    public sealed class Plot
    {
        public int Lines { get; set; }

        public int Bands { get; set; }

        public string[] Texts { get; set; }

        public string[] Unreadable { get; set; }
    }

    private sealed record Seen(string Title, string Text, Plot[] Plots);
}
