namespace Sastro.Core.Models;

internal static class LineSearch
{
    /// <summary>Where from 0 to 1 a function that starts at 0 is least, as far as halving and golden sections find.</summary>
    public static (double At, double Value) Least(Func<double, double> function)
    {
        const int MostHalvings = 15;
        const int Sections = 16;
        const double Golden = 0.381966;
        (double low, double at, double high, double least) = (0, 1, 1, function(1));
        for (int halving = 0; halving < MostHalvings && function(at / 4) is var value && (value < least || least >= 0); halving++)
        {
            (high, at, least) = (at, at / 4, value);
        }

        for (int section = 0; section < Sections && least < 0; section++)
        {
            double next = at + (Golden * (high - at > at - low ? high - at : low - at));
            double value = function(next);
            (low, high) = value < least == next > at ? (Math.Min(at, next), high) : (low, Math.Max(at, next));
            (at, least) = value < least ? (next, value) : (at, least);
        }

        return (at, least);
    }
}
