using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;

namespace Sastro.Simulators.Builtins;

/// <summary>One call of a model that takes all its randomness from the seed. NaN where it is not defined.</summary>
internal delegate double SeededModel(ReadOnlySpan<double> point, int seed);

/// <summary>A built-in model with no declared inputs.</summary>
internal sealed class SeededSimulator(SeededModel model, InputModel names, string description) : Simulator
{
    /// <summary>A model that failed on a seed would fail on it again.</summary>
    public override int Retries => 0;

    public override bool RunsUsersCode => false;

    public override IEnumerable<Operand> Uses => names.Variables.Select(variable => variable.Place);

    public override string Describe() => description;

    public override SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time) =>
        new Slot(model, inputs);

    private sealed class Slot(SeededModel model, InputModel inputs) : SimulatorSlot(inputs, LargestBatch)
    {
        private const int LargestBatch = 64;
        private readonly double[] values = new double[LargestBatch];

        public override void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
        {
            for (int draw = 0; draw < draws.Count; draw++)
            {
                values[draw] = model(point, draws.Seed(draw));
            }
        }

        public override void Read(OutputRead read, Span<double> column) => values.AsSpan(0, column.Length).CopyTo(column);

        public override string DescribeFailure(int draw) => $"the model has no finite value at {Inputs.DescribeDraw(draw)}";
    }
}
