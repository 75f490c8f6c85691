using System.Text.Json.Serialization;
using Sastro.Core.Evaluation;

namespace Sastro.Core.Solving.Auto;

/// <summary>What a round of <see cref="AutoSearch"/> is for, with all that is needed to judge its outcome.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "stage")]
[JsonDerivedType(typeof(Opening), "opening")]
[JsonDerivedType(typeof(Scaling), "scaling")]
[JsonDerivedType(typeof(Filling), "filling")]
[JsonDerivedType(typeof(Trying), "trying")]
[JsonDerivedType(typeof(Repeating), "repeating")]
[JsonDerivedType(typeof(Leveling), "leveling")]
[JsonDerivedType(typeof(Anchoring), "anchoring")]
[JsonDerivedType(typeof(Confirming), "confirming")]
[JsonDerivedType(typeof(Looking), "looking")]
[JsonDerivedType(typeof(Returning), "returning")]
[JsonDerivedType(typeof(Gathering), "gathering")]
[JsonDerivedType(typeof(Surveying), "surveying")]
[JsonDerivedType(typeof(Checking), "checking")]
[JsonDerivedType(typeof(Assuring), "assuring")]
[JsonDerivedType(typeof(Scouting), "scouting")]
[JsonDerivedType(typeof(Glancing), "glancing")]
[JsonDerivedType(typeof(Launching), "launching")]
internal abstract record Stage;

/// <summary>
/// The start alone, so that a simulator that does not work costs a call or two. A second probe looks for noise.
/// </summary>
internal sealed record Opening : Stage;

/// <summary>Points along some axes, which also show whether their scales are right.</summary>
/// <param name="Axes">The axis of each probe.</param>
/// <param name="HasTwin">A last probe lies all but on the first, to show whether shared draws cancel noise.</param>
/// <param name="IsFirst">It has every axis.</param>
internal sealed record Scaling(int[] Axes, bool HasTwin, bool IsFirst) : Stage;

/// <summary>
/// An <see cref="Opening"/> and the first <see cref="Scaling"/> in one round, where rounds cost more than calls.
/// </summary>
/// <param name="AtStart">The opening's probes.</param>
/// <param name="Scaling">The rest.</param>
internal sealed record Launching(int AtStart, Scaling Scaling) : Stage;

/// <summary>Points in the directions that the model knows least of.</summary>
internal sealed record Filling : Stage;

/// <summary>As <see cref="Filling"/>, in <see cref="Instalments"/>.</summary>
/// <param name="Done">By probe, the parts that have come.</param>
internal sealed record Gathering(SampleOutcome[][] Done) : Stage;

/// <summary>The model's least point.</summary>
/// <param name="Length">The step's share of the radius.</param>
/// <param name="From">The model's aim at the centre.</param>
/// <param name="Promised">Its decrease over the step.</param>
/// <param name="Expected">The model's statistics at the point.</param>
/// <param name="Weights">How much each statistic matters to the aim.</param>
/// <param name="MisfitFactor">The model's error there for each unit of misfit.</param>
/// <param name="ModelNoise">Its error there from noise.</param>
/// <param name="Noise">The noise of the trial itself.</param>
/// <param name="LeastShrink">No less than this share of the radius keeps the model above the noise.</param>
/// <param name="WasPoised">Whether the points round the centre were enough to blame a refusal on the radius.</param>
/// <param name="WasWalled">Whether a wall was in sight.</param>
internal sealed record Trying(
    double Length, double From, double Promised, double[] Expected, double[] Weights, double MisfitFactor, double ModelNoise,
    double Noise, double LeastShrink, bool WasPoised, bool WasWalled) : Stage;

/// <summary>Enough points to measure the whole curvature.</summary>
internal sealed record Surveying : Stage;

/// <summary>The centre again, to measure noise that is not shared.</summary>
internal sealed record Repeating : Stage;

/// <summary>The centre again, since everything else fails.</summary>
internal sealed record Checking : Stage;

/// <summary>One point on a large sample, to find out how far it must keep from the random constraints.</summary>
/// <param name="Stop">Why the search before it ended.</param>
/// <param name="Samples">Those so far.</param>
internal sealed record Assuring(Stop Stop, Observation[] Samples) : Stage;

/// <summary>Far points, for a way into the constraints: see <see cref="Seeking"/>.</summary>
internal sealed record Scouting : Stage;

/// <summary>A few far points, before a rough simulator gets a larger sample.</summary>
internal sealed record Glancing : Stage;

/// <summary>The start, since noisy points do not show that leaving it gains.</summary>
internal sealed record Returning : Stage;

/// <summary>The centre on a new level's draws, and perhaps the start beside it.</summary>
internal sealed record Leveling : Stage;

/// <summary>
/// The centre on a larger sample, for an aim that depends on the statistics' values and not only on their slopes.
/// </summary>
internal sealed record Anchoring : Stage;

/// <summary>The centre on other draws, before the search trusts that there is no noise.</summary>
internal sealed record Confirming : Stage;

/// <summary>Points at one distance in many directions, before the search trusts that it has converged.</summary>
/// <param name="Rung">Which distance.</param>
internal sealed record Looking(int Rung) : Stage;
