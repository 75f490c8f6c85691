namespace Sastro.Integration.Tests.Simulation;

/// <summary>A clock that jumps from one event to the next, on one thread, so that a seed always plays out the same way.</summary>
internal sealed class SimulatedTime : TimeProvider
{
    private readonly PriorityQueue<Action, (long Ticks, long Order)> events = new();
    private readonly int thread = Environment.CurrentManagedThreadId;
    private long ticks;
    private long order;
    private volatile bool wasEscaped;

    public double Now => (double)ticks / TimeSpan.TicksPerSecond;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => ticks;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddTicks(ticks);

    public void After(double seconds, Action action)
    {
        if (Environment.CurrentManagedThreadId != thread)
        {
            wasEscaped = true;
            return;
        }

        events.Enqueue(action, (ticks + (long)(seconds * TimeSpan.TicksPerSecond), order++));
    }

    public void Step()
    {
        if (wasEscaped || !events.TryDequeue(out Action action, out (long Ticks, long) at))
        {
            throw new InvalidOperationException("Work has left the simulation's thread, or there is none left.");
        }

        ticks = at.Ticks;
        action();
    }

    /// <summary>It fires once, in the process that made it.</summary>
    public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
    {
        Alarm alarm = new();
        ((SimulatedProcess)SynchronizationContext.Current).After(dueTime.TotalSeconds, () =>
        {
            if (!alarm.IsOff)
            {
                callback(state);
            }
        });
        return alarm;
    }

    private sealed class Alarm : ITimer
    {
        public bool IsOff { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period) => throw new NotSupportedException();

        public void Dispose() => IsOff = true;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}

/// <summary>All that a process awaits goes on here, so that it stands still while frozen, and for good after its end.</summary>
internal sealed class SimulatedProcess(SimulatedTime time) : SynchronizationContext
{
    private readonly List<Action> held = [];

    public bool IsFrozen { get; set; }

    public bool HasEnded { get; set; }

    public override void Post(SendOrPostCallback d, object state) => After(0, () => d(state));

    public void After(double seconds, Action action) => time.After(seconds, () =>
    {
        if (IsFrozen)
        {
            held.Add(action);
        }
        else if (!HasEnded)
        {
            SynchronizationContext outer = Current;
            SetSynchronizationContext(this);
            try
            {
                action();
            }
            finally
            {
                SetSynchronizationContext(outer);
            }
        }
    });

    public void Thaw()
    {
        IsFrozen = false;
        held.ForEach(action => After(0, action));
        held.Clear();
    }
}
