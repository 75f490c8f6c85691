using Sastro.Core.Solving;

namespace Sastro.Core.Tests.Solving;

public class SearchSpaceTests
{
    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, 5)]
    [InlineData(double.NegativeInfinity, -5)]
    public void A_step_that_overflowed_stays_within_the_bounds(double offset, double expected) =>
        Assert.Equal([expected], new SearchBox([new("x", 1, -5, 5, null)]).Move([1], [offset]));

    [Fact]
    public void A_radius_in_the_widest_bounds_is_still_a_number() =>
        Assert.Equal(double.MaxValue, new SearchBox([new("x", 0, -1e308, 1e308)]).InUsersUnits(100));
}
