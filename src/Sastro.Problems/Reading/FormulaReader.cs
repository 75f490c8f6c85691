using Sastro.Modeling.Formulas;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Compiles a formula from a run file, and points its errors at the very character.</summary>
internal static class FormulaReader
{
    public static Formula Read(Node text, Scope scope, StatisticTable? table = null) =>
        Located(text, formula => FormulaParser.Compile(formula, scope, table));

    public static Comparison ReadConstraint(Node text, Scope scope, StatisticTable table) =>
        Located(text, formula => FormulaParser.CompileConstraint(formula, scope, table));

    private static T Located<T>(Node text, Func<string, T> compile)
    {
        try
        {
            return compile(text.AsString());
        }
        catch (FormulaException error)
        {
            throw text.ErrorInString(error.Position, error.Message);
        }
    }
}
