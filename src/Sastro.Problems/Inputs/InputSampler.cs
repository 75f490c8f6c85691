using Sastro.Core.Distributions;
using Sastro.Problems.Formulas;
using Sastro.Problems.Text;

namespace Sastro.Problems.Inputs;

/// <summary>Fills one input's column for one thread. It builds a new distribution only when the parameters change.</summary>
internal sealed class InputSampler(RandomInput input, Workspace workspace)
{
    private readonly int[] computed = [.. Enumerable.Range(0, input.Parameters.Length).Where(i => input.Parameters[i].Constant is null)];
    private readonly bool variesByDraw = input.Parameters.Any(parameter => parameter.Place.IsColumn);
    private readonly double[] values = [.. input.Parameters.Select(parameter => parameter.Constant ?? double.NaN)];
    private Distribution? latest = input.Fixed;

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
            bool allValid = true;
            for (int draw = 0; draw < column.Length; draw++)
            {
                column[draw] = DistributionOf(draw)?.Quantile(uniforms[draw]) ?? double.NaN;
                allValid &= !double.IsNaN(column[draw]);
            }

            return allValid;
        }

        if (DistributionOf(0) is not { } shared)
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
        double[] given = [.. input.Parameters.Select(parameter => parameter.Value(workspace, draw))];
        return input.TryCreate(given, out ParameterProblem problem) is null
            ? $"the input {UserText.Quote(input.Name)} cannot be drawn: {input.Explain(problem, given)}"
            : null;
    }

    private Distribution? DistributionOf(int draw)
    {
        bool changed = false;
        foreach (int i in computed)
        {
            // By bits, so that 0 and -0 differ and no draw depends on the one before it.
            double value = workspace.Value(input.Parameters[i].Place, draw);
            changed |= BitConverter.DoubleToInt64Bits(value) != BitConverter.DoubleToInt64Bits(values[i]);
            values[i] = value;
        }

        return changed ? latest = input.TryCreate(values, out _) : latest;
    }
}
