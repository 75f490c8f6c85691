namespace Sastro.Benchmarks.Gaps;

/// <summary>Median true gaps over seeds 1 to 20, with default settings and no validation.</summary>
internal static class TrueGaps
{
    private const string WineVariable = "SASTRO_WINE_CSV";
    private static readonly long[] Budgets = [1000, 10_000, 100_000];

    public static Task AgainstThePeer(Scoreboard board)
    {
        (List<double> ratios, List<double> offTheFloor) = ([], []);
        foreach ((Subject subject, double[] peerGaps) in ListedProblems.WithPeer)
        {
            foreach ((long budget, double peer) in Budgets.Zip(peerGaps))
            {
                double gap = subject.MedianGap(budget);
                ratios.Add(gap / Math.Max(peer, Subject.Floor));
                offTheFloor.AddRange(subject.Name is "portfolio" or "rosenbrock" or "newsvendor" ? [ratios[^1]] : []);
                Scoreboard.Note($"{subject.Name}, {budget:N0} calls (Py-BOBYQA: {Math.Max(peer, Subject.Floor):0.0e0})", gap);
            }
        }

        board.AtMost($"ours over Py-BOBYQA's, geometric mean of {ratios.Count} cells", Math.Exp(ratios.Average(Math.Log)), 0.5);
        board.AtMost("the worst cell", ratios.Max(), 5);
        board.AtMost("the mean of the seven cells that are not at the floor", Math.Exp(offTheFloor.Average(Math.Log)), 0.038);
        return Task.CompletedTask;
    }

    public static Task OnModels(Scoreboard board)
    {
        board.AtMost("network, 10,000 calls", ListedProblems.Model("network", 1 << 18).MedianGap(10_000), 18.4);
        board.AtMost("queue, 1,000 calls", ListedProblems.Model("queue", 40_000).MedianGap(1000), 1.57);
        board.AtMost("inventory, 1,000 calls", ListedProblems.Model("inventory", 40_000).MedianGap(1000), 530);
        if (Environment.GetEnvironmentVariable(WineVariable) is not { } file)
        {
            Console.WriteLine($"  wine: not measured. Set {WineVariable} to the UCI file winequality-red.csv.");
            return Task.CompletedTask;
        }

        Subject wine = Wine(file);
        board.AtMost("wine, mean squared error within 1,000,000 calls", wine.MedianGap(1_000_000), 0.425);
        board.AtMost("the same within 100,000 calls", wine.MedianGap(100_000), 0.425);
        return Task.CompletedTask;
    }

    public static Task OnOwnProblems(Scoreboard board)
    {
        foreach (Subject subject in OwnProblems.All)
        {
            Scoreboard.Note($"{subject.Name}, 1,000 calls", subject.MedianGap(1000));
            Scoreboard.Note($"{subject.Name}, 10,000 calls, seed only", subject.MedianGap(10_000, exposure: Exposure.SeedOnly));
            board.AtMost(
                $"{subject.Name}, 10,000 calls, against sastro-df", subject.MedianGap(10_000),
                    subject.MedianGap(10_000, "sastro-df"));
        }

        return Task.CompletedTask;
    }

    public static Task WithAnIgnoredSeed(Scoreboard board)
    {
        List<double> ratios = [];
        foreach (Subject subject in ListedProblems.WithPeer.Select(listed => listed.Subject).Concat(OwnProblems.All))
        {
            foreach (long budget in Budgets[..2])
            {
                ratios.Add(subject.MedianGap(budget, null, Exposure.IgnoresSeed)
                    / subject.MedianGap(budget, "astro-df-c", Exposure.IgnoresSeed));
                Scoreboard.Note($"{subject.Name}, {budget:N0} calls: our gap over astro-df-c's", ratios[^1]);
            }
        }

        board.AtMost($"geometric mean of {ratios.Count} cells", Math.Exp(ratios.Average(Math.Log)), 1);
        Scoreboard.Note("the median cell", Scoreboard.Median(ratios));
        board.AtMost("the worst cell", ratios.Max(), 1.5);
        return Task.CompletedTask;
    }

    /// <summary>Least squares of the last column on the others as they are, from zeros. Its "gap" is the whole error.</summary>
    public static Subject Wine(string file)
    {
        string[][] lines = [.. File.ReadLines(file).Select(line => line.Replace("\"", "").Split(';'))];
        double[][] rows = [.. lines.Skip(1).Select(cells => cells.Select(Number).ToArray())];
        string[] columns = lines[0][..^1];
        IEnumerable<string> variables =
            Enumerable.Range(0, columns.Length + 1).Select(i => $$"""{"name": "b{{i}}", "start": 0}""");
        string terms = string.Join(" + ", columns.Select((name, i) => $"b{i + 1}*[{name}]"));
        string text = $$$"""
            {"variables": [{{{string.Join(",", variables)}}}],
             "data": {"file": {{{System.Text.Json.JsonSerializer.Serialize(Path.GetFullPath(file))}}}},
             "objective": {"formula": "(b0 + {{{terms}}} - quality)^2"}}
            """;
        return new(
            "wine", text, b => rows.Average(row => Math.Pow(b[0] + row[..^1].Zip(b[1..], (x, w) => x * w).Sum() - row[^1], 2)));

        static double Number(string cell) => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);
    }
}
