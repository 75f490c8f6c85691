namespace Sastro.Integration.Tests.Simulation;

internal enum Blow
{
    /// <summary>The process ends, and a service manager starts another.</summary>
    Kill,

    /// <summary>As a kill, but its messages are neither answered nor refused until it is voted out.</summary>
    PowerCut,
    KillAll,
    Freeze,

    /// <summary>It reaches the store, but no other silo.</summary>
    CutOff,

    /// <summary>Its simulator fails for a while.</summary>
    Break,

    /// <summary>Its simulator gives other values from now on.</summary>
    Alter,
    StoreOutage,

    /// <summary>A second activation of the run, as Orleans allows for a moment.</summary>
    SecondDriver,
}

/// <summary>Something that befalls a machine, at a time and for so many seconds.</summary>
internal sealed record Strike(Blow Blow, int Machine, double At, double Seconds);

/// <summary>A run, a cluster, and all that goes wrong.</summary>
internal sealed record Schedule(int Seed)
{
    private const string Common = """
        "variables": [{"name": "a", "start": 2, "min": -5, "max": 5}, {"name": "b", "start": 3, "min": -5, "max": 5}],
        "inputs": [{"name": "x", "distribution": "normal", "mean": 0, "sd": 1}]
        """;

    private static readonly string[] Aims =
    [
        """ "minimize": "mean((x - a)^2 + (x*b - 1)^2)" """,
        """ "minimize": "mean((x - a)^2 + (x*b - 1)^2)", "solver": "sastro-df" """,
        """ "minimize": "mean((x - a)^2 + 3*(b - a^2 + x)^2)", "parallel": 8 """,
        """ "minimize": "cvar((x - a)^2 + b^2, 0.8)", "constraints": ["mean(a + b + x) >= 1"] """,
    ];

    public int Aim { get; init; }

    public string RunFile => $"{{{Common}, {Aims[Aim]}}}";

    public long Budget { get; init; } = 600;

    public double CallSeconds { get; init; } = 0.05;

    public int Slots { get; init; } = 2;

    /// <summary>One for each machine, as it starts.</summary>
    public Health[] Machines { get; init; } = [Health.Sound, Health.Sound, Health.Sound];

    /// <summary>The machine on which the run begins.</summary>
    public int FirstDriver { get; init; }

    public Strike[] Strikes { get; init; } = [];

    /// <summary>The chance of each fault of a message: that it or its reply is lost, late or repeated.</summary>
    public double MessageFaults { get; init; }

    /// <summary>The chance that the store fails before an operation, and again that it fails after a write.</summary>
    public double StoreFaults { get; init; }

    /// <summary>One seed in fifty fails on every silo.</summary>
    public bool HasBadSeeds { get; init; }

    /// <summary>False for a simulator with randomness of its own.</summary>
    public bool Repeats { get; init; } = true;

    /// <summary>Where in the one-slot run, from 0 to 1, the call lies that takes its silo down.</summary>
    public double? DeadlyCallAt { get; init; }

    /// <summary>At least two machines are sound, and at most one is altered.</summary>
    public static Schedule Draw(int seed)
    {
        Random random = new(seed);
        Health[] machines = new Health[random.Next(3, 6)];
        int odd = random.Next(machines.Length);
        machines[odd] = Pick(Health.Sound, Health.Sound, Health.Broken, Health.Missing, Health.Altered, Health.OtherVersion);
        if (machines.Length > 3 && random.Next(3) == 0)
        {
            machines[(odd + 1) % machines.Length] = Health.Broken;
        }

        Schedule schedule = new(seed)
        {
            Aim = random.Next(Aims.Length),
            Budget = random.Next(300, 1000),
            CallSeconds = Pick(0.01, 0.1, 0.1, 0.5, 3),
            Slots = random.Next(1, 4),
            Machines = machines,
            FirstDriver = random.Next(machines.Length),
            MessageFaults = Pick(0, 0.002, 0.02),
            StoreFaults = Pick(0, 0.02, 0.1),
            HasBadSeeds = random.Next(4) == 0,
            DeadlyCallAt = random.Next(8) == 0 ? random.NextDouble() : null,
        };
        double span = schedule.Budget * schedule.CallSeconds / (schedule.Slots * machines.Length);
        Strike[] strikes = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => DrawStrike())];

        // Two breaks could make a call fail everywhere, and that is rightly charged to the simulator.
        return schedule with { Strikes = [.. strikes.Except(strikes.Where(strike => strike.Blow == Blow.Break).Skip(1))] };

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        Strike DrawStrike()
        {
            Blow blow = Pick(Enum.GetValues<Blow>());
            double at = span * random.NextDouble();
            return new(blow, blow == Blow.Alter ? odd : random.Next(machines.Length), at, Pick(1, 5, 15, 60));
        }
    }
}
