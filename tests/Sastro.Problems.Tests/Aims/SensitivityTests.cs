using Sastro.Core.Aims;
using static Sastro.Problems.Tests.Files;

namespace Sastro.Problems.Tests.Aims;

public class SensitivityTests
{
    [Theory]
    [InlineData("A")]
    [InlineData("A + A + B")]
    [InlineData("(A - 1)^2 + 3*(B - 2)^2 + x*A")]
    [InlineData("(A + B) + (A + B)^2 + (A + B)")]
    [InlineData("x - sqrt(A + B)/B")]
    [InlineData("if(A > 2.2, B, log(A - 3)) + min(A, B + 1) + 1")]
    public void Moving_one_statistic_changes_a_formula_as_working_all_of_it_out_again_does(string text)
    {
        string aim = text.Replace("A", "mean(x)", StringComparison.Ordinal).Replace("B", "sd(x)", StringComparison.Ordinal);
        Expression formula = Parse($"{OneVariable}, 'minimize': '{aim}'").Plan.Aim.Formula;
        double[] statistics = [2.5, 1.25];
        Sensitivity moves = new(formula, [7], statistics);

        Assert.NotEmpty(formula.Statistics);
        foreach ((int index, double shift) in formula.Statistics.SelectMany(index => new[] { (index, 0.75), (index, -0.5) }))
        {
            double[] moved = [.. statistics];
            moved[index] += shift;
            Assert.Equal(formula.Evaluate([7], moved) - formula.Evaluate([7], statistics), moves.Change(index, shift), 1e-12);
        }
    }
}
