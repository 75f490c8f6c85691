using Sastro.Client;
using Sastro.Contracts;
using Sastro.Core.Solving;
using Sastro.Problems;
using Sastro.Problems.Library;
using Sastro.Storage;
using Sastro.Storage.Cluster;

namespace Sastro;

/// <summary>
/// Submits runs to a store's cluster and reads them back. Runs outlive the client. Threads may share one. Methods throw
/// <see cref="BadInputException"/> for a refused file or an unknown id, and <see cref="UnavailableException"/> when the
/// store or the cluster cannot be reached.
/// </summary>
public sealed class SastroClient : IAsyncDisposable
{
    private readonly Store store;
    private readonly string? tlsFolder;
    private readonly RunArchive archive;
    private readonly Lock gate = new();
    private Task<ClusterConnection>? connection;

    /// <summary>Opens a store. The cluster is connected to only when a method needs it.</summary>
    /// <param name="store">
    /// A folder, a <c>postgresql://</c> URL or <c>azure</c>. By default <c>SASTRO_STORE</c>, else <c>.sastro</c>.
    /// </param>
    /// <param name="tlsFolder">
    /// The folder that <c>sastro certificates</c> made. By default <c>SASTRO_TLS</c>, else no TLS.
    /// </param>
    public SastroClient(string? store = null, string? tlsFolder = null)
        : this(Store.Open(store), tlsFolder)
    {
    }

    internal SastroClient(Store store, string? tlsFolder)
    {
        (this.store, this.tlsFolder) = (store, tlsFolder);
        archive = new(store);
    }

    /// <summary>Is told what the cluster has to say of a run that it knew already.</summary>
    internal Action<string>? OnNote { get; init; }

    /// <summary>Hands a run file to the cluster, and returns the run's id once the run is stored.</summary>
    public async Task<string> SubmitAsync(
        string runFile, SubmitOptions? options = null, CancellationToken cancellationToken = default) =>
        await SubmitAsync(RunSource.Read(runFile), options, cancellationToken);

    /// <summary>Hands a problem to the cluster, and returns the run's id once the run is stored.</summary>
    public async Task<string> SubmitProblemAsync(
        OptimizationProblem problem, SubmitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        try
        {
            return await SubmitAsync(ProblemText.SourceOf(problem), options, cancellationToken);
        }
        catch (BadInputException error)
        {
            throw ProblemText.WithoutLine(error);
        }
    }

    /// <summary>
    /// Has the cluster go on with a run that was interrupted, cancelled or failed; with a larger budget, a completed one.
    /// </summary>
    public async Task ResumeAsync(string id, long? budget = null, CancellationToken cancellationToken = default)
    {
        await GetStatusAsync(id, cancellationToken);
        await (await LauncherAsync(cancellationToken)).ResumeAsync(id, budget).WaitAsync(cancellationToken);
    }

    /// <summary>Waits for a run's end, through store outages and restarts of the cluster, and returns its result.</summary>
    public Task<RunResult> WatchAsync(
        string id, IProgress<RunResult>? progress = null, CancellationToken cancellationToken = default) =>
        new RunWatcher(store).WatchAsync(id, run => progress?.Report(run), cancellationToken);

    /// <summary>Where a run stands, without its history. It needs no silo.</summary>
    public Task<RunResult> GetStatusAsync(string id, CancellationToken cancellationToken = default) =>
        archive.StatusAsync(id).WaitAsync(cancellationToken);

    /// <summary>A run's result, or its best point so far, with its history. It needs no silo.</summary>
    public Task<RunResult> GetResultAsync(string id, CancellationToken cancellationToken = default) =>
        archive.ResultAsync(id).WaitAsync(cancellationToken);

    /// <summary>
    /// Writes the run's record of calls as CSV, as <c>sastro calls</c> does, and returns the number of calls. It needs no silo.
    /// </summary>
    public async Task<long> WriteCallsAsync(string id, TextWriter writer, CancellationToken cancellationToken = default) =>
        await (await archive.CallsAsync(id).WaitAsync(cancellationToken)).WriteAsync(store.Runs, writer, cancellationToken);

    /// <summary>
    /// The store's runs, oldest first and without history. It needs no silo, and leaves out a run that it cannot read.
    /// </summary>
    public Task<IReadOnlyList<RunResult>> ListAsync(CancellationToken cancellationToken = default) =>
        archive.ListAsync(_ => { }).WaitAsync(cancellationToken);

