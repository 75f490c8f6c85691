namespace Sastro.Modeling.Formulas;

/// <summary>A formula was refused at a character of its text. The run-file reader adds the file and the line.</summary>
internal sealed class FormulaException(int position, string message) : Exception(message)
{
    public int Position => position;
}
