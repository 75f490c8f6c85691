using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;
using Sastro.Core.Simulators;
using Sastro.Modeling.Inputs;
using Sastro.Text;

namespace Sastro.Simulators.DotNet;

/// <summary>One slot's hold on a .NET simulator: turns each draw into a <see cref="SimulatorCall"/>.</summary>
internal sealed class DotNetEvaluator : IEvaluator
{
    private readonly ISimulatorCaller caller;
    private readonly InputBatch batch;
    private readonly Quantity[] quantities;
    private readonly OrderedDictionary<string, int> variables = [];
    private readonly OrderedDictionary<string, int> inputs = [];
    private readonly Func<CancellationToken, SimulatorCall> request;
    private CallOutcome latest;
    private int seed;

    public DotNetEvaluator(InputModel model, ISimulatorCaller caller)
    {
        (this.caller, batch, quantities, request) = (caller, new(model, 1), [.. model.All], Request);
        foreach ((int place, Quantity quantity) in quantities.Index())
        {
            (place < model.Variables.Count ? variables : inputs).Add(quantity.Name, place);
        }
    }

    public int BatchSize => 1;

    public void Evaluate(ReadOnlySpan<double> point, DrawBatch draws, Span<double> values, CancellationToken cancellation)
    {
        batch.Fill(point, draws);
        seed = draws.Seed(0);
        values[0] = 0;
        batch.FailUndrawn(values);
        latest = double.IsNaN(values[0]) ? new(double.NaN, batch.ExplainUndrawn(0)) : caller.Call(request, cancellation);

        // A simulator may answer its token with an exception or with half a result. Neither is this draw's outcome.
        cancellation.ThrowIfCancellationRequested();
        values[0] = latest.Value;
    }

    public string DescribeFailure(int draw) =>
        $"{latest.Failure ?? $"the simulator returned {UserText.Number(latest.Value)}"}, "
        + $"at {batch.DescribeDraw(draw)}, with seed {UserText.Number(seed)}";

    public void Dispose() => caller.Dispose();

    /// <summary>Each call has values of its own, so a simulator may keep it, or still be reading it after a timeout.</summary>
    private SimulatorCall Request(CancellationToken token)
    {
        double[] values = new double[quantities.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = batch.Workspace.Value(quantities[i].Place, 0);
        }

        return new(new NamedValues("variable", variables, values), new NamedValues("input", inputs, values), seed, token);
    }
}
