using Sastro.Benchmarks;
using Sastro.Benchmarks.FewCalls;
using Sastro.Benchmarks.Gaps;

if (args is [StartUp.EmptySiloArgument])
{
    await StartUp.RunEmptySiloAsync();
    return 0;
}

OrderedDictionary<string, Func<Scoreboard, Task>> benchmarks = new()
{
    ["few-calls"] = SolvedShares.WithFewCalls,
    ["more-calls"] = SolvedShares.WithMoreCalls,
    ["epidemic"] = WholeFiles.Epidemic,
    ["ambulance"] = WholeFiles.Ambulance,
    ["constrained"] = LimitedProblems.WithConstraints,
    ["integer"] = LimitedProblems.WithIntegers,
    ["testbed"] = LimitedProblems.OnTheTestbed,
    ["confidence"] = LimitedProblems.AtEachConfidence,
    ["wide-rounds"] = WideRounds.WithoutNoise,
    ["wide-accuracy"] = WideRounds.WithNoise,
    ["global"] = SeveralOptima.Found,
    ["one-optimum"] = SeveralOptima.WithOneOptimum,
    ["peer"] = TrueGaps.AgainstThePeer,
    ["models"] = TrueGaps.OnModels,
    ["own-problems"] = TrueGaps.OnOwnProblems,
    ["ignored-seed"] = TrueGaps.WithAnIgnoredSeed,
    ["ranges"] = KnownOptima.Cover,
    ["settled"] = SettledRuns.Agree,
    ["throughput"] = Throughput.AgainstNumPyAsync,
    ["large-budget"] = Throughput.WithTenTimesTheBudgetAsync,
    ["many-variables"] = SolverTime.WithManyVariables,
    ["many-statistics"] = SolverTime.WithManyStatistics,
    ["many-limits"] = SolverTime.WithManyLimits,
    ["released"] = OutputCosts.AgainstTheReleaseAsync,
    ["large-tail"] = OutputCosts.OfALargeTailAsync,
    ["record"] = OutputCosts.OfTheRecordAsync,
    ["time-limit"] = TimeLimit.MeasureAsync,
    ["start-up"] = StartUp.MeasureAsync,
    ["line-protocol"] = LineProtocol.MeasureSpeedAsync,
    ["python"] = PythonCalls.AgainstTheLineProtocolAsync,
    ["telemetry"] = TelemetryCost.MeasureAsync,
    ["log-memory"] = LineProtocol.MeasureLogMemoryAsync,
    ["file-calls"] = FileCalls.AgainstAShellLoopAsync,
    ["large-log"] = FileCalls.WithALargeLogAsync,
    ["filter"] = Filter.InNgspice,
    ["csv"] = CsvScale.MeasureAsync,
    ["study"] = PaperStudy.MeasureAsync,
    ["scaling"] = Scaling.MeasureAsync,
    ["scaling-postgres"] = Scaling.OnPostgresAsync,
    ["scaling-parallel"] = Scaling.WithParallelAsync,
    ["filling-slots"] = FillingSlots.MeasureAsync,
    ["many-slots"] = ManySlots.MeasureAsync,
    ["forecast"] = Forecasts.MeasureAsync,
    ["recovery"] = Recovery.MeasureAsync,
    ["frozen-worker"] = Recovery.BesideAFrozenWorkerAsync,
    ["fault-schedules"] = FaultSchedules.PlayAsync,
    ["many-runs"] = ManyRuns.InAFolderAsync,
    ["many-runs-postgres"] = ManyRuns.OnPostgresAsync,
    ["costs"] = _ => Costs.MeasureAsync(),
};

if (args.Except(benchmarks.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark \"{unknown}\". Name any of: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

Scoreboard board = new();
foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n{name}");
    await benchmarks[name](board);
}

return board.Missed == 0 ? 0 : 1;
