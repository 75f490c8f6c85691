namespace Sastro.Core.Solving.Auto;

/// <summary>
/// The constants of the auto solver's policy, each with its reason. docs/figures.md says what they were tuned on.
/// </summary>
internal static class Constants
{
    // The trust region. Radii are shares of the setting initialRadius.

    /// <summary>
    /// Where a start's size stands in for the scale, a first step of a fifth of it seldom leaves the start's basin.
    /// </summary>
    public const double FirstRadius = 0.2;

    /// <summary>Bounds state the scale, and a stencil over a tenth of the range sees past most roughness.</summary>
    public const double FirstBoxedRadius = 1;

    /// <summary>A step that gains this share of its promise earns a wider region.</summary>
    public const double GoodRatio = 0.7;

    /// <summary>A short step that succeeds shrinks the region to no less than this share.</summary>
    public const double LeastKept = 0.5;

    /// <summary>After a refusal that may be the fault of the points and not of the radius.</summary>
    public const double MildShrink = 0.7;

    /// <summary>When a well-founded model promises nothing, a much smaller region is tried without a call.</summary>
    public const double Narrowing = 0.03;

    /// <summary>A step of this share of the radius was stopped by the region, and not by curvature.</summary>
    public const double FullStep = 0.9;

    /// <summary>Simulators often blow up at a bound, so a step goes only this share of the way to a far one.</summary>
    public const double ShareToBound = 0.7;

    /// <summary>A bound is no longer far at this share of the start's distance from it.</summary>
    public const double NearBound = 0.01;

    /// <summary>On a rough simulator a wider stencil is tried, by this factor, before a larger sample is paid for.</summary>
    public const double Widening = 3;

    /// <summary>Widening ends here, at nearly half of a range.</summary>
    public const double WidestRadius = 4;

    /// <summary>A new level starts with a radius of so many times the scatter that noise gave the last steps.</summary>
    public const double Reopening = 3;

    /// <summary>Where noise is not shared, the region shrinks by no more than this between samples.</summary>
    public const double UnpairedShrink = 0.6;

    /// <summary>Noise alone widens the region by at most this factor a step.</summary>
    public const double MostNoiseGrowth = 1.5;

    // Its shape.

    /// <summary>An axis whose changes are under this share of the largest was measured at too small a scale.</summary>
    public const double SilentShare = 1e-5;

    /// <summary>Its scale then grows by this factor at the least.</summary>
    public const double ScaleGrowth = 1e3;

    /// <summary>
    /// Each new point moves the shape this share of the way, in logarithms, to the inverse of the model's curvature.
    /// </summary>
    public const double StretchPace = 0.1;

    /// <summary>A round of many points moves it no further than this.</summary>
    public const double MostStretchPace = 0.3;

    /// <summary>A curvature whose logarithm is this far from the others is evened out faster.</summary>
    public const double OutlyingStretch = 3;

    /// <summary>That faster pace.</summary>
    public const double OutlyingPace = 0.2;

    /// <summary>A curvature under this share of the largest is not known well enough to stretch by.</summary>
    public const double LeastCurvature = 1e-6;

    /// <summary>Past this ratio of its axes, rounding would swamp the shortest.</summary>
    public const double MostStretch = 1e9;

    /// <summary>The whole curvature is measured when that costs under this share of the calls left.</summary>
    public const double SurveyShare = 0.15;

    /// <summary>
    /// Shared draws let it look closely, at this share of the radius. A wide one takes a curved valley's walls for its floor.
    /// </summary>
    public const double SurveyReach = 0.05;

    /// <summary>A survey that changed the shape by more than this was taken in the wrong one, and is repeated.</summary>
    public const double SurveyStretch = 10;

    /// <summary>On one level.</summary>
    public const int MostSurveys = 3;

    /// <summary>
    /// When this share of recent full steps missed their promise, the next level learns shape and curvature anew.
    /// </summary>
    public const double ForgettingMisses = 0.55;

    /// <summary>A step misses if its gain differs from the promise by this share.</summary>
    public const double MissedRatio = 0.4;

