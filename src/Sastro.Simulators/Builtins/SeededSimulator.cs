using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;

namespace Sastro.Simulators.Builtins;

/// <summary>One call of a model that takes all its randomness from the seed. NaN where it is not defined.</summary>
internal delegate double SeededModel(ReadOnlySpan<double> point, int seed);

/// <summary>F as a built-in model with no declared inputs.</summary>
internal sealed class SeededSimulator(SeededModel model, InputModel names, string description) : Objective
{
    /// <summary>A model that failed on a seed would fail on it again.</summary>
    public override int Retries => 0;

    public override bool RunsUsersCode => false;

    public override IEnumerable<Operand> Uses => names.Variables.Select(variable => variable.Place);

    public override string Describe() => description;

    public override IEvaluator CreateEvaluator(InputModel inputs) => new Evaluator(model, inputs);

    private sealed class Evaluator(SeededModel model, InputModel inputs) : IEvaluator
    {
        private readonly double[] latest = new double[inputs.Variables.Count];

        public int BatchSize => 64;

        public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
        {
            point.CopyTo(latest);
            for (int draw = 0; draw < draws.Count; draw++)
            {
                values[draw] = model(point, draws.Seed(draw));
            }
        }

        public string DescribeFailure(int draw) => "the model has no finite value at "
            + UserText.List(inputs.Variables.Zip(latest, (variable, value) => $"{variable.Name} = {UserText.Number(value)}"));

        public void Dispose()
        {
            // A model holds nothing but memory.
        }
    }
}
