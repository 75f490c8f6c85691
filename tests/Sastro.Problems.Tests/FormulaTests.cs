using System.Globalization;
using CsCheck;
using Sastro.Modeling.Formulas;

namespace Sastro.Problems.Tests;

public class FormulaTests
{
    private static readonly Gen<Expression> Leaves = Gen.OneOf(
        Gen.Const(new Expression("x", (x, _) => x)),
        Gen.Const(new Expression("u", (_, u) => u)),
        Gen.Double[0, 9].Select(value => new Expression(value.ToString(CultureInfo.InvariantCulture), (_, _) => value)));

    private static readonly (string Pattern, Func<double, double, double> Apply)[] Operations =
    [
        ("(A + B)", (a, b) => a + b), ("(A - B)", (a, b) => a - b), ("(A * B)", (a, b) => a * b), ("(A / B)", (a, b) => a / b),
        ("min(A, B)", Math.Min), ("max(A, B)", Math.Max), ("(-A^2 - B*2)", (a, b) => -(a * a) - (b * 2)),
        ("(sqrt(A) + sin(B))", (a, b) => Math.Sqrt(a) + Core.Numerics.Portable.Sin(b)),
        ("(exp(A) * log(B))", (a, b) => Core.Numerics.LaneMath.Exp(new(a))[0] * Core.Numerics.LaneMath.Log(new(b))[0]),
        ("(A >= B)", (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : a >= b ? 1 : 0),
        ("if(A < 1, B, 7)", (a, b) => double.IsNaN(a) ? a : a < 1 ? b : 7),
    ];

    /// <summary>x is the same for a whole batch and u has a value for each draw, so both kinds of operand are met.</summary>
    private static double[] Run(string text, double x, params double[] u)
    {
        var scope = new Scope();
        (Operand scalar, Operand column) = (scope.Define("x", isColumn: false), scope.Define("u", isColumn: true));
        Formula formula = FormulaParser.Compile(text, scope);
        var workspace = new Workspace(scope, u.Length);
        workspace.Begin(u.Length);
        workspace.SetScalar(scalar, x);
        u.CopyTo(workspace.Column(column));
        double[] values = new double[u.Length];
        workspace.Evaluate(formula, values);
        return values;
    }

    private static Gen<Expression> Trees(int depth) => depth == 0 ? Leaves : Gen.Frequency(
        (1, Leaves),
        (4, Gen.Select(Gen.OneOf(Operations), Trees(depth - 1), Trees(depth - 1), (op, left, right) => new Expression(
            op.Pattern.Replace("A", left.Text).Replace("B", right.Text),
            (x, u) => op.Apply(left.Value(x, u), right.Value(x, u))))));

    // # stands for the argument, which is tried as a constant, a variable and an input.
    [Theory]
    [InlineData("1/#", 2, 0.5)]
    [InlineData("-#^2", 2, -4)]
    [InlineData("#^3^#", 2, 512)]
    [InlineData("#^-1", 2, 0.5)]
    [InlineData("#^-#", 2, 0.25)]
    [InlineData("(-#)^3", 2, -8)]
    [InlineData("#^0.5", 9, 3)]
    [InlineData("#^0", 0, 1)]
    [InlineData("8 - # - 1", 2, 5)]
    [InlineData("8 / # / 2", 2, 2)]
    [InlineData("1 + #*3", 2, 7)]
    [InlineData("1 - -#", 2, 3)]
    [InlineData("1e1 + .5 + 2.E-1*#", 5, 11.5)]
    [InlineData("(# < 2) + 2*(# <= 2) + 4*(# > 2) + 8*(# >= 2) + 16*(# == 2) + 32*(# != 2)", 2, 26)]
    [InlineData("(# < 2) + 2*(# <= 2) + 4*(# > 2) + 8*(# >= 2) + 16*(# == 2) + 32*(# != 2)", 3, 44)]
    [InlineData("# > 0 and log(#) < 1", 0, 0)]
    [InlineData("# == 0 or 0/# > 1", 0, 1)]
    [InlineData("not # > 3 and # > 1", 2, 1)]
    [InlineData("if(# > 0, 0/#, 7)", 0, 7)]
    [InlineData("min(3, #, 5) + max(1, #)", 2, 4)]
    [InlineData("abs(-#) + sqrt(#)", 4, 6)]
    [InlineData("exp(#)", 1, Math.E)]
    [InlineData("log(#)", 2, 0.6931471805599453)]
    [InlineData("log10(#) + floor(#/3) + ceil(#/3)", 100, 69)]
    [InlineData("sin(pi/#) + cos(2*pi/#)", 6, 1)]
    [InlineData("tan(atan(#))", 2, 2)]
    [InlineData("tanh(log(#))", 2, 0.6)]
    [InlineData("exp(lgamma(#))", 4, 6)]
    [InlineData("exp(2*lgamma(-#))", 0.5, 4 * Math.PI)]
    [InlineData("normcdf(#)", 1.959963984540054, 0.975)]
    public void A_formula_has_its_value(string text, double argument, double expected) => Assert.All(
        [argument.ToString(CultureInfo.InvariantCulture), "x", "u", "[u]"],
        operand => Assert.Equal(expected, Run(text.Replace("#", operand), argument, argument)[0], 1e-13));

    [Fact]
    public void No_function_or_operator_hides_a_failed_draw()
    {
        var calls = Function.All.Select(f => $"{f.Name}(u{string.Concat(Enumerable.Repeat(", 1", f.Arguments - 1))})");
        Assert.All(
            [.. calls, "min(1, u)", "max(1, u)", "u^0", "1^u", "0*u", "u < 1", "1 != u", "not u", "u or 1", "1 and u"],
            text => Assert.True(double.IsNaN(Run(text, 0, double.NaN)[0])));
    }

    [Theory]
    [InlineData("", 0, "the end of the formula")]
    [InlineData("x +", 3, "the end of the formula")]
    [InlineData("2x", 1, "operator is missing")]
    [InlineData("x(2)", 0, "not a function")]
    [InlineData("1 + X", 4, "Did you mean \"x\"?")]
    [InlineData("sqr(x)", 0, "Did you mean \"sqrt\"?")]
    [InlineData("exp", 0, "is a function")]
    [InlineData("x**2", 1, "Write \"^\"")]
    [InlineData("1,5", 1, "decimals with a point")]
    [InlineData("2*(x", 2, "never closed")]
    [InlineData("x)", 1, "closes nothing")]
    [InlineData("[x", 0, "never closed")]
    [InlineData("0 < x < 1", 6, "do not chain")]
    [InlineData("min(x)", 0, "two or more")]
    [InlineData("if(x, 1)", 0, "a condition and two values")]
    [InlineData("1e999", 0, "too large")]
    [InlineData("x.GetType()", 1, "unexpected \".\"")]
    public void A_bad_formula_is_refused_at_its_character(string text, int position, string advice)
    {
        FormulaException error = Assert.Throws<FormulaException>(() => Run(text, 0, 0));
        Assert.Contains(advice, error.Message);
        Assert.Equal(position, error.Position);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("abs(", ")")]
    [InlineData("(u*u*", ")")]
    public void Nesting_is_limited_to_200(string open, string close)
    {
        string Nested(int depth) =>
            string.Concat(Enumerable.Repeat(open, depth)) + "x" + string.Concat(Enumerable.Repeat(close, depth));
        Assert.Equal(3, Run(Nested(200), 3, 1)[0]);
        Assert.All([201, 100_000], depth => Assert.Contains(
            "limit of 200", Assert.Throws<FormulaException>(() => Run(Nested(depth), 3, 1)).Message));
    }

    [Fact]
    public void Long_chains_do_not_overflow_the_stack()
    {
        Assert.Equal(100_000, Run(string.Join('+', Enumerable.Repeat("u", 100_000)), 0, 1)[0]);
        Assert.Equal(-1, Run(new string('-', 100_001) + "u", 0, 1)[0]);
        Assert.Throws<FormulaException>(() => Run(string.Join('^', Enumerable.Repeat("u", 100_000)), 0, 1));
    }

    [Fact]
    public void Every_draw_gets_what_scalar_arithmetic_gives() =>
        Gen.Select(Trees(4), Gen.Double[-3, 3], Gen.Double[-3, 3].Array[1, 19]).Seeded(
        (tree, x, u) => Assert.Equal(u.Select(draw => tree.Value(x, draw)), Run(tree.Text, x, u)));

    [Fact]
    public void Any_text_is_compiled_or_refused_at_a_place_inside_it()
    {
        string[] pieces = [.. "xu1e.+-*^()[],<= ".Select(char.ToString), "min(", "if(", " not ", "\0", "😀"];
        Gen.OneOf(pieces).Array[0, 8].Select(parts => string.Concat(parts)).Seeded(text =>
        {
            if (Record.Exception(() => Run(text, 1, 2)) is { } error)
            {
                Assert.InRange(Assert.IsType<FormulaException>(error).Position, 0, text.Length);
            }
        });
    }

    private sealed record Expression(string Text, Func<double, double, double> Value);
}
