namespace Sastro.Core.Solving.Appraising;

/// <summary>The constants by which an answer is appraised. None of them changes the search.</summary>
internal static class Thresholds
{
    /// <summary>Where noise is not shared, the models are shaken so often. More would hardly narrow a range.</summary>
    public const int Replicas = 16;

    /// <summary>The search's misfit errs on the high side, and on shared draws it would make ranges needlessly wide.</summary>
    public const double PairedMisfit = 0.2;

    /// <summary>Where noise is not shared, the curvature is in doubt too, which the slopes' errors do not show.</summary>
    public const double UnpairedCaution = 1.5;

    /// <summary>A curvature under this share of the misfit may be nothing but misfit.</summary>
    public const double BlurOfMisfit = 0.3;

    /// <summary>One under so many standard errors of the points' mean may be nothing but noise.</summary>
    public const double BlurOfNoise = 2;

    /// <summary>One under this share of the largest may be nothing but rounding.</summary>
    public const double LeastCurvature = 1e-9;

    /// <summary>A variable is not known if it moves by this share of a flat direction. Less may be the direction's error.</summary>
    public const double FlatShare = 0.1;

    /// <summary>Models are believed for so many radii, and on until their misfit is the next share of their changes.</summary>
    public const double LeastReach = 3;
    public const double ReachMisfit = 0.1;

    /// <summary>A slice is believed for so many radii, and on until the misfit, which errs high, is so many times its changes.</summary>
    public const double SliceReach = 6;

    /// <summary>A change of so many times the misfit is known to about a tenth.</summary>
    public const double ClearChange = 10;

    /// <summary>The way to the models' optimum may be off by this share, since their curvature is.</summary>
    public const double WayError = 0.5;

    /// <summary>The way still to go may be so many times the recent way, as along a bent valley.</summary>
    public const double TravelError = 2;

    /// <summary>Under this radius a smooth aim has next to no misfit. More than the next share of its changes means a kink.</summary>
    public const double NarrowRadius = 1e-3;
    public const double KinkMisfit = 2e-3;

    /// <summary>So does a model that promises so many times the changes that a wider look has found.</summary>
    public const double KinkOvershoot = 10;

    /// <summary>With this power, a step counts for half once the run has made a fifth more calls.</summary>
    public const double Fading = 4;

    /// <summary>A variable does not matter if its effect is under this share of the largest, and under the next of the gain.</summary>
    public const double NegligibleShare = 0.01;
    public const double NegligibleGainShare = 1e-3;

    /// <summary>A variable trades off once the others make its range five times as wide as it would be with them held.</summary>
    public const double Inflation = 25;

    /// <summary>A mix of variables is taken to keep this share of their own curvatures. Less may be the models' error.</summary>
    public const double LeastTie = 1e-3;

    /// <summary>So a variable whose variance grows by this much may not be known at all, and gets no range.</summary>
    public const double MostInflation = 300;

    /// <summary>Its partners are those that make up for at least this share of its step.</summary>
    public const double PartnerShare = 0.2;

    /// <summary>Steps shrink as a search closes in, so it has about this share of its recent gain still to come.</summary>
    public const double RecentShare = 0.25;

    /// <summary>A run has settled when what is still to come is under this share of its gain.</summary>
    public const double SettledShare = 0.0075;
}
