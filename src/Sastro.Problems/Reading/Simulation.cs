using Sastro.Core.Solving;
using Sastro.Problems.Builtins;
using Sastro.Problems.Inputs;
using Sastro.Problems.Objectives;

namespace Sastro.Problems.Reading;

/// <summary>What a run file says is to be optimized, as opposed to how.</summary>
internal sealed record Simulation(
    Goal Goal, Variable[] Variables, InputModel Inputs, Objective Objective, Builtin? Builtin = null);
