using Sastro.Core.Evaluation;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;

namespace Sastro.Simulators;

/// <summary>The simulator F that a run file names. It holds no resource; its evaluators do.</summary>
internal abstract class Objective
{
    /// <summary>How often a failed draw is worth trying again.</summary>
    public abstract int Retries { get; }

    /// <summary>The named values that F reads directly.</summary>
    public abstract IEnumerable<Operand> Uses { get; }

    /// <summary>Whether F is handed every named value, so that nothing shows which it reads.</summary>
    public virtual bool ReadsAll => false;

    /// <summary>Whether a call runs a program or a class from outside Sastro. Only a kind that cannot says no.</summary>
    public virtual bool RunsUsersCode => true;

    /// <summary>One line that is safe to print.</summary>
    public abstract string Describe();

    public abstract IEvaluator CreateEvaluator(InputModel inputs);

    /// <summary>Looks, without a call, whether the simulator can run on this machine.</summary>
    /// <exception cref="BadInputException">It cannot.</exception>
    public virtual void Verify()
    {
    }
}
