using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Files;

namespace Sastro.Simulators;

/// <summary>The simulator that a run file names. It holds no resource; its slots do.</summary>
internal abstract class Simulator
{
    /// <summary>How often a failed draw is worth trying again.</summary>
    public abstract int Retries { get; }

    /// <summary>The named values that it reads directly.</summary>
    public abstract IEnumerable<Operand> Uses { get; }

    /// <summary>Whether it is handed every named value, so that nothing shows which it reads.</summary>
    public virtual bool ReadsAll => false;

    /// <summary>Whether a call runs a program or a class from outside Sastro. Only a kind that cannot says no.</summary>
    public virtual bool RunsUsersCode => true;

    /// <summary>The files that it is made of, as far as its entry shows. Those that do not exist are passed over.</summary>
    public virtual IEnumerable<SimulatorFile> Files { get; init; } = [];

    /// <summary>Whether its calls or slots work in folders that are made for them.</summary>
    public virtual bool HasFolders => false;

    /// <summary>Whether its calls so far have overwritten a file that a second slot might write too.</summary>
    public virtual bool MayClash => false;

    /// <summary>The same simulator, which leaves all its folders in the given one.</summary>
    public virtual Simulator KeepingFoldersIn(string folder) => this;

    /// <summary>The named values that its templates and arguments mention; null without templates. It reads files.</summary>
    public virtual IEnumerable<Operand>? Mentioned() => null;

    /// <summary>One line that is safe to print.</summary>
    public abstract string Describe();

    public abstract SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time);

    /// <summary>Looks, without a call, whether the simulator can run on this machine.</summary>
    /// <exception cref="BadInputException">It cannot.</exception>
    public virtual void Verify()
    {
    }
}

/// <summary>One slot's hold on a simulator. One thread uses it at a time, so it may keep buffers or a child process.</summary>
internal abstract class SimulatorSlot(InputModel inputs, int batchSize) : IDisposable
{
    /// <summary>See <see cref="IEvaluator.BatchSize"/>.</summary>
    public int BatchSize => batchSize;

    /// <summary>The named values of the batch. They are filled in before each <see cref="Call"/>.</summary>
    public InputBatch Inputs { get; } = new(inputs, batchSize);

    /// <summary>What the latest batch gave. Null for a kind that works its one output out when it is read.</summary>
    public virtual OutputBatch? Outputs => null;

    /// <summary>See <see cref="IEvaluator.LogTail"/>.</summary>
    public virtual string? LogTail => null;

    /// <summary>See <see cref="IEvaluator.Waiting"/>.</summary>
    public virtual string? Waiting => null;

    /// <summary>The files of the latest call, if it succeeded and had any.</summary>
    public virtual CallAccount? Account => null;

    public virtual int NextBatchSize(ReadOnlySpan<double> point) => batchSize;

    public abstract void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation);

    /// <summary>Fills a column from the latest batch, with NaN for each call that failed.</summary>
    public virtual void Read(OutputRead read, Span<double> column) => Outputs!.Read(read, column);

    /// <summary>Says what a failed draw of the latest batch was given and what went wrong, in words for the user.</summary>
    public abstract string DescribeFailure(int draw);

    public virtual void Dispose()
    {
        // Only a kind that holds more than memory has anything to do.
    }
}
