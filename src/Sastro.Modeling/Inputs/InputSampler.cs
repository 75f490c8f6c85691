using Sastro.Core.Distributions;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Modeling.Inputs;

/// <summary>Fills one input's column for one thread. It builds a new distribution only when the parameters change.</summary>
internal sealed class InputSampler(RandomInput input, Workspace workspace)
{
    private readonly int[] computed = [.. input.Parameters.Index().Where(p => p.Item.Constant is null).Select(p => p.Index)];
    private readonly bool variesByDraw = input.Parameters.Any(parameter => parameter.Place.IsColumn);
    private readonly StandardForm? standardForm = StandardForm.Of(input);
    private readonly double[] values = [.. input.Parameters.Select(parameter => parameter.Constant ?? double.NaN)];
    private Distribution? latest = input.Fixed;
    private bool isStale;

    /// <summary>False if some draw's parameters were invalid. Such a draw is NaN.</summary>
    public bool Fill(ReadOnlySpan<double> uniforms)
    {
        foreach (int i in computed)
        {
            workspace.Assign(input.Parameters[i].Formula!, input.Parameters[i].Place);
        }

        Span<double> column = workspace.Column(input.Place);
        if (variesByDraw)
        {
            return FillEach(uniforms, column);
        }

        LoadParameters(0);
        if (Current() is not { } shared)
        {
            column.Fill(double.NaN);
            return false;
        }

        shared.Quantiles(uniforms, column);
        return true;
    }

    /// <summary>Why a draw of the latest batch has no value, or null if it has one.</summary>
    public string? ExplainFailure(int draw)
    {
        LoadParameters(draw);
        return input.TryCreate(values, out ParameterProblem problem) is null
            ? $"the input {UserText.Quote(input.Name)} cannot be drawn: {input.Explain(problem, values)}"
            : null;
    }

    private bool FillEach(ReadOnlySpan<double> uniforms, Span<double> column)
    {
        standardForm?.Standard.Quantiles(uniforms, column);
        bool allValid = true;
        for (int draw = 0; draw < column.Length; draw++)
        {
            // The family itself has the last word on whatever the shortcut cannot give: overflow, and invalid parameters.
            double shortcut = LoadParameters(draw) ? standardForm?.Transform(column[draw], values) ?? double.NaN : double.NaN;
            column[draw] = double.IsFinite(shortcut) ? shortcut : Current()?.Quantile(uniforms[draw]) ?? double.NaN;
            allValid &= !double.IsNaN(column[draw]);
        }

        return allValid;
    }

    /// <summary>False if a computed parameter is not finite.</summary>
    private bool LoadParameters(int draw)
    {
        bool allFinite = true;
        foreach (int i in computed)
        {
            // By bits, so that 0 and -0 differ and no draw depends on the one before it.
            double value = workspace.Value(input.Parameters[i].Place, draw);
            isStale |= BitConverter.DoubleToInt64Bits(value) != BitConverter.DoubleToInt64Bits(values[i]);
            allFinite &= double.IsFinite(value);
            values[i] = value;
        }

        return allFinite;
    }

    private Distribution? Current()
    {
        if (isStale)
        {
            (latest, isStale) = (input.TryCreate(values, out _), false);
        }

        return latest;
    }
}
