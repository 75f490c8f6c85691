using Sastro.Reports.Plots;
using Sastro.Reports.Studies;

namespace Sastro.Reports.Pages;

/// <summary>A study as one page: who came closest, how soon, and then each problem.</summary>
internal static class StudyPage
{
    public static string Of(Study study)
    {
        Page page = new($"Study of {string.Join(", ", study.Solvers)}");
        page.Title("Solvers compared");
        page.Aside(StudyText.Scope(study));
        page.Card(() => Overview(page, study));
        if (study.Profiles.Count > 0)
        {
            page.Card(() => Solvability(page, study));
        }

        foreach (StudyProblem problem in study.Problems)
        {
            page.Card(() => Problem(page, study, problem));
        }

        return page.ToString();
    }

    private static bool IsBest(StudyProblem problem, int solver) =>
        problem.Results[solver].MedianGap?.Value is { } gap && gap == problem.Results.Min(result => result.MedianGap?.Value);

    private static void Overview(Page page, Study study)
    {
        page.Heading("Median final gap");
        page.Aside("A gap is how much worse a solution is than the optimum or, where that is unknown, than the best found here. "
            + "The least of each row is bold; the intervals below tell whether it is clearly so.");
        page.Table(StudyText.MedianGaps(study), (problem, solver) => IsBest(study.Problems[problem], solver));
        foreach (string warning in study.Warnings)
        {
            page.Warning(warning);
        }
    }

    private static void Solvability(Page page, Study study)
    {
        page.Heading("Solvability");
        page.Aside("The share of each solver's runs, over all problems, that have come close. Higher and sooner is better.");
        page.Columns(() =>
        {
            foreach (IGrouping<double, Profile> profiles in study.Profiles.GroupBy(profile => profile.Tolerance))
            {
                page.Figure(StudyText.Solved(profiles.Key), StudyCharts.Solvability(profiles));
            }
        });
    }

    private static void Problem(Page page, Study study, StudyProblem problem)
    {
        page.Heading(problem.Name);
        page.Aside(string.Join(' ', StudyText.Describe(problem)));
        page.Table(StudyText.FinalValues(study, problem), (solver, column) => column == 1 && IsBest(problem, solver));
        if (problem.Results.Any(result => result.Curve.Count > 0))
        {
            string better = problem.IsMaximized ? "higher" : "lower";
            string band = study.Repeats > 1 ? ", with 80% bands" : "";
            page.Columns(() =>
            {
                page.Figure($"Mean gap{band}", StudyCharts.Gaps(problem));
                page.Figure($"Mean objective{band}: {better} is better", StudyCharts.Values(problem));
            });
            if (StudyCharts.CutNote(problem) is { } note)
            {
                page.Aside(note);
            }
        }

        if (AgreementText.Table(problem) is [_, ..] solutions)
        {
            page.Subheading("Where the seeds end");
            Array.ForEach([.. AgreementText.Verdicts(problem)], page.Paragraph);
            page.Table(solutions);
            page.Aside(AgreementText.Legend);
        }
    }
}
