using Sastro.Core.Estimation;

namespace Sastro.Core.Solving;

/// <summary>What a search's own samples say of the constraints at its incumbent.</summary>
/// <param name="Constraints">In the user's order.</param>
/// <param name="IsAssured">The random ones are met with the stated confidence.</param>
internal sealed record Standing(ConstraintEstimate[] Constraints, bool IsAssured);

/// <param name="Left">The constraint's left side.</param>
/// <param name="Excess">By how much it is broken; at most zero if it is met.</param>
/// <param name="Easing">Null unless it binds.</param>
internal sealed record ConstraintEstimate(FinalEstimate Left, FinalEstimate Excess, Easing? Easing = null);

/// <summary>What easing a constraint would gain, by the search's last models.</summary>
/// <param name="Price">The gain in the aim for each unit of easing.</param>
/// <param name="Least">On a grid, the easing that lets in the next better point. Less gains nothing.</param>
internal sealed record Easing(double Price, double? Least = null);
