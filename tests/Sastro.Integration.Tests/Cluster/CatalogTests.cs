using Sastro.Problems;

namespace Sastro.Integration.Tests.Cluster;

public class CatalogTests
{
    [Fact]
    public void An_entry_may_give_its_version_and_opt_out_of_the_comparison_of_silos()
    {
        SimulatorCatalog catalog = Read("""
            {
              "a": {"command": ["python3"], "version": "2.1"},
              "b": {"command": ["python3"], "version": 3, "crossCheck": false},
              "c": {"command": ["python3"], "crossCheck": true}
            }
            """);

        Assert.Equal(new Dictionary<string, string> { ["a"] = "2.1", ["b"] = "3" }, catalog.Versions);
        Assert.Equal(["b"], catalog.Uncompared);
    }

    [Theory]
    [InlineData("\"version\": \"\"", "version")]
    [InlineData("\"version\": [1]", "up to 100 characters")]
    [InlineData("\"crossCheck\": \"often\"", "crossCheck")]
    [InlineData("\"verison\": \"1\"", "\"version\"")]
    public void A_bad_key_is_named(string key, string said) => Assert.Contains(
        said, Assert.Throws<BadInputException>(() => Read($$$"""{"a": {"command": ["python3"], {{{key}}}}}""")).Message);

    private static SimulatorCatalog Read(string text)
    {
        using Workplace place = new();
        return SimulatorCatalog.Read(place.PathOf(place.Write("catalog.json", text)));
    }
}
