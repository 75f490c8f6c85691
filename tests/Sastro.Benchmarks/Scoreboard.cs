namespace Sastro.Benchmarks;

/// <summary>Prints figures beside their targets, and counts the misses.</summary>
internal sealed class Scoreboard
{
    public int Missed { get; private set; }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    public static void Note(string what, double figure) => Console.WriteLine($"  {what,-72} {figure,10:G4}");

    public void AtMost(string what, double figure, double target) =>
        Judge(what, figure, $"at most {target:G4}", figure <= target);

    public void AtLeast(string what, double figure, double target) =>
        Judge(what, figure, $"at least {target:G4}", figure >= target);

    private void Judge(string what, double figure, string target, bool met)
    {
        Missed += met ? 0 : 1;
        Console.WriteLine($"  {what,-72} {figure,10:G4}  {target}: {(met ? "met" : "MISSED")}");
    }
}
