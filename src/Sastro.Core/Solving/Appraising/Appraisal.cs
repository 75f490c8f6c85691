namespace Sastro.Core.Solving.Appraising;

/// <summary>What a search's last models say of its answer. It is stored, so that a result can be read without a search.</summary>
/// <param name="Variables">By variable, in the user's units. Null for one that is held fixed.</param>
/// <param name="Remaining">About how much the aim could still gain. Null if the models cannot tell.</param>
internal sealed record Appraisal(VariableResult?[] Variables, double? Remaining)
{
    /// <param name="model">The last models.</param>
    /// <param name="trend">The steps that led there.</param>
    public static Appraisal Of(FinalModel model, Trend trend)
    {
        (Domain domain, SearchBox box) = (model.Context.Domain, model.Context.Box);
        Slice[] slices = [.. Enumerable.Range(0, box.Dimensions).Select(axis => new Slice(model, axis))];
        bool?[] matters = Slice.Matter(slices, trend.Gain());
        Optimum? optimum = model.Errors is null ? null : Optimum.Of(model, model.Errors);
        VariableResult?[] variables = new VariableResult?[model.Answer.Length];
        foreach ((int axis, Slice slice) in slices.Index())
        {
            int variable = box.VariableOf(axis);
            (double Low, double High)? range =
                model.Errors?.Unseen is not null || model.Sweep is not null ? null : optimum?.Range(axis, trend.Travel[axis]);
            variables[variable] = new()
            {
                Low = ValueAt(range?.Low),
                High = ValueAt(range?.High),
                Effect = slice.Effect,
                Matters = matters[axis],
                Slice = slice.Points,
                TradesWith =
                [
                    .. from other in optimum?.Partners(axis) ?? []
                       where model.Sweep is null && matters[axis] != false && matters[other] != false
                       select domain.Plan.Variables[box.VariableOf(other)].Name,
                ],
            };

            double? ValueAt(double? offset) =>
                offset is { } step ? domain.ToPoint(box.Move(model.Answer, axis, step))[variable] : null;
        }

        return new(variables, optimum?.Remaining + (model.Errors?.Unseen ?? 0));
    }
}
