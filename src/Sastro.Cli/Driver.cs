using System.Text.Json;
using Sastro.Contracts;
using Sastro.Problems;

namespace Sastro.Cli;

/// <summary>What a program that drives this one, as the Python package does, asks for by setting SASTRO_DRIVER.</summary>
internal static class Driver
{
    public static bool IsPresent => RunSource.DriverFolder is not null;

    /// <summary>Ends when standard input gives a byte or closes, as it does however the driver dies.</summary>
    public static Task StopRequest() => Task.Factory.StartNew(
        () =>
        {
            using Stream input = Console.OpenStandardInput();
            input.ReadByte();
        },
        default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static void ShowProgress(RunResult run) => Console.Error.WriteLine(
        "progress: " + JsonSerializer.Serialize(run, ResultJson.Default.RunResult).Replace('\n', ' '));
}
