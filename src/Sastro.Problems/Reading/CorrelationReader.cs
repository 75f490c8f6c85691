using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>correlation</c>: a matrix with a row and a column for each input, in their order.</summary>
internal static class CorrelationReader
{
    // What a program that computed the matrix may have lost in its last digits.
    private const double Rounding = 1e-9;

    /// <summary>Null if the inputs are independent.</summary>
    public static GaussianCopula? Read(Node? matrix, IReadOnlyList<RandomInput> inputs)
    {
        if (matrix is null)
        {
            return null;
        }

        List<Node>[] cells = [.. OneForEach(matrix, "row", inputs).Select(row => OneForEach(row, "number", inputs))];
        double[][] values = [.. cells.Select(row => row.Select(Coefficient).ToArray())];
        for (int row = 0; row < values.Length; row++)
        {
            if (Math.Abs(values[row][row] - 1) > Rounding)
            {
                throw cells[row][row].Expected("1 on the diagonal, since these are correlations and not covariances");
            }

            for (int column = 0; column < row; column++)
            {
                if (Math.Abs(values[row][column] - values[column][row]) > Rounding)
                {
                    throw cells[row][column].Error($"the matrix is not symmetric: this is {cells[row][column].Shown}, but "
                        + $"{cells[column][row].Path} is {cells[column][row].Shown}. Both are the correlation of "
                        + $"{UserText.Quote(inputs[column].Name)} and {UserText.Quote(inputs[row].Name)}.");
                }
            }
        }

        GaussianCopula copula = GaussianCopula.TryCreate(values, out int failed) ?? throw matrix.Children[failed].Error(
            "the matrix is not positive semidefinite: no input can have the correlations of "
            + $"{UserText.Quote(inputs[failed].Name)} with "
            + $"{UserText.List(inputs.Take(failed).Select(input => UserText.Quote(input.Name)))}, given theirs with each other. "
            + "Check the signs, or move the correlations towards 0.");
        return values.Where((row, i) => row.AsSpan(0, i).ContainsAnyExcept(0)).Any() ? copula : null;
    }

    private static double Coefficient(Node cell) => cell.AsNumber(x => Math.Abs(x) <= 1 + Rounding, "from -1 to 1");

    private static List<Node> OneForEach(Node list, string item, IReadOnlyList<RandomInput> inputs) =>
        list.AsList().Count == inputs.Count ? list.Children : throw list.Error(
            $"this has {UserText.Count(list.Children.Count)} {item}(s), but there are {UserText.Count(inputs.Count)} input(s). "
            + $"The matrix's size is the number of inputs: give one {item} for each, in their order.");
}
