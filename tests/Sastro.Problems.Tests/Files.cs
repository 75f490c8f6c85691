using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Problems.Tests;

/// <summary>Builds and evaluates small run files. Their text may use ' for ".</summary>
internal static class Files
{
    public const string OneVariable = "'variables': [{'name': 'x', 'start': 1}]";
    public const string Minimal = OneVariable + ", 'objective': {'formula': 'x^2'}";

    public static Problem ParseText(string text, RunOverrides? overrides = null) =>
        RunFileReader.Parse(new RunSource(text, "run.json", "/"), overrides ?? new());

    public static Problem Parse(string members, RunOverrides? overrides = null) =>
        ParseText("{" + members.Replace('\'', '"') + "}", overrides);

    public static string Refusal(string members, RunOverrides? overrides = null) =>
        Assert.Throws<BadInputException>(() => Parse(members, overrides)).Message;

    public static string WithInputs(string inputs, string formula = "x") =>
        $"{OneVariable}, 'inputs': [{inputs}], 'objective': {{'formula': '{formula}'}}";

    public static RunSource ExampleSource(string name) =>
        RunSource.Read(Path.Combine(AppContext.BaseDirectory, "examples", name + ".json"));

    public static Problem Example(string name) => RunFileReader.Parse(ExampleSource(name), new());

    /// <summary>One batch; each draw lists its uniforms.</summary>
    public static double[] Evaluate(this IEvaluator evaluator, double[] point, params double[][] draws)
    {
        var batch = new DrawBatch(draws[0].Length, draws.Length);
        batch.Reset(draws.Length, default, 0);
        for (int draw = 0; draw < draws.Length; draw++)
        {
            for (int axis = 0; axis < batch.Dimensions; axis++)
            {
                batch.Axis(axis)[draw] = draws[draw][axis];
            }
        }

        double[] values = new double[draws.Length];
        evaluator.Evaluate(point, batch, values, CancellationToken.None);
        return values;
    }

    public static double Call(this Problem problem, double[] point, params double[] uniforms)
    {
        using IEvaluator evaluator = problem.CreateEvaluator();
        return evaluator.Evaluate(point, [uniforms])[0];
    }

    /// <summary>The mean of a problem with one input, by the midpoint rule on its uniform.</summary>
    public static double Mean(this Problem problem, params double[] point)
    {
        const int Cells = 200_000;
        using IEvaluator evaluator = problem.CreateEvaluator();
        return Enumerable.Range(0, Cells).Select(cell => new[] { (cell + 0.5) / Cells })
            .Chunk(evaluator.BatchSize).SelectMany(draws => evaluator.Evaluate(point, draws)).Average();
    }
}