    /// <summary>The weight of the latest step in that share.</summary>
    public const double MissPace = 0.2;

    // The models. Sizes are in units of the misfit, which is what no quadratic describes.

    /// <summary>The expected change of a curvature from one model to the next.</summary>
    public const double Bend = 8;

    /// <summary>The same for each unit of noise, so that noisy points can still show curvature.</summary>
    public const double NoiseBend = 5;

    /// <summary>A survey interpolates.</summary>
    public const double ExactBend = 1e4;

    /// <summary>Before any trial, the misfit is taken as this share of the aim's changes.</summary>
    public const double FirstMisfit = 0.1;

    /// <summary>A model is never trusted to more than this share of its curvature at the first radius.</summary>
    public const double LeastMisfit = 0.15;

    /// <summary>The same where noise is not shared. Noise inflates the curvature, and only a wide region sees past it.</summary>
    public const double LeastUnpairedMisfit = 0.05;

    /// <summary>The weight of the latest trial in the misfit.</summary>
    public const double MisfitPace = 0.3;

    /// <summary>One wild trial raises it by no more than this factor.</summary>
    public const double MostMisfitGrowth = 30;

    /// <summary>The cost, in deviance, of choosing a misfit e times as large under noise.</summary>
    public const double MisfitTether = 0.5;

    /// <summary>The share of the radius over which a formula's kinks are rounded off when its curvature is wanted.</summary>
    public const double KinkRounding = 0.3;

    /// <summary>A rise of so many times the usual one is a wall, and no slope.</summary>
    public const double Cliff = 100;

    // The points.

    /// <summary>Points kept for each coefficient of a quadratic.</summary>
    public const double Window = 1.2;

    /// <summary>The same where the model must average noise.</summary>
    public const double NoisyWindow = 3;

    /// <summary>Points within so many radii still tell the model much.</summary>
    public const double NearRadii = 2;

    /// <summary>Where noise is not shared, the points kept hold at least this share of the draws so far.</summary>
    public const double LeastHeld = 0.7;

    /// <summary>A fit costs the cube of its points.</summary>
    public const int MostPoints = 130;

    /// <summary>A slope is well enough known if its variance is under so many times that of one new point's.</summary>
    public const double Poised = 5;

    /// <summary>On a smooth level with known curvature, slopes are measured at this share of the radius.</summary>
    public const double NarrowStencil = 0.05;

    /// <summary>
    /// After so many failed points in a row for each variable, the centre is called again, to see that it still works.
    /// </summary>
    public const int FailuresBeforeCheck = 4;

    // The sampling rule.

    /// <summary>Each level has up to so many times the draws of the last.</summary>
    public const double LevelGrowth = 4;

    /// <summary>A level that the calls left pay for fewer times than this would starve the last one.</summary>
    public const double LevelsLeft = 3;

    /// <summary>A level that is larger by less is not worth its new stencil.</summary>
    public const double LeastGrowth = 1.4;

    /// <summary>So many calls keep a small cluster busy in a round of one point.</summary>
    public const int WideRound = 16;

    /// <summary>On a smooth level a step is tried if it promises this share of what the sample's error costs.</summary>
    public const double SmoothLead = 0.06;

    /// <summary>
    /// To that is added so many times the share of the calls left that a stencil takes, since late steps are dear.
    /// </summary>
    public const double CostLead = 3;

    /// <summary>
    /// After a step that delivered, only so many times that share is asked. Along a flat, curved valley each step promises
    /// little, yet they add up, and a larger sample would make each of them dearer. With random constraints such steps only
    /// chase the sample's own limits.
    /// </summary>
    public const double CreepingLead = 0.3;

    /// <summary>On a rough level it must promise all that the error costs.</summary>
    public const double RoughLead = 1;

    /// <summary>And more where noise is not shared.</summary>
    public const double UnpairedLead = 1.5;

    /// <summary>A level is rough if this share of its noise from point to point fits no quadratic.</summary>
    public const double RoughShare = 0.25;

