using System.Security.Cryptography;
using System.Text;
using Sastro.Client;
using Sastro.Contracts;
using Sastro.Problems;
using Sastro.Storage.Runs;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Studies;

/// <summary>One run file of a study, checked against every solver, and the ids of the runs that are made of it.</summary>
internal sealed record StudyFile
{
    /// <summary>The problem's name, or its path if another file has the same name.</summary>
    public required string Label { get; init; }

    public required Submission Submission { get; init; }

    public required long Budget { get; init; }

    /// <summary>Null if only the silos' catalog can tell what the file means.</summary>
    public required Problem? Problem { get; init; }

    /// <summary>What its runs' ids start with.</summary>
    private string Stem { get; init; } = "";

    /// <summary>A hash of all that decides its runs but their solver and seed.</summary>
    private string Content { get; init; } = "";

    /// <exception cref="BadInputException">A file is refused. Nothing has been started by then.</exception>
    public static StudyFile[] ReadAll(IEnumerable<string> paths, StudySettings settings)
    {
        StudyFile[] files = [.. paths.Select(path => Read(path, settings))];
        if (files.GroupBy(file => file.Content).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            string names = string.Join(" and ", twice.Take(2).Select(file => UserText.Escape(file.Submission.FileName)));
            throw new BadInputException($"{names} are the same problem. Give each problem once.");
        }

        return [.. files.Select(file =>
            files.Count(other => other.Label == file.Label) > 1 ? file with { Label = file.Submission.FileName } : file)];
    }

    public string IdOf(string solver, long seed) => Invariant($"{Stem}-{solver}-{seed}-{Content[..10]}");

    /// <summary>The id of the run that estimates the objective at a point.</summary>
    public string IdOf(double[] point, long samples) =>
        $"score-{Hash(Invariant($"{Content} {samples} {string.Join(' ', point.Select(BitConverter.DoubleToInt64Bits))}"))[..20]}";

    private static StudyFile Read(string path, StudySettings settings)
    {
        var source = RunSource.Read(path);
        RunOverrides overrides = new(Budget: settings.Budget, Simulator: settings.Simulator);
        bool onSilosOnly = settings.Cluster is not null && RunFileReader.CatalogName(source, overrides) is not null;
        Problem? problem = null;
        foreach (string solver in onSilosOnly ? [] : settings.Solvers)
        {
            problem = RunFileReader.Parse(source, overrides with { Solver = solver }, settings.Silo.Catalog);
        }

        problem?.Verify();
        string name = problem?.Name ?? RunFileReader.Precheck(source, overrides);
        string? study = settings.Name;
        Submission submission = RunLauncher.SubmissionOf(source, overrides);

        // The same text in another folder runs another folder's program.
        string folder = problem is { RunsUsersCode: true, CatalogName: null } ? source.Folder : "";

        // Stored studies are found again by this text, so it keeps the form of format 1 whatever the format is.
        Submission placeless = submission with { FileName = name, Folder = folder, IsFile = false };
        string stored = $$"""{"format":1,"data":{{StoredFormat.TextOf(placeless)}}}""";
        return new()
        {
            Label = name,
            Submission = submission,
            Budget = RunFileReader.BudgetOf(source, overrides),
            Problem = problem,
            Stem = study is null ? RunIds.Slug(name) : $"{RunIds.Slug(study)}-{RunIds.Slug(name)}",
            Content = Hash($"{study}\n{stored}"),
        };
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
