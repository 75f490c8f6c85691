using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;

namespace Sastro.Simulators;

/// <summary>F as a compiled formula, the user's or a built-in's.</summary>
internal sealed class FormulaSimulator(Formula formula, string description) : Objective
{
    // A batch's columns should stay in the processor's cache, and a model with very many must not take a silo's memory.
    private const int LargestBatch = 1024;
    private const int SmallestBatch = 8;
    private const int ValuesInBatch = 1 << 18;

    /// <summary>A formula that failed on a draw would fail on it again.</summary>
    public override int Retries => 0;

    public override bool RunsUsersCode => false;

    public override IEnumerable<Operand> Uses => formula.Uses;

    public override string Describe() => description;

    public override IEvaluator CreateEvaluator(InputModel inputs) =>
        new Evaluator(formula, inputs, Math.Clamp(ValuesInBatch / (inputs.Scope.Columns + 1), SmallestBatch, LargestBatch));

    private sealed class Evaluator(Formula formula, InputModel inputs, int batchSize) : IEvaluator
    {
        private readonly InputBatch batch = new(inputs, batchSize);

        public int BatchSize => batchSize;

        public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
        {
            batch.Fill(point, draws);
            batch.Workspace.Evaluate(formula, values);
            batch.FailUndrawn(values);
        }

        public string DescribeFailure(int draw) =>
            $"{batch.ExplainUndrawn(draw) ?? ExplainValue(draw)}, at {batch.DescribeDraw(draw)}";

        public void Dispose()
        {
            // A formula holds nothing but memory.
        }

        private string ExplainValue(int draw)
        {
            double[] values = new double[batchSize];
            batch.Workspace.Evaluate(formula, values);
            HashSet<Operand> sources = inputs.SourcesOf(formula.Uses);
            DerivedValue? cause = inputs.Derived.FirstOrDefault(
                value => sources.Contains(value.Place) && !double.IsFinite(batch.Workspace.Value(value.Place, draw)));
            string outcome = $"the formula gives {UserText.Number(values[draw])}";
            return cause is null ? outcome : $"{outcome}, and the derived value {UserText.Quote(cause.Name)} is not finite";
        }
    }
}
