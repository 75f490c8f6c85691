using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Modeling.Inputs;

/// <summary>One thread's values of an <see cref="InputModel"/> for a batch of draws.</summary>
internal sealed class InputBatch
{
    private readonly InputModel model;
    private readonly InputSampler[] samplers;
    private readonly List<Operand> failedInputs = [];
    private readonly int[] rowStarts;
    private readonly double[][] scores;
    private readonly double[] joined;

    public InputBatch(InputModel model, int capacity)
    {
        this.model = model;
        Workspace = new Workspace(model.Scope, capacity);
        samplers = [.. model.Random.Select(input => new InputSampler(input, Workspace))];
        rowStarts = new int[model.Data is null ? 0 : capacity];
        joined = new double[model.Copula is null ? 0 : capacity];
        scores = [.. samplers.Select(_ => new double[joined.Length])];
    }

    /// <summary>Holds every quantity of the model after <see cref="Fill"/>.</summary>
    public Workspace Workspace { get; }

    public void Fill(ReadOnlySpan<double> point, DrawBatch draws)
    {
        Workspace.Begin(draws.Count);
        failedInputs.Clear();
        for (int i = 0; i < model.Variables.Count; i++)
        {
            Workspace.SetScalar(model.Variables[i].Place, point[i]);
        }

        if (model.Data is { Table: { } table, Columns: var columns })
        {
            table.Locate(draws.Axis(0), rowStarts);
            for (int column = 0; column < columns.Count; column++)
            {
                table.Gather(column, rowStarts, Workspace.Column(columns[column].Place));
            }
        }

        for (int input = 0; input < samplers.Length; input++)
        {
            if (!samplers[input].Fill(UniformsOf(input, draws)))
            {
                failedInputs.Add(model.Random[input].Place);
            }
        }

        for (int i = 0; i < model.Derived.Count; i++)
        {
            Workspace.Assign(model.Derived[i].Formula, model.Derived[i].Place);
        }
    }

    /// <summary>Fails each call with an input that could not be drawn, even if the objective did not look at it.</summary>
    public void FailUndrawn(Span<double> values)
    {
        foreach (Operand place in failedInputs)
        {
            Span<double> column = Workspace.Column(place);
            for (int draw = 0; draw < column.Length; draw++)
            {
                values[draw] = double.IsNaN(column[draw]) ? double.NaN : values[draw];
            }
        }
    }

    /// <summary>Why the first of a draw's inputs could not be drawn, or null if all were.</summary>
    public string? ExplainUndrawn(int draw) =>
        samplers.Select(sampler => sampler.ExplainFailure(draw)).FirstOrDefault(reason => reason is not null);

    /// <summary>Words what a formula gives for a draw on which it failed, with the derived value that is to blame.</summary>
    public string ExplainValue(Formula formula, string name, int draw)
    {
        double[] values = new double[Workspace.Capacity];
        Workspace.Evaluate(formula, values);
        HashSet<Operand> sources = model.SourcesOf(formula.Uses);
        DerivedValue? cause = model.Derived.FirstOrDefault(
            value => sources.Contains(value.Place) && !double.IsFinite(Workspace.Value(value.Place, draw)));
        string outcome = $"{name} gives {UserText.Number(values[draw])}";
        return cause is null ? outcome : $"{outcome}, and the derived value {UserText.Quote(cause.Name)} is not finite";
    }

    /// <summary>Lists a draw's values as <c>name = value</c>.</summary>
    public string DescribeDraw(int draw) => UserText.List(model.All.Select(
        quantity => $"{UserText.Brief(quantity.Name)} = {UserText.Number(Workspace.Value(quantity.Place, draw))}"));

    private ReadOnlySpan<double> UniformsOf(int input, DrawBatch draws)
    {
        Span<double> own = draws.Axis(model.NoiseDimensions - samplers.Length + input);
        model.Copula?.Join(input, own, scores, joined.AsSpan(0, own.Length));
        return model.Copula is null ? own : joined.AsSpan(0, own.Length);
    }
}
