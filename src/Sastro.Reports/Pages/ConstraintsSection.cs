using Sastro.Text;

namespace Sastro.Reports.Pages;

/// <summary>The part of a run's page that shows how each constraint stands, and what easing it would gain.</summary>
internal static class ConstraintsSection
{
    private const int LongestFormula = 300;

    public static void Write(Page page, RunResult run)
    {
        page.Heading("Constraints");

        // The later rows are folded away, and a failure must not be among them.
        string[][] rows = [.. run.Constraints.OrderBy(each => each.Holds != false).Select(Row)];
        page.LongTable(["Constraint", "Verdict", "Left side", "Low", "High"], rows, "more constraint");
        foreach (ConstraintResult constraint in run.Constraints)
        {
            if (ConstraintText.Easing(run, constraint) is { } easing)
            {
                page.Paragraph($"{UserText.Shorten(constraint.Formula, LongestFormula)} binds: {easing}.");
            }
        }

        if (run.Constraints.Any(each => each.Low < each.High))
        {
            page.Aside($"Low and high are the ends of the left side's 95% interval. {ConstraintText.CloseNote(run)}".TrimEnd());
        }
    }

    private static string[] Row(ConstraintResult constraint)
    {
        string[] cells = constraint is { Value: { } value, Low: { } low, High: { } high } && low < high
            ? Figures.Alike(value, low, high)
            : [ConstraintText.LeftSide(constraint), "", ""];
        return [UserText.Shorten(constraint.Formula, LongestFormula), ConstraintText.Verdict(constraint), .. cells];
    }
}
