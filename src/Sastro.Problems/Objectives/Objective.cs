using Sastro.Core.Evaluation;
using Sastro.Problems.Formulas;
using Sastro.Problems.Inputs;

namespace Sastro.Problems.Objectives;

/// <summary>The simulator F that a run file names. It holds no resource; its evaluators do.</summary>
internal abstract class Objective
{
    /// <summary>How often a failed draw is worth trying again.</summary>
    public abstract int Retries { get; }

    /// <summary>The named values that F reads directly.</summary>
    public abstract IEnumerable<Operand> Uses { get; }

    /// <summary>One line that is safe to print.</summary>
    public abstract string Describe();

    public abstract IEvaluator CreateEvaluator(InputModel inputs);
}
