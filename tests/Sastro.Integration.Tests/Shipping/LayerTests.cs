using System.Reflection;
using System.Runtime.CompilerServices;

namespace Sastro.Integration.Tests.Shipping;

public class LayerTests
{
    /// <summary>From the lowest up, as in docs/architecture.md.</summary>
    private static readonly string[] Layers =
    [
        "Sastro.Core", "Sastro.Text", "Sastro.Modeling", "Sastro.Simulators", "Sastro.Problems", "Sastro.Contracts",
        "Sastro.Security", "Sastro.Storage", "Sastro.Grains", "Sastro.Reports", "Sastro.Client", "Sastro.Silo", "Sastro.Studies",
        "sastro",
    ];

    [Fact]
    public void An_assembly_uses_only_those_below_it_and_shows_its_internals_only_to_those_above() =>
        Assert.All(Layers, (name, i) =>
    {
        var assembly = Assembly.Load(name);
        Assert.Empty(assembly.GetReferencedAssemblies().Select(used => used.Name).Intersect(Layers[i..]));
        Assert.Empty(
            assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(each => each.AssemblyName).Intersect(Layers[..i]));
    });
}
