using static System.FormattableString;

namespace Sastro.Benchmarks;

/// <summary>A whole run on a large data set against one on a tenth of it: reading, sorting, storing and solving.</summary>
internal static class CsvScale
{
    public static async Task MeasureAsync(Scoreboard board)
    {
        Measured small = await RunAsync(10);
        Measured large = await RunAsync(100);
        Scoreboard.Note("seconds for a run on a 10 MB CSV", small.Seconds);
        board.AtMost("a run on a 100 MB CSV, over that", large.Seconds / small.Seconds, 12);
        board.AtMost("its peak memory, over the file's size", large.PeakMegabytes / 100, 5);
    }

    private static async Task<Measured> RunAsync(int megabytes)
    {
        using Workplace place = new();
        await using (StreamWriter rows = new(place.PathOf("rows.csv")))
        {
            Random random = new(1);
            await rows.WriteAsync("a,b,c,d,e,y\n");
            for (long written = 0; written < megabytes * 1_000_000L;)
            {
                double common = random.NextDouble();
                string row =
                    string.Join(',', Enumerable.Range(0, 6).Select(_ => Invariant($"{common + random.NextDouble():F4}")));
                await rows.WriteAsync($"{row}\n");
                written += row.Length + 1;
            }
        }

        return await Measured.RunAsync(place, "run", place.Write("fit.json", """
            {
              "variables": [{"name": "slope", "start": 0}],
              "data": {"file": "rows.csv"},
              "objective": {"formula": "(y - slope*(a + b + c + d + e))^2"}
            }
            """));
    }
}
