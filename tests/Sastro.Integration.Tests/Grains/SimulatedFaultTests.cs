using Sastro.Integration.Tests.Simulation;

namespace Sastro.Integration.Tests.Grains;

/// <summary>The real driver on simulated time. The benchmark `fault-schedules` plays a thousand drawn schedules.</summary>
public class SimulatedFaultTests
{
    [Fact]
    public void Every_drawn_schedule_ends_with_the_one_slot_result()
    {
        HashSet<string> struck = [.. Enumerable.Range(1, 36).SelectMany(seed => Play(Schedule.Draw(seed)).Struck.Keys)];

        Assert.Superset(
            new HashSet<string>(
            [
                .. Enum.GetNames<Blow>(), "lost message", "late message", "repeated message", "store error before",
                "store error after a write", "repeated write", "deadly call",
            ]),
            struck);
    }

    [Theory]
    [InlineData(1008)]
    [InlineData(1664)]
    public void A_wave_that_ends_before_a_new_driver_knows_the_silos_leaves_none_throttled(int seed) =>
        Assert.Equal(RunStatus.Completed, Play(Schedule.Draw(seed)).Result.Status);

    [Fact]
    public void A_seed_plays_out_the_same_way_twice()
    {
        (SimulatedCluster first, SimulatedCluster second) = (Play(Schedule.Draw(21)), Play(Schedule.Draw(21)));

        Assert.Equal((first.Result.Seconds, first.Result.RepeatedCalls), (second.Result.Seconds, second.Result.RepeatedCalls));
    }

    [Theory]
    [InlineData(nameof(Health.Broken), "no licence")]
    [InlineData(nameof(Health.Missing), "no file sim.py")]
    [InlineData(nameof(Health.Altered), "its simulator differs")]
    [InlineData(nameof(Health.OtherVersion), "version \"2\"")]
    public void A_faulty_silo_is_named_even_if_it_is_the_oldest_and_drives_the_run(string health, string cause)
    {
        RunResult result = Play(new(1) { Machines = [Enum.Parse<Health>(health), Health.Sound, Health.Sound] }).Result;

        string warning = Assert.Single(result.Warnings, IsOfASilo);
        Assert.StartsWith("silo machine-0@1 was set aside", warning);
        Assert.Contains(cause, warning);
        Assert.Equal(0, result.FailedCalls);
    }

    [Fact]
    public void The_values_of_a_silo_that_changes_in_mid_run_are_made_again()
    {
        RunResult result = Play(new(1) { CallSeconds = 0.5, Strikes = [new(Blow.Alter, 1, 20, 0)] }).Result;

        Assert.StartsWith("silo machine-1@2 was set aside: its simulator differs", Assert.Single(result.Warnings, IsOfASilo));
        Assert.InRange(result.RepeatedCalls, 50, 600);
    }

    [Fact]
    public void A_silo_whose_calls_hang_holds_up_neither_the_run_nor_its_last_check() => Assert.InRange(
        Play(new(1) { Machines = [Health.Sound, Health.Sound, Health.Hanging] }).Result.Seconds, 0, 40);

    [Fact]
    public void A_mended_silo_is_used_again()
    {
        SimulatedCluster cluster = Play(new(1) { CallSeconds = 0.5, Strikes = [new(Blow.Break, 1, 5, 5)] });

        Assert.Contains("machine-1@2 was set aside", Assert.Single(cluster.Result.Warnings, IsOfASilo));
        Assert.Empty(cluster.Silos[1].Slots.Report.Complaints);
    }

    [Fact]
    public void A_simulator_that_never_repeats_itself_gets_no_silo_accused()
    {
        RunResult result = Play(new(1) { Repeats = false }).Result;

        Assert.Equal(RunStatus.Completed, result.Status);
        Assert.DoesNotContain(result.Warnings, IsOfASilo);
    }

    [Fact]
    public void A_call_that_fails_everywhere_is_charged_and_gets_no_silo_accused()
    {
        RunResult result = Play(new(2) { HasBadSeeds = true, Budget = 1000, Aim = 1 }).Result;

        Assert.True(result.FailedCalls > 0);
        Assert.DoesNotContain(result.Warnings, IsOfASilo);
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(3, 0.01)]
    [InlineData(5, 2)]
    public void A_deadly_call_takes_three_silos_down_and_is_named(int machines, double callSeconds)
    {
        SimulatedCluster cluster =
            Play(new(1) { Machines = new Health[machines], CallSeconds = callSeconds, DeadlyCallAt = 0.5 });

        Assert.Equal(3, cluster.KilledByCall);
        Assert.Contains(cluster.Result.Warnings, warning => warning.Contains("took down three silos", StringComparison.Ordinal));
    }

    [Fact]
    public void A_call_that_was_out_beside_a_deadly_one_is_not_convicted_by_a_power_cut()
    {
        SimulatedCluster cluster = Play(Schedule.Draw(232));

        Assert.Single(cluster.Result.Warnings, warning => warning.Contains("took down three silos", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(nameof(Blow.Freeze), 0)]
    [InlineData(nameof(Blow.Freeze), 0.52)]
    [InlineData(nameof(Blow.CutOff), 1.42)]
    public void Healthy_slots_do_not_wait_for_a_silent_silo(string blow, double at)
    {
        SimulatedCluster cluster = Play(new(20) { Slots = 3, Strikes = [new(Enum.Parse<Blow>(blow), 2, at, 60)] });

        Assert.InRange(cluster.LongestIdle, 0, 8);
        Assert.InRange(cluster.Result.Seconds, 0, 30);
    }

    [Fact]
    public void A_failure_on_the_last_silo_is_not_charged_while_a_lost_one_may_start_again()
    {
        SimulatedCluster cluster = Play(new(1)
        {
            Machines = [Health.Sound, Health.Sound],
            CallSeconds = 0.5,
            Strikes = [new(Blow.Freeze, 1, 5, 60), new(Blow.Break, 0, 42, 1)],
        });

        Assert.Equal(0, cluster.Result.FailedCalls);
        Assert.Contains(cluster.Messages, text => text.StartsWith("waiting a minute for a lost silo", StringComparison.Ordinal));
    }

    private static bool IsOfASilo(string warning) => warning.StartsWith("silo ", StringComparison.Ordinal);

    private static SimulatedCluster Play(Schedule schedule)
    {
        using SimulatedCluster cluster = new(schedule);
        string wrong = cluster.Play();
        Assert.True(wrong is null, $"Schedule {schedule.Seed}: {wrong}");
        return cluster;
    }
}
