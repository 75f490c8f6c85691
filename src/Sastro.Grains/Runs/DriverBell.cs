namespace Sastro.Grains.Runs;

/// <summary>Wakes a driver's loop before its next tick.</summary>
internal sealed class DriverBell
{
    private TaskCompletionSource rung = New();
    private List<TaskCompletionSource> savers = [];

    public bool WantsSave => savers.Count > 0;

    public void Ring() => rung.TrySetResult();

    /// <summary>Ends once a checkpoint taken after this call has been written; never, if the driver stops first.</summary>
    public Task SaveAsync()
    {
        savers.Add(New());
        Ring();
        return savers[^1].Task;
    }

    public async Task WaitAsync(TimeSpan tick, TimeProvider time)
    {
        TaskCompletionSource awaited = rung;
        using ITimer timer = time.CreateTimer(_ => awaited.TrySetResult(), null, tick, Timeout.InfiniteTimeSpan);
        await awaited.Task;
        rung = New();
    }

    /// <summary>Called as a checkpoint is taken. What it returns is to be called once that is written.</summary>
    public Action Promise()
    {
        int served = savers.Count;
        return () =>
        {
            savers[..served].ForEach(saver => saver.SetResult());
            savers = savers[served..];
        };
    }

    private static TaskCompletionSource New() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