    /// <summary>Stops a run, which stays saved. It needs no silo.</summary>
    public Task<RunResult> CancelAsync(string id, CancellationToken cancellationToken = default) =>
        archive.CancelAsync(id).WaitAsync(cancellationToken);

    /// <summary>Deletes a run that is not running. It needs no silo.</summary>
    public Task DeleteAsync(string id, CancellationToken cancellationToken = default) =>
        archive.DeleteAsync(id).WaitAsync(cancellationToken);

    /// <summary>
    /// Copies a run to another store, with its data set, history and record of calls, and returns the copy's status. It needs
    /// no silo. An unfinished run arrives as interrupted, and goes on when it is resumed there.
    /// </summary>
    public async Task<RunResult> CopyAsync(
        string id, string toStore, CopyOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(toStore);
        using var target = Store.Open(toStore, nameof(toStore));
        return (await new RunCopier(store, target).CopyAsync(id, options ?? new(), cancellationToken)).Record.ToResult([]);
    }

    /// <summary>The silos that answer, with their load.</summary>
    public async Task<IReadOnlyList<SiloInfo>> GetSilosAsync(CancellationToken cancellationToken = default) =>
        [.. (await CallRollAsync(cancellationToken)).Select(silo => silo.Answer).OfType<SiloInfo>()];

    /// <summary>Disconnects. Submitted runs go on.</summary>
    public async ValueTask DisposeAsync()
    {
        if (connection is { IsCompletedSuccessfully: true })
        {
            await (await connection).DisposeAsync();
        }

        store.Dispose();
    }

    /// <summary>Every live silo, with null for the answer of one that gave none.</summary>
    internal async Task<(SiloPresence Silo, SiloInfo? Answer)[]> CallRollAsync(CancellationToken cancellationToken)
    {
        IGrainFactory grains = (await ConnectAsync(cancellationToken)).Grains;
        IReadOnlyList<SiloPresence> silos = await store.Silos.ServingAsync();
        return await Task.WhenAll(silos.Select(async silo => (silo, await DescribeAsync(grains, silo))));
    }

    internal async Task<RunLauncher> LauncherAsync(CancellationToken cancellationToken) =>
        new((await ConnectAsync(cancellationToken)).Grains, store, OnNote);

    private static async Task<SiloInfo?> DescribeAsync(IGrainFactory grains, SiloPresence silo)
    {
        try
        {
            SiloReport report = await grains.GetGrain<ISiloAgentGrain>(silo.Address).Describe()
                .WaitAsync(TimeSpan.FromSeconds(5));
            return new()
            {
                Address = silo.Address,
                Machine = silo.Process.Machine,
                ProcessId = silo.Process.ProcessId,
                Slots = report.Slots,
                BusySlots = report.BusySlots,
                QueuedBlocks = report.QueuedBlocks,
                Calls = report.Calls,
                Draining = report.Draining,
                Simulators = report.Simulators,
                SetAside = report.Complaints ?? [],
            };
        }
        catch (Exception error) when (ClusterFaults.IsPassing(error))
        {
            return null;
        }
    }

    private async Task<string> SubmitAsync(RunSource source, SubmitOptions? options, CancellationToken cancellationToken)
    {
        RunOverrides overrides = new(options?.Seed, options?.Budget, options?.Solver, options?.Simulator)
        {
            From = await archive.SolutionAsync(options?.From).WaitAsync(cancellationToken),
            MaxSeconds = options?.MaxTime is not { } limit ? null
                : limit >= TimeSpan.FromSeconds(1) && limit <= TimeSpan.FromDays(365) ? limit.TotalSeconds
                : throw new BadInputException("MaxTime: give a time from 1 second to 365 days."),
            Parallel = options?.Parallel,
            Search = options?.IsGlobal is { } isGlobal ? (isGlobal ? SearchKind.Global : SearchKind.Local) : null,
        };
        string name = RunFileReader.Precheck(source, overrides);
        string id = options?.Id ?? RunIds.From(name);
        RunLauncher launcher = await LauncherAsync(cancellationToken);
        await launcher.SubmitAsync(id, RunLauncher.SubmissionOf(source, overrides), cancellationToken)
            .WaitAsync(cancellationToken);
        return id;
    }

    private Task<ClusterConnection> ConnectAsync(CancellationToken cancellationToken)
    {
        lock (gate)
        {
            if (connection is null or { IsFaulted: true })
            {
                connection = ClusterConnection.OpenAsync(store, tlsFolder, CancellationToken.None);
            }

            return connection.WaitAsync(cancellationToken);
        }
    }
}
