using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Sastro.Core.Evaluation;
using Sastro.Core.Sampling;

namespace Sastro.Problems.Tests.Commands;

/// <summary>A folder with a real simulator in it, and one slot's hold on that.</summary>
internal sealed class Rig : IDisposable
{
    public const string Model = """
        "variables": [{"name": "x", "start": 1}], "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}]
        """;

    /// <summary>The interpreter itself: a version manager's wrapper takes longer to start than most tests here to run.</summary>
    private static readonly Lazy<string> Python = new(() =>
    {
        using var python = Process.Start(
            new ProcessStartInfo("python3", ["-c", "import sys; print(sys.executable)"]) { RedirectStandardOutput = true });
        return python.StandardOutput.ReadToEnd().Trim();
    });

    private readonly SkippingClock clock = new();

    public string Folder { get; } = Directory.CreateTempSubdirectory("sastro test ").FullName;

    public IEvaluator Evaluator { get; private set; }

    /// <summary>The calls that the simulator has counted itself, in all its lives.</summary>
    public int OwnCount => Lines("calls").Length;

    /// <summary>A Python simulator that runs <paramref name="body"/> for each request; n counts the calls of this life.</summary>
    public static Rig Line(string body, string options = "", string before = "", string after = "", string model = Model)
    {
        Rig rig = new();
        rig.Write("sim.py", $$"""
            import json, os, subprocess, sys, time
            def say(text): sys.stdout.buffer.write(text.encode()); sys.stdout.flush()
            def reply(value): say(json.dumps({"id": id, "value": value}) + "\n")
            def note(name, text):
                with open(name, "a") as file: file.write(f"{text}\n")
            def spawn(**how): note("pids", subprocess.Popen(["sleep", "600"], **how).pid)
            def hang(): note("pids", os.getpid()); note("hanging", 1); time.sleep(600)
            {{before}}
            for n, line in enumerate(sys.stdin, 1):
                request = json.loads(line)
                id, x, u = request["id"], request["variables"]["x"], request["inputs"].get("u")
                note("calls", line.strip())
                {{body.ReplaceLineEndings("\n    ")}}
            {{after}}
            """);
        return rig.Start([Python.Value, "-S", "sim.py"], options, model);
    }

    /// <summary>A shell script that is started for each call.</summary>
    public static Rig Args(string script, string options = "", params string[] arguments)
    {
        Rig rig = new();
        rig.Write("sim.sh", script);
        return rig.Start(["sh", "sim.sh", .. arguments], ", 'protocol': 'args'" + options, Model);
    }

    public static void Until(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)));

    public Problem Parse(string[] command, string options = "", string model = Model) => RunFileReader.Parse(
        new(
            $$$"""
            { {{{model}}}, "objective": {"command": {{{JsonSerializer.Serialize(command)}}} {{{options.Replace('\'', '"')}}} }}
            """,
            "run.json", Folder),
        new());

    public void Write(string name, string text) => File.WriteAllText(Path.Combine(Folder, name), text);

    public string[] Lines(string name) =>
        File.Exists(Path.Combine(Folder, name)) ? File.ReadAllLines(Path.Combine(Folder, name)) : [];

    public double Call(double x = 1) => Evaluator.Evaluate([x], [0.5])[0];

    /// <summary>One batch, whose draws have u = 1/1024, 2/1024 and so on.</summary>
    public double[] Batch(int calls) =>
        Evaluator.Evaluate([1], [.. Enumerable.Range(1, calls).Select(i => new[] { i / 1024.0 })]);

    public string Failure(double x = 1)
    {
        Assert.Equal(double.NaN, Call(x));
        return Evaluator.DescribeFailure(0);
    }

    /// <summary>Starts work that is to hang, and returns once the simulator says that it does.</summary>
    public Task<T> Hang<T>(Func<T> work)
    {
        Task<T> task = Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
        Until(() => Lines("hanging").Length > 0 || task.IsCompleted);
        return task;
    }

    public Task<double> Hang(CancellationToken cancellation) => Hang(() =>
    {
        DrawBatch draws = new(1, 1);
        draws.Reset(1, default, 0);
        draws.Axis(0)[0] = 0.5;
        double[] values = new double[1];
        Evaluator.Evaluate([1], draws, values, cancellation);
        return values[0];
    });

    /// <summary>Moves the evaluator's clock on, so that no test waits for a timeout or races with one.</summary>
    public void Skip(double seconds) => clock.Skip(seconds);

    public void AssertAllEnded(int processes)
    {
        Assert.Equal(processes, Lines("pids").Length);
        Until(() => !Lines("pids").Any(IsRunning));
    }

    public void KillEscaped()
    {
        foreach (string id in Lines("pids").Where(IsRunning))
        {
            using var process = Process.GetProcessById(int.Parse(id, CultureInfo.InvariantCulture));
            process.Kill();
        }
    }

    public void Dispose()
    {
        Evaluator?.Dispose();
        Directory.Delete(Folder, recursive: true);
    }

    /// <summary>An orphan that nobody has reaped yet has ended all the same.</summary>
    private static bool IsRunning(string id)
    {
        using var ps = Process.Start(new ProcessStartInfo("ps", ["-o", "stat=", "-p", id]) { RedirectStandardOutput = true });
        return ps.StandardOutput.ReadToEnd().Trim() is [not 'Z', ..];
    }

    private Rig Start(string[] command, string options, string model)
    {
        Problem problem = Parse(command, options, model);
        Evaluator = problem.CreateEvaluator(clock);
        return this;
    }

    private sealed class SkippingClock : TimeProvider
    {
        private long skipped;

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref skipped);

        public void Skip(double seconds) => Interlocked.Add(ref skipped, (long)(seconds * TimestampFrequency));
    }
}
