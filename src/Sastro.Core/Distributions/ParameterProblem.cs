namespace Sastro.Core.Distributions;

/// <summary>Why a distribution could not be made.</summary>
/// <param name="Parameter">An index into <see cref="DistributionFamily.Parameters"/>, or <see cref="Truncation"/>.</param>
/// <param name="Message">What would be right, worded to follow the parameter's name: "must be positive".</param>
internal readonly record struct ParameterProblem(int Parameter, string Message)
{
    /// <summary>The index that stands for the truncation.</summary>
    public const int Truncation = -1;
}
