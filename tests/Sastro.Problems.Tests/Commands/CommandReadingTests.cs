using System.Runtime.Versioning;

namespace Sastro.Problems.Tests.Commands;

public sealed class CommandReadingTests
{
    [Theory]
    [InlineData("'command': 'python3 sim.py'", "expected a list of the program and its arguments")]
    [InlineData("'command': []", "the list is empty")]
    [InlineData("'command': ['sim', 3]", "objective.command[1]")]
    [InlineData("'command': [' ']", "not blank")]
    [InlineData(@"'command': ['sim', 'a\u0000']", "NUL")]
    [InlineData("'command': ['sim'], 'timeout': 3", "Did you mean \"timeoutSeconds\"?")]
    [InlineData("'command': ['sim'], 'timeoutSeconds': 0", "above 0")]
    [InlineData("'command': ['sim'], 'retries': -1", "from 0 to 100")]
    [InlineData("'command': ['sim'], 'protocol': 'arg'", "Did you mean \"args\"?")]
    [InlineData("'command': ['sim', '{x}']", "only with \"protocol\": \"args\"")]
    [InlineData("'command': ['sim', '-s{sed}'], 'protocol': 'args'", "Did you mean \"seed\"?")]
    [InlineData("'command': ['sim', '{x'], 'protocol': 'args'", "Write {{ and }}")]
    [InlineData("'formula': 'x', 'retries': 1", "does not go with")]
    public void A_faulty_objective_is_refused(string objective, string message) =>
        Assert.Contains(message, Files.Refusal($"{Files.OneVariable}, 'objective': {{{objective}}}"));

    [Fact]
    public void Retries_and_unused_names_follow_the_command()
    {
        using Rig rig = new();

        Assert.Equal(2, rig.Parse(["absent"]).Plan.Retries);
        Assert.Equal(0, rig.Parse(["absent"], ", 'retries': 0").Plan.Retries);
        Assert.Empty(rig.Parse(["absent"]).Warnings);
        Assert.Contains("the input \"u\"", Assert.Single(rig.Parse(["absent", "{x}"], ", 'protocol': 'args'").Warnings));
    }

    [Theory]
    [InlineData("no-such-simulator", "not found on PATH")]
    [InlineData("./absent", "Looked for /")]
    [InlineData("plain", "write \"./plain\"")]
    [InlineData("./plain", "no permission to run")]
    [InlineData("./", "is a folder")]
    [InlineData("python3 sim.py", "an item of its own")]
    public void A_program_that_cannot_run_is_named_without_a_call(string program, string message)
    {
        using Rig rig = new();
        rig.Write("plain", "#!/bin/sh\necho 1");
        Problem problem = rig.Parse([program]);

        Assert.Contains(message, Assert.Throws<BadInputException>(problem.Simulator.Verify).Message);
        Assert.Throws<BadInputException>(problem.CreateEvaluator);
    }

    [Fact]
    public void A_missing_folder_is_named()
    {
        Rig rig = new();
        rig.Dispose();

        Assert.Contains(rig.Folder, Assert.Throws<BadInputException>(rig.Parse(["sh"]).Simulator.Verify).Message);
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void A_script_runs_from_its_folder_if_its_first_line_is_sound()
    {
        using Rig rig = new();
        Problem problem = rig.Parse(["./sim"], ", 'protocol': 'args'");
        rig.Write("number", "6");
        rig.Write("sim", "");
        File.SetUnixFileMode(
            Path.Combine(rig.Folder, "sim"), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        Assert.Equal(6, Call("#!/bin/sh\ncat number"));
        Assert.Contains("CRLF", Assert.Throws<BadInputException>(() => Call("#!/bin/sh\r\ncat number")).Message);
        Assert.Contains("needs a first line", Assert.Throws<BadInputException>(() => Call("cat number")).Message);

        double Call(string script)
        {
            // Written by another process: a file that this one has open can be busy for a moment in a parallel test's fork.
            using var write = System.Diagnostics.Process.Start(
                "sh", ["-c", "printf %s \"$0\" > \"$1\"", script, Path.Combine(rig.Folder, "sim")]);
            write.WaitForExit();
            return problem.Call([1], 0.5);
        }
    }
}
