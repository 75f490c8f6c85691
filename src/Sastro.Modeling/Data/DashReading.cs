namespace Sastro.Modeling.Data;

/// <summary>What a cell with only a dash means. Accounts write zero so, and other tables a missing value.</summary>
internal enum DashReading
{
    Zero,
    Missing,
}
