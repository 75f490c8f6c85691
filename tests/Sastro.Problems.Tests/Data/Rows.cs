using System.Text;
using Sastro.Core;
using Sastro.Core.Estimation;
using Sastro.Core.Solving;
using Sastro.Modeling.Data;

namespace Sastro.Problems.Tests.Data;

/// <summary>Run files whose data set is given as text. Their JSON may use ' for ".</summary>
internal static class Rows
{
    public static Problem Parse(byte[] csv, string objective, string options = "", string more = "") => RunFileReader.Parse(
        new RunSource(
            $"{{{Files.OneVariable}, 'data': {{'file': 'rows.csv'{options}}}, 'objective': {objective}{more}}}"
                .Replace('\'', '"'),
            "run.json",
            "/")
        { Data = new(new DataFile(csv)) },
        new());

    public static Problem Parse(string csv, string formula, string options = "", string more = "") =>
        Parse(Encoding.UTF8.GetBytes(csv), $"{{'formula': '{formula}'}}", options, more);

    /// <summary>The cells in use, row by row as in the file, with the columns in the order of their names.</summary>
    public static double[] Cells(this Problem problem)
    {
        DataTable table = problem.Inputs.Data.Table;
        return table.Values[..(table.Rows * table.Columns)];
    }

    public static FinalEstimate Estimate(this Problem problem, long calls, long seed = 1, string preset = "sastro-df")
    {
        SearchPlan plan = problem.Plan with
        {
            EstimateOnly = true,
            Budget = calls,
            Validation = calls,
            Seed = seed,
            Settings = Presets.Find(preset),
        };
        return InProcessDriver.Run(plan, problem.CreateEvaluator).State.Final;
    }
}
