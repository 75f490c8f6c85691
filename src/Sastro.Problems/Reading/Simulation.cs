using Sastro.Core.Aims;
using Sastro.Core.Solving;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Simulators.Builtins;

namespace Sastro.Problems.Reading;

/// <summary>What a run file says is to be optimized, as opposed to how.</summary>
internal sealed record Simulation(
    Variable[] Variables, InputModel Inputs, Simulator Simulator, StatedAim Aim, Builtin? Builtin = null)
{
    public SimulatorTraits Traits { get; init; } = new();
}

/// <summary>An aim as it has been read.</summary>
/// <param name="Goal">Which way it should go.</param>
/// <param name="Aim">What the solver is told.</param>
/// <param name="Table">What is worked out of each call.</param>
/// <param name="Uses">The named values that it reads, inside its statistics and outside.</param>
internal sealed record StatedAim(Goal Goal, Aim Aim, StatisticTable Table, IReadOnlyCollection<Operand> Uses)
{
    /// <summary>That of <c>minimize</c> or <c>maximize</c>.</summary>
    public Formula? Formula { get; init; }
}
