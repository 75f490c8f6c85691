namespace Sastro.Integration.Tests.Shipping;

/// <summary>Runs each file of tests/python with pytest.</summary>
public class PythonPackageTests
{
    private const string Modules = "pytest, pandas, build, hatchling, ensurepip";
    private static readonly Lazy<string> Python = new(() => Tools.PythonWith(Modules));

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Workplace.Checkout("tests/python"), "test_*.py").Select(Path.GetFileName).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task The_package_passes_its_tests(string file)
    {
        Needs.Programs(Python.Value is null ? [$"a Python with {Modules}"] : []);
        using Workplace place = new();
        Outcome outcome = await PythonProcess.RunAsync(
            Python.Value, place, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", place.PathOf("tests"),
            Workplace.Checkout($"tests/python/{file}"));
        Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Error);
    }
}
