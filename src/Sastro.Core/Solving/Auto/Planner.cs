namespace Sastro.Core.Solving.Auto;

/// <summary>The loop of the auto solver: fits the models, and decides what the next round is for.</summary>
internal static class Planner
{
    public static SearchState Next(Turn turn)
    {
        for (bool hasNews = true; ; hasNews = false)
        {
            Outlook outlook = new(turn, hasNews);
            if (Fillings.BeforeStep(outlook) is { } groundwork)
            {
                return groundwork;
            }

            if (outlook.ShouldReturnToStart)
            {
                return outlook.Next.Ask(new Returning(), [turn.Context.Plan.Start()]);
            }

            if (outlook.MayLeap)
            {
                return Levels.Refine(outlook, outlook.Trial!.Point);
            }

            if (outlook.StepStandsOut)
            {
                return Trials.Ask(outlook);
            }

            if (outlook.IsUnpaired && !outlook.IsTiny)
            {
                return Fillings.AgainstNoise(outlook);
            }

            // No step is worth a call. That is the fault of the points, of the radius, or of the sample.
            if (!outlook.IsNoiseBound && !outlook.IsSettled)
            {
                if (Fillings.OfGaps(outlook) is { } gaps)
                {
                    return gaps;
                }

                turn = outlook.Next.With(outlook.Next.Memory with { Refusals = 0 }).Scaled(Constants.Narrowing);
            }
            else if (outlook.NeedsVerdict)
            {
                return Verdict.Begin(outlook.Next);
            }
            else if (Levels.Widened(outlook) is { } wider)
            {
                turn = wider;
            }
            else
            {
                return Surveys.IsDue(outlook) ? Surveys.Ask(outlook) : Verdict.Glance(outlook.Next) ?? Levels.Refine(outlook);
            }
        }
    }
}
