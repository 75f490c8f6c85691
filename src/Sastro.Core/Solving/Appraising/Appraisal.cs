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
        Slice[] slices = [.. Enumerable.Range(0, box.Dimensions).Select(axis => new Slice(model, axis, trend.Gain()))];
        bool?[] matters = Slice.Matter(slices, trend.Gain());
        Optimum? optimum = model.Errors is null ? null
            : Optimum.Of(model, model.Errors, Enumerable.Range(0, box.Dimensions).Where(axis => matters[axis] != false));
        VariableResult?[] variables = new VariableResult?[model.Answer.Length];
        foreach ((int axis, Slice slice) in slices.Index())
        {
            int variable = box.VariableOf(axis);
            (double Low, double High)? range =
                matters[axis] == false || model.Errors?.Unseen is not null || model.IsAtKink ? null
                : optimum?.Range(axis, trend.Travel[axis]);
            variables[variable] = new()
            {
                Low = ValueAt(range?.Low),
                High = ValueAt(range?.High),
                Effect = slice.Effect,
                Matters = matters[axis],
                Slice = slice.Points,
                TradesWith =
                [
                    .. from other in optimum?.Ties.Partners(axis) ?? []
                       where !model.IsAtKink
                       select domain.Plan.Variables[box.VariableOf(other)].Name,
                ],
            };

            double? ValueAt(double? offset) =>
                offset is { } step ? domain.ToPoint(box.Move(model.Answer, axis, step))[variable] : null;
        }

        // Noise that shifts a quadratic's optimum by a loss L changes it at the start by 2√(L·gain). One difference of draws may
        // be half the usual.
        double unseen = model.Errors?.Unseen is { } spread && trend.Gain() > 0 ? spread * (spread / trend.Gain()) : 0;
        return new(variables, optimum?.Remaining is { } left ? Math.Min(left + unseen, double.MaxValue) : null);
    }
}
