using Sastro.Reports;

namespace Sastro.Integration.Tests.Studies;

public class KnownDigitsTests
{
    private static readonly Estimate NoNoise = new(3, 3, 3, 1, 0);
    private static readonly ConstraintResult Known = new() { Formula = "x <= 3", Value = 3, Low = 3, High = 3, Holds = true };

    [Theory]
    [InlineData(52.4312345, 52.1234, 52.7891, "52.43", "52.12 to 52.79")]
    [InlineData(52.4312345, 41.234, 63.891, "52", "41 to 64")]
    [InlineData(123456.789, 121234.5, 125678.9, "123500", "121200 to 125700")]
    [InlineData(-1.234e-5, -0.0123, 0.0145, "0.000", "-0.012 to 0.015")]
    [InlineData(4.7123e-9, 4.6512e-9, 4.8049e-9, "4.71e-09", "4.65e-09 to 4.80e-09")]
    [InlineData(3.456e-7, 1.234e-9, 0.0123, "3.5e-07", "1.2e-09 to 0.012")]
    [InlineData(1.23456789012, 1.23456789011, 1.23456789013, "1.2345679", "1.2345679")]
    [InlineData(1.2345e300, -1.7e308, 1.7e308, "0", "-1.7e+308 to 1.7e+308")]
    public void A_value_has_two_digits_of_its_ranges_width(double value, double low, double high, string shown, string range)
    {
        KnownDigits digits = new(At(value, new() { Low = low, High = high }));
        Assert.Equal((shown, range), (digits.Value("x"), digits.Range("x")));
    }

    [Fact]
    public void Without_a_range_a_noisy_value_has_four_digits_and_one_that_does_not_matter_has_two()
    {
        Assert.Equal("52.43", Shown(At(52.431234567891, null)));
        Assert.Equal("52.43", Shown(At(52.431234567891, new() { Effect = 1, Matters = true })));
        Assert.Equal("52", Shown(At(52.4312345, new() { Effect = 0, Matters = false })));
    }

    [Fact]
    public void A_value_on_a_grid_on_a_bound_or_as_the_user_wrote_it_is_exact()
    {
        Assert.Equal("1234567.25", Shown(At(1234567.25, new() { Matters = false }) with { Discrete = ["x"] }));
        Assert.Equal("0.123456789", Shown(At(0.123456789, new() { AtBound = true, Low = 0.123456789, High = 0.9 })));
        Assert.Equal("273.151234", Shown(At(273.151234, null)));
    }

    [Fact]
    public void Rounding_never_hides_a_search_that_is_small_beside_its_offset() =>
        Assert.Equal("1000000.3", Shown(At(1000000.31234567, new() { Slice = [new(999999.3, 1), new(1000001.3, 1)] })));

    [Fact]
    public void Only_a_converged_answer_with_no_noise_anywhere_keeps_its_digits()
    {
        RunResult run = At(2.41234567, new() { Low = 2.3, High = 2.5 }) with
        {
            Estimate = NoNoise,
            StopReason = StopReason.Converged,
            Constraints = [Known],
        };
        Assert.Equal("2.4123457", Shown(run));
        Assert.Equal("2.41", Shown(run with { StopReason = StopReason.Budget }));
        Assert.Equal("2.41", Shown(run with { Constraints = [Known with { Low = 2.9 }] }));
    }

    [Fact]
    public void A_rounded_answer_under_a_constraint_points_to_the_JSON()
    {
        Assert.Contains("--json has every digit", new KnownDigits(At(2.412345678912345, null) with { Constraints = [Known] }).Caution);
        Assert.Null(new KnownDigits(At(2.5, null) with { Constraints = [Known] }).Caution);
        Assert.Null(new KnownDigits(At(2.412345678912345, null)).Caution);
    }

    [Fact]
    public void The_searchs_own_estimate_ends_at_two_digits_of_its_standard_error() =>
        Assert.Equal("13.558", Figures.Searched(Made.Result([new("x", 0)], 4, k => k), 13.55812345));

    private static string Shown(RunResult run) => new KnownDigits(run).Value("x");

    private static RunResult At(double value, VariableResult found) => Made.Result([new("x", value)], 0, k => k) with
    {
        Variables = found is null ? null : new Dictionary<string, VariableResult> { ["x"] = found },
    };
}
