using Sastro.Core.Sampling;
using Sastro.Core.Simulators;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;

namespace Sastro.Simulators.DotNet;

/// <summary>One slot's hold on a .NET simulator: turns each draw into a <see cref="SimulatorCall"/>.</summary>
internal sealed class DotNetSlot : SimulatorSlot
{
    private readonly ISimulatorCaller caller;
    private readonly Quantity[] quantities;
    private readonly OrderedDictionary<string, int> variables = [];
    private readonly OrderedDictionary<string, int> inputs = [];
    private readonly Func<CancellationToken, SimulatorCall> request;
    private int seed;

    public DotNetSlot(InputModel model, IReadOnlyList<Output> outputs, ISimulatorCaller caller)
        : base(model, batchSize: 1)
    {
        (this.caller, Outputs, quantities, request) = (caller, new(outputs, 1), [.. model.All], Request);
        foreach ((int place, Quantity quantity) in quantities.Index())
        {
            (place < model.Variables.Count ? variables : inputs).Add(quantity.Name, place);
        }
    }

    public override OutputBatch Outputs { get; }

    public override void Call(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        seed = draws.Seed(0);
        Span<double> drawn = [0];
        Inputs.FailUndrawn(drawn);
        CallOutcome outcome = double.IsNaN(drawn[0]) ? new(null, Inputs.ExplainUndrawn(0)) : caller.Call(request, cancellation);

        // A simulator may answer its token with an exception or with half a result. Neither is this draw's outcome.
        cancellation.ThrowIfCancellationRequested();
        if (outcome.Outputs is { } given)
        {
            Take(given);
        }
        else
        {
            Outputs.Fail(0, outcome.Failure ?? "the simulator returned null");
        }
    }

    public override string DescribeFailure(int draw) =>
        $"{Outputs.FaultOf(draw)}, at {Inputs.DescribeDraw(draw)}, with seed {UserText.Number(seed)}";

    public override void Dispose()
    {
        caller.Dispose();
        base.Dispose();
    }

    private void Take(SimulatorOutputs given)
    {
        var values = new OutputValue[Outputs.Listed.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (!given.TryGet(Outputs.Listed[i].Name, out values[i]))
            {
                Outputs.Fail(0, OutputBatch.Missing(Outputs.Listed[i].Name, Unlisted(given)));
                return;
            }
        }

        Outputs.NoteUnlisted(given.Names.Count > values.Length ? Unlisted(given) : []);
        Outputs.Set(0, values);
        if (values is [{ Number: var only }] && !double.IsFinite(only))
        {
            Outputs.Fail(0, $"the simulator returned {UserText.Number(only)}");
        }
    }

    private IEnumerable<string> Unlisted(SimulatorOutputs given) =>
        given.Names.Except(Outputs.Listed.Select(output => output.Name));

    /// <summary>Each call has values of its own, so a simulator may keep it, or still be reading it after a timeout.</summary>
    private SimulatorCall Request(CancellationToken token)
    {
        double[] values = new double[quantities.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Inputs.Workspace.Value(quantities[i].Place, 0);
        }

        return new(new NamedValues("variable", variables, values), new NamedValues("input", inputs, values), seed, token);
    }
}
