using System.Reflection;
using Sastro.Core.Solving;
using Xunit.Sdk;
using Xunit.v3;

namespace Sastro.Core.Tests.Support;

/// <summary>Gives a theory the name of each preset, so that a new preset meets every such test.</summary>
internal sealed class EveryPresetAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([.. Presets.All.Select(preset => new TheoryDataRow<string>(preset.Preset))]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
