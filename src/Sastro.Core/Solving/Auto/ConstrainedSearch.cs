using Sastro.Core.Evaluation;
using Sastro.Core.Solving.Appraising;

namespace Sastro.Core.Solving.Auto;

/// <summary><see cref="AutoSearch"/> on a part of the budget, and then <see cref="Assurance"/> on the rest.</summary>
internal sealed class ConstrainedSearch(SearchContext context) : ISearch
{
    private readonly AutoSearch search = new(context);

    public long LeastUsefulCalls => search.LeastUsefulCalls;

    public SolverChoice Choice(SearchState state) => search.Choice(state);

    public bool SeemsNoiseless(SearchState state) => search.SeemsNoiseless(state);

    public double[] PointOf(SearchState state, int site) => search.PointOf(state, site);

    public FinalModel? LastModel(SearchState state) => search.LastModel(state);

    public SearchState Begin(SearchState state)
    {
        if (state.Auto is { Stage: Assuring done } && state.CallsLeft < done.Samples.Sum(sample => sample.Size))
        {
            // Too few calls were added to search again and then assure the answer as well as it is now.
            return new Assurance(Turn.Of(context, state).AtCentre(), done).Next();
        }

        long reserve = (long)(context.ReservedShare * state.CallsLeft);
        return Searching(state with { Auto = state.Auto is null ? null : state.Auto with { Reserve = reserve } }, search.Begin);
    }

    public SearchState Absorb(SearchState state, IReadOnlyList<SampleOutcome> outcomes)
    {
        if (state.Auto!.Stage is not Assuring stage)
        {
            return Searching(state, held => search.Absorb(held, outcomes));
        }

        Observation seen = context.Sampler.Observe(PointOf(state, 0), outcomes);
        return new Assurance(Turn.Of(context, state).AtCentre(), stage with { Samples = [.. stage.Samples, seen] }).Next();
    }

    private SearchState Searching(SearchState state, Func<SearchState, SearchState> act)
    {
        AutoState? memory = state.Auto is { } known ? known with { Reserve = context.Reserve(state, known.Reserve) } : null;
        long allowed = state.CallsLeft - Math.Min(state.CallsLeft, HeldBack(memory));
        SearchState next = act(state with { CallsLeft = allowed }) with { CallsLeft = state.CallsLeft };
        return next is { Stop.Reason: not (StopReason.Failed or StopReason.Unbounded), Latest: not null, Auto.Known.Length: > 0 }
            ? new Assurance(Turn.Of(context, next with { Stop = null }).AtCentre(), new(next.Stop, [])).Next()
            : next;
    }

    private long HeldBack(AutoState? memory) => context.Random.Length == 0 || memory is not { Known.Length: > 1 } ? 0
        : memory.Noise == NoiseKind.None || context.Plan.AffordsCensus(memory.Level.Size)
            ? Math.Min(memory.Reserve, Constants.ExactCorrections * memory.Level.Size)
        : memory.Reserve;
}
