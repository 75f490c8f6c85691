using System.Diagnostics;
using Microsoft.Data.Sqlite;
using Sastro.Storage;
using Sastro.Storage.Azure;

namespace Sastro.Integration.Tests.Support;

/// <summary>Real silo processes on a real store, each with a catalog whose simulator sleeps and logs its calls.</summary>
internal sealed class SleepyCluster : IDisposable
{
    public const string RunFile = "problem.json";

    private const string Simulator = """
        import json, os, sys, time
        name, pause = sys.argv[1], float(sys.argv[2])
        for line in sys.stdin:
            call = json.loads(line)
            with open(name + ".calls", "a") as log:
                log.write("%d\n" % os.getpid())
            while os.path.exists("hold"):
                time.sleep(0.02)
            time.sleep(pause)
            at, x = call["variables"], call["inputs"]["x"]
            print(json.dumps({"id": call["id"], "value": (x - at["a"]) ** 2 + (x - at["b"]) ** 2}), flush=True)
        """;

    /// <summary>
    /// The interpreter itself, as JSON. What is on PATH may be a version manager's script, far slower to start.
    /// </summary>
    public static readonly Lazy<string> Python = new(() =>
    {
        ProcessStartInfo start = new("python3", ["-c", "import json, sys; print(json.dumps(sys.executable))"]);
        start.RedirectStandardOutput = true;
        using var python = Process.Start(start);
        return python.StandardOutput.ReadToEnd().Trim();
    });

    private SleepyCluster(Azurite azurite, Postgres postgres = null)
    {
        Azurite = azurite;
        Location = postgres is null ? Place.StoreFolder : Postgres.WithPassword(postgres.UrlOf(postgres.CreateDatabase()));
        Store = azurite is null ? Store.Open(Location) : AzureStore.Open(azurite.Connection, "sastro");
        if (azurite is not null)
        {
            (Place.Environment["SASTRO_STORE"], Place.Environment["SASTRO_AZURE_STORAGE"]) = ("azure", azurite.Connection);
        }
        else if (postgres is not null)
        {
            (Place.Environment["SASTRO_STORE"], Place.Environment["PGPASSWORD"]) = (Store.Name, Postgres.Password);
        }

        Place.Write("sim.py", Simulator);
        Place.Write(RunFile, """
            {
              "variables": [{"name": "a", "start": 2, "min": -5, "max": 5}, {"name": "b", "start": 2, "min": -5, "max": 5}],
              "inputs": [{"name": "x", "distribution": "normal", "mean": 0, "sd": 1, "truncate": [-5, 5]}],
              "objective": {"simulator": "sleepy"}
            }
            """);
    }

    public Workplace Place { get; } = new();

    public Azurite Azurite { get; }

    public Store Store { get; }

    /// <summary>What a client of a folder or a database is given.</summary>
    public string Location { get; }

    /// <summary>False spares the calls by which silos are compared, for a test that counts every call.</summary>
    public bool CrossChecks { get; set; } = true;

    /// <summary>On a new database of the server, or in a folder if that is null.</summary>
    public static SleepyCluster On(Postgres postgres) => new(null, postgres);

    /// <param name="store">"sqlite" or "azure".</param>
    public static async Task<SleepyCluster> CreateAsync(string store = "sqlite") =>
        new(store == "azure" ? await Azurite.StartAsync() : null);

    public string Catalog(string name, double pause) => Place.Write(
        $"{name}.catalog.json",
        FormattableString.Invariant(
            $$$"""
            {"sleepy": {
              "command": [{{{Python.Value}}}, "sim.py", "{{{name}}}", "{{{pause}}}"],
              "crossCheck": {{{(CrossChecks ? "true" : "false")}}}
            }}
            """));

    public Task<SastroProcess> StartSiloAsync(string name, double pause, int slots = 2, params string[] options) =>
        StartSiloAsync(Catalog(name, pause), ["--slots", $"{slots}", .. options]);

    public async Task<SastroProcess> StartSiloAsync(string catalog, string[] options)
    {
        SastroProcess silo = Place.Start(["silo", "--simulators", catalog, .. options]);
        await silo.PrintsAsync("is ready");
        return silo;
    }

    /// <summary>The calls that a silo's simulators have begun. Each leaves a line with its process id.</summary>
    public int CallsOf(string name) =>
        File.Exists(Place.PathOf($"{name}.calls")) ? File.ReadAllLines(Place.PathOf($"{name}.calls")).Length : 0;

    public async Task WorksAsync(string name)
    {
        int before = CallsOf(name);
        try
        {
            await Eventually.TrueAsync(() => CallsOf(name) > before + 4, $"calls on {name}");
        }
        catch (TimeoutException late)
        {
            throw new TimeoutException($"{late.Message}\n{Place.Transcript}");
        }
    }

    /// <summary>Stops a silo of a SQLite store at a moment when it cannot have the write lock.</summary>
    public void Freeze(SastroProcess silo)
    {
        using SqliteConnection database = new($"Data Source={Place.StoreFolder}/sastro.db;Pooling=false");
        database.Open();
        using SqliteTransaction held = database.BeginTransaction();
        silo.Signal("STOP");
    }

    /// <summary>Every call lasts until <see cref="Release"/>.</summary>
    public void Hold() => Place.Write("hold", "");

    public void Release() => File.Delete(Place.PathOf("hold"));

    public void Dispose()
    {
        Store.Dispose();
        Place.Dispose();
        Azurite?.Dispose();
    }
}
