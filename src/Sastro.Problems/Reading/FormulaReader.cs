using Sastro.Modeling.Formulas;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Compiles a formula from a run file, and points its errors at the very character.</summary>
internal static class FormulaReader
{
    public static Formula Read(Node text, Scope scope, StatisticTable? table = null)
    {
        try
        {
            return FormulaParser.Compile(text.AsString(), scope, table);
        }
        catch (FormulaException error)
        {
            throw text.ErrorInString(error.Position, error.Message);
        }
    }
}
