using System.CommandLine;
using Sastro.Cli.Output;
using Sastro.Cli.Studies;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Reports.Pages;
using Sastro.Reports.Plots;
using Sastro.Reports.Studies;
using Sastro.Studies;
using Sastro.Text;
using static Sastro.Cli.Studies.CompareOptions;

namespace Sastro.Cli.Commands;

internal static class CompareCommand
{
    private static readonly Dictionary<string, Func<Study, string>> Formats = new()
    {
        [".html"] = StudyPage.Of,
        [".csv"] = StudyCsv.Of,
        [".json"] = study => study.ToJson() + "\n",
    };

    public static Command Create() => Invocation.Handle(
        new("compare", "Run solvers on problems over several seeds, and compare them. The same command again resumes.")
        {
            Files, Solvers, Repeats, Options.Budget, Out, Plots, Tolerances, ScoreSamples, Name, CompareOptions.Parallel,
            Options.Slots, Options.Simulators, Options.Simulator, Options.Cluster, Options.Tls,
        },
        CompareAsync);

    private static async Task<ExitCode> CompareAsync(Invocation invocation)
    {
        string[] paths = invocation.Get(Files);
        string[] solvers = ReadSolvers(invocation.Get(Solvers));
        double[] tolerances = ReadTolerances(invocation.Get(Tolerances)!);
        (string Path, string Ending)[] outputs = [.. (invocation.Get(Out) ?? []).Select(path => (path, CheckOut(path, paths)))];
        string? plots = invocation.Get(Plots);
        if (plots is not null && (string.IsNullOrWhiteSpace(plots) || File.Exists(plots)))
        {
            throw new BadInputException($"--plots is {UserText.Quote(plots)}. Give a folder.");
        }

        StudySettings settings = SettingsOf(invocation, solvers);
        if (invocation.Get(Solvers) is null
            && StudyFile.ReadAll(paths, settings with { Solvers = [Presets.Auto] })
                .Any(file => file.Problem?.Plan.NeedsAuto() == true))
        {
            Terminal.Note("The paper's presets cannot take every file, so only auto is run.");
            settings = settings with { Solvers = [Presets.Auto] };
        }

        StudyFile[] files = StudyFile.ReadAll(paths, settings);
        foreach (string warning in files.SelectMany(file => file.Problem?.Warnings ?? []))
        {
            Terminal.Note(ResultText.Warning(warning));
        }

        await Invocation.WarnOfSettingsAsync(invocation.Store);
        Study study;
        try
        {
            using StudyProgress progress = new(files.Length * settings.Solvers.Count * settings.Repeats);
            study = await new StudyRunner(settings, files, progress).RunAsync(tolerances, invocation.Interrupt);
        }
        catch (OperationCanceledException) when (invocation.Interrupt.IsCancellationRequested)
        {
            return Terminal.Fail(
                ExitCode.Interrupted, "The study was interrupted. The same command goes on with it.", invocation.Json);
        }

        IEnumerable<(string Path, string Text)> plotFiles = plots is null ? [] : PlotFiles(study, plots);
        foreach ((string path, string text) in outputs.Select(file => (file.Path, Formats[file.Ending](study))).Concat(plotFiles))
        {
            OutputFile.Write(path, text);
            Terminal.Note($"Wrote {path}.");
        }

        Print(study, invocation);
        return study.Runs.All(run => run.Value is not null || run.Feasible == false) ? ExitCode.Done : ExitCode.Failed;
    }

    private static StudySettings SettingsOf(Invocation invocation, string[] solvers) => new()
    {
        Store = invocation.Store,
        Silo = invocation.SiloSettings,
        Cluster = invocation.Get(Options.Cluster) ? invocation.Client : null,
        Solvers = solvers,
        Repeats = (int)(invocation.Get(Repeats) ?? DefaultRepeats),
        Name = invocation.Get(Name),
        Simulator = invocation.Get(Options.Simulator),
        Budget = invocation.Get(Options.Budget),
        ScoreSamples = invocation.Get(ScoreSamples),
        MostInFlight = (int?)invocation.Get(CompareOptions.Parallel),
        DeleteCommand = id => invocation.CommandLine($"delete {id}"),
    };

    private static string CheckOut(string path, string[] runFiles)
    {
        string ending = OutputFile.Check(path, [.. Formats.Keys]);
        return runFiles.Any(file => file.Length > 0 && Path.GetFullPath(file) == Path.GetFullPath(path))
            ? throw new BadInputException($"--out is {UserText.Quote(path)}, which is one of the run files. Give another name.")
            : ending;
    }

    private static IEnumerable<(string Path, string Text)> PlotFiles(Study study, string folder)
    {
        IEnumerable<(string Name, Chart Chart)> charts =
        [
            .. study.Problems.SelectMany(problem => ((string, Chart)[])
            [
                ($"{RunIds.Slug(problem.Name)}-gap", StudyCharts.Gaps(problem)),
                ($"{RunIds.Slug(problem.Name)}-objective", StudyCharts.Values(problem)),
            ]),
            .. study.Profiles.GroupBy(profile => profile.Tolerance)
                .Select(profiles => ($"solvability-{Figures.Number(profiles.Key)}", StudyCharts.Solvability(profiles))),
        ];

        // Names that differ only in signs which a file name cannot have are told apart by a number.
        return charts.GroupBy(each => each.Name).SelectMany(same => same.Select((each, i) =>
            (Path.Combine(folder, $"{each.Name}{(i == 0 ? "" : $"-{Figures.Count(i + 1)}")}.svg"), each.Chart.ToSvg("chart"))));
    }

    private static IEnumerable<string> Paragraphs(Study study, StudyProblem problem)
    {
        yield return string.Join('\n', [UserText.Escape(problem.Name), .. StudyText.Describe(problem)]);
        yield return Terminal.Table(StudyText.FinalValues(study, problem));
        if (AgreementText.Table(problem) is [_, ..] solutions)
        {
            yield return string.Join('\n', [.. AgreementText.Verdicts(problem), AgreementText.Legend]);
            yield return Terminal.Table(solutions);
        }
    }

    private static void Print(Study study, Invocation invocation)
    {
        if (invocation.Json)
        {
            Terminal.PrintJson(study, StudyJson.Default.Study);
        }
        else
        {
            IEnumerable<string> parts =
            [
                .. study.Problems.SelectMany(problem => Paragraphs(study, problem)),
                .. study.Profiles.GroupBy(profile => profile.Tolerance)
                    .Select(profiles => $"{StudyText.Solved(profiles.Key)}\n\n{Terminal.Table(StudyText.Solved(profiles))}"),
                StudyText.Scope(study),
            ];
            Terminal.Print(string.Join("\n\n", parts));
        }

        foreach (string warning in study.Warnings)
        {
            Terminal.Note(ResultText.Warning(warning));
        }
    }
}