    /// <summary>One draw shows no error, so its level ends when steps promise under this share of the gain so far.</summary>
    public const double Stall = 1e-6;

    /// <summary>Where noise is not shared, the start is left only for a slope of √d plus so many errors.</summary>
    public const double LeavingErrors = 1.5;

    /// <summary>Or for a gain of so many times one point's noise.</summary>
    public const double LeavingGain = 3;

    /// <summary>A difference of so many standard errors is taken as real.</summary>
    public const double ClearErrors = 3;

    /// <summary>A round of this share of the budget is asked for in parts, so that a cancelled run keeps them.</summary>
    public const double InstalmentShare = 0.15;

    /// <summary>Parts of a smaller level would show too little.</summary>
    public const int LeastInstalmentLevel = 64;

    // Random constraints.

    /// <summary>
    /// A penalty starts at so many times the ratio of the aim's slope to the constraint's, which is a lone constraint's price.
    /// </summary>
    public const double PenaltyLead = 2;

    /// <summary>
    /// Constraints that oppose each other have higher prices, so penalties are raised by this factor while it helps.
    /// </summary>
    public const double PenaltyGrowth = 4;

    /// <summary>A penalty falls to no less than this share at one turn, since one noisy slope may understate it.</summary>
    public const double PenaltyDecay = 0.7;

    /// <summary>The log-odds of an event should change by no more than this over a radius.</summary>
    public const double MostLogOdds = 1.5;

    /// <summary>In a smaller region, rounding spoils the slopes from which a constraint is priced.</summary>
    public const double LeastPricedRadius = 1e-5;

    /// <summary>At one turn.</summary>
    public const int MostRaises = 3;

    /// <summary>A raise helps if it brings the step so many radii nearer to the constraints, or halves its breach.</summary>
    public const double SteeringGain = 0.05;

    /// <summary>In radii. The rounding of kinks leaves about this much.</summary>
    public const double NegligibleBreach = 1e-4;

    /// <summary>
    /// The margin shrinks with the last samples, which are all at one point, so they get this share of the calls.
    /// </summary>
    public const double AssuranceShare = 0.45;

    /// <summary>They come in so many rounds, each twice the last, so that the last correction is a short one.</summary>
    public const int AssuranceRounds = 3;

    /// <summary>While samples land far from the margin, up to so many small ones come first.</summary>
    public const int MostApproaches = 4;

    /// <summary>
    /// The samples' noise may take this share of the risk that the confidence allows. The rest is for the models.
    /// </summary>
    public const double NoiseRisk = 0.6;

    /// <summary>The error of a correction, as a share of its length. One that leads inside is allowed twice that.</summary>
    public const double SlopeError = 0.3;

    /// <summary>Without noise, so many calls are kept for stepping back inside.</summary>
    public const int ExactCorrections = 4;

    /// <summary>
    /// A constraint with so many standard errors of room runs no risk, and no longer correction is made without a call.
    /// </summary>
    public const double ClearRoom = 6;

    // Grids.

    /// <summary>So many of the model's best points on the grid are raced, since it may rank close ones wrongly.</summary>
    public const int Rivals = 3;

    /// <summary>The roundings of the model's continuous optimum that are drawn, for each discrete axis.</summary>
    public const int Roundings = 12;

    /// <summary>The stencil narrows by this factor after an iteration that gained nothing.</summary>
    public const double GridNarrowing = 3;

    /// <summary>
    /// Grid points are far apart, so their curvature may differ more from the last model's than on a continuum.
    /// </summary>
    public const double GridBend = 30;

    /// <summary>The continuous axes aim inside a random constraint by this share of their reach.</summary>
    public const double GridBackOff = 0.02;

    /// <summary>Without noise, they are tuned down to this radius before neighbours are compared.</summary>
    public const double TunedRadius = 1e-3;

    /// <summary>Without random constraints, this share of the calls is kept for a last race of the best few points.</summary>
    public const double RaceShare = 0.25;

    /// <summary>A gain counts if it is this share of its standard error.</summary>
    public const double GridLead = 0.5;

