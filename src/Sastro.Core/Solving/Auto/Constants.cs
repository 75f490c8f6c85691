namespace Sastro.Core.Solving.Auto;

internal static class Constants
{
    public const double FirstRadius = 0.2;
    public const double ClearGain = 1e-12;
    public const int MostDenseDimensions = 50;
    public const int MostCurvatures = 2_000_000;
    public const int LeastInstalmentLevel = 64;
    public const double InstalmentShare = 0.15;
}
