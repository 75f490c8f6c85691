using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;

namespace Sastro.Simulators;

/// <summary>A compiled formula, the user's or a built-in's. Null where inputs and derived values say it all.</summary>
internal sealed class FormulaSimulator(Formula? formula, string description) : Simulator
{
    // A batch's columns should stay in the processor's cache, and a model with very many must not take a silo's memory.
    private const int LargestBatch = 1024;
    private const int SmallestBatch = 8;
    private const int ValuesInBatch = 1 << 18;

    /// <summary>A formula that failed on a draw would fail on it again.</summary>
    public override int Retries => 0;

    public override bool RunsUsersCode => false;

    public override IEnumerable<Operand> Uses => formula?.Uses ?? [];

    public override string Describe() => description;

    public override SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time) =>
        new Slot(formula, inputs, Math.Clamp(ValuesInBatch / (inputs.Scope.Columns + 1), SmallestBatch, LargestBatch));

    private sealed class Slot(Formula? formula, InputModel inputs, int batchSize) : SimulatorSlot(inputs, batchSize)
    {
        public override void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
        {
            // The formula runs when it is read, straight into the column that wants it.
        }

        public override void Read(OutputRead read, Span<double> column) => Inputs.Workspace.Evaluate(formula!, column);

        public override string DescribeFailure(int draw) =>
            $"{Inputs.ExplainUndrawn(draw) ?? Inputs.ExplainValue(formula!, "the formula", draw)}, "
            + $"at {Inputs.DescribeDraw(draw)}";
    }
}
