using Sastro.Core.Solving;
using Sastro.Modeling.Inputs;
using Sastro.Simulators;
using Sastro.Simulators.Builtins;

namespace Sastro.Problems.Reading;

/// <summary>What a run file says is to be optimized, as opposed to how.</summary>
internal sealed record Simulation(
    Goal Goal, Variable[] Variables, InputModel Inputs, Objective Objective, Builtin? Builtin = null);
