using Sastro.Core.Solving;

namespace Sastro.Problems.Tests.FileSimulators;

public sealed class DriverTests : IDisposable
{
    private const string Dakota = "'command': ['driver'], 'protocol': 'dakota', 'outputs': ['y', 'z']";
    private const string Nomad = "'command': ['./driver'], 'protocol': 'nomad', 'outputs': ['y', 'z']";

    /// <summary>It goes by the counts and the tags of Dakota's standard format, and gives what the active set asks for.</summary>
    private const string DakotaDriver = """
        #!/bin/sh
        awk '$2 == "variables" { left = $1; next }
             left > 0 { v[$2] = $1; left--; next }
             $2 ~ /^ASV_1:/ && $1 % 2 { printf "%.15e obj_fn\n", (v["x"] - 2 - v["u"])^2 + (v["n"] - 3)^2 }
             $2 ~ /^ASV_2:/ && $1 % 2 { print v["x"] }' "$1" >results.tmp
        mv results.tmp "$2"
        """;

    private const string NomadBox = """
        #!/bin/sh
        awk '{ printf "%.15g %s\n", ($1 - 2 - $3)^2 + ($2 - 3)^2, $1 }' "$1"
        """;

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData(Dakota, DakotaDriver)]
    [InlineData(Nomad, NomadBox)]
    public void ADriverRunsUnchangedOnSeveralSlots(string simulator, string driver)
    {
        Problem problem = desk.With("driver", driver.ReplaceLineEndings("\n")).Parse(simulator);
        double[] best =
            InProcessDriver.Run(problem.Plan with { Budget = 200, Validation = 0 }, problem.CreateEvaluator, 3).State.Incumbent;
        Assert.Equal(2.5, best[0], 0.2);
        Assert.Equal(3, best[1]);
    }

    [Fact]
    public void TheParametersAreInDakotasStandardFormat()
    {
        desk.With("helper", "#!/bin/sh\necho 1 2")
            .With("driver", $"#!/bin/sh\ncp $DAKOTA_PARAMETERS_FILE '{desk.Folder}'; helper >$DAKOTA_RESULTS_FILE");
        Assert.Equal(1, desk.Parse(Dakota).Call([1.5, 7], 0.25));
        string[] lines = File.ReadAllLines(desk.PathOf("params.in"));
        Assert.Equal(
            [
                "3 variables", "1.500000000000000e+00 x", "7 n", "2.500000000000000e-01 u", "2 functions", "1 ASV_1:y",
                    "1 ASV_2:z",
                "2 derivative_variables", "1 DVV_1:x", "2 DVV_2:n", "0 analysis_components", "1 eval_id", "0 metadata",
            ],
            lines.Select(line => line.TrimStart()));
        Assert.All(lines, line => Assert.Equal(43, line.LastIndexOf(' ')));
    }

    [Theory]
    [InlineData("4 f1 5 f2 [ 1 2 ] [[ 1 0 0 1 ]]")]
    [InlineData("0.4D+01\r\n5 z\r\n")]
    public void LabelsAreOptionalAndDerivativesAreLeft(string results) =>
        Assert.Equal(4, desk.With("driver", $"#!/bin/sh\necho '{results}' >$2").Parse(Dakota).Call([1, 1], 0.5));

    [Theory]
    [InlineData(Dakota, "echo ' FAILED to mesh' >$2", "reported a failure")]
    [InlineData(Dakota, "echo 1 y >$2", "has 1 number(s)")]
    [InlineData(Dakota, "echo 1 nan >$2", "not a finite")]
    [InlineData(Dakota, "echo 1 z 2 y >$2", "in the driver's order")]
    [InlineData(Dakota, "true", "wrote no file \"results.out\"")]
    [InlineData(Nomad, "echo 1 2; exit 1", "exit code 1")]
    [InlineData(Nomad, "echo 1 inf", "not a finite")]
    [InlineData(Nomad, "cat table.dat", "in \"copy\"")]
    public void AFailureIsNamed(string simulator, string script, string cause) =>
        Assert.Contains(cause, desk.With("driver", $"#!/bin/sh\n{script}").Failure(simulator));
}