    /// <summary>
    /// So many of the best neighbours get a search of the continuous variables, which a change of a count puts out of tune.
    /// </summary>
    public const int Tours = 3;

    /// <summary>Each has so many iterations.</summary>
    public const int TourLength = 3;

    /// <summary>So many iterations without a call end the search.</summary>
    public const int MostPasses = 100;

    /// <summary>Before it says "converged", it tries up to so many neighbours.</summary>
    public const int MostNeighbours = 400;

    // Rounds that fill slots.

    /// <summary>A round has room for a full quadratic and so many steps, before its points get more draws.</summary>
    public const int LeastWidePoints = 4;

    /// <summary>No more points than this are added to a round, since a model could not use them.</summary>
    public const int MostPadding = 256;

    /// <summary>
    /// The next stencil is laid round the step, at so many times its length, so that it serves whichever step wins.
    /// </summary>
    public const double AheadReach = 1.2;

    /// <summary>The radius becomes so many times the length of the step that won.</summary>
    public const double AheadGrowth = 1.2;

    /// <summary>If none of many steps gains, it shrinks by this factor.</summary>
    public const double AheadShrink = 0.25;

    /// <summary>A level with four times the draws gains about twelve times its own loss. Up to here, a step is no more.</summary>
    public const double LeapLead = 30;

    /// <summary>Without noise, a stencil that holds a whole quadratic is this narrow, so that its curvature is exact.</summary>
    public const double NewtonReach = 0.1;

    /// <summary>With so many times a quadratic's points, a wide stencil tells more.</summary>
    public const double NewtonRoom = 4;

    /// <summary>Its centre is kept if it gains this share of what the round's best point does.</summary>
    public const double NewtonShare = 0.2;

    /// <summary>A level may spend this share of the calls left on steps that gain little.</summary>
    public const double WideLevelShare = 0.15;

    // Several optima.

    /// <summary>The share of the calls that is spread over the box, to choose starts from.</summary>
    public const double ScatterShare = 0.12;

    /// <summary>The share that that and the local searches take together.</summary>
    public const double ExploringShare = 0.5;

    /// <summary>The share on which the optima are compared. The rest refines the best.</summary>
    public const double ComparingShare = 0.06;

    /// <summary>A local search has calls for so many stencils.</summary>
    public const int StencilsPerStart = 28;

    /// <summary>It has arrived once its steps are shorter than so many scales.</summary>
    public const double ArrivedRadius = 0.02;

    /// <summary>Two searches have met if they are within so many scales, which is a fortieth of a range.</summary>
    public const double MeetingDistance = 0.25;

    /// <summary>No further search sets out once the chance of a missed best optimum is this small.</summary>
    public const double SmallChance = 0.1;

    /// <summary>A search is dropped if so many times what its model promises would still not beat the best optimum.</summary>
    public const double Loses = 5;

    /// <summary>One start in so many lies beside the best optimum.</summary>
    public const int HopEvery = 3;

    /// <summary>More searches than this would cost more in the solver's time than they are likely to gain.</summary>
    public const int MostStarts = 300;

    /// <summary>So many of the best optima are compared.</summary>
    public const int MostFinalists = 8;

    // The verdict.

    /// <summary>A change of so many rounding errors is real.</summary>
    public const double ClearRounding = 1000;

    /// <summary>The same as a share of the aim, where no model gives the rounding error.</summary>
    public const double ClearGain = 1e-12;

    /// <summary>With noise, what it finds must be this share of the gain so far.</summary>
    public const double LookGain = 1e-3;

    /// <summary>A glance at far points is taken when it costs under this share of the calls left.</summary>
    public const double GlanceShare = 0.08;

    /// <summary>With noise, the wider look is taken only when it costs under this share of the calls left.</summary>
    public const double LookShare = 0.05;

    // The limits of a dense model.

    /// <summary>Beyond, a round takes longer than most simulators do.</summary>
    public const int MostDenseDimensions = 50;

    /// <summary>Beyond so many entries of Hessians, a checkpoint is too large to write every second.</summary>
    public const int MostCurvatures = 2_000_000;
}
