namespace Sastro.Problems.Tests;

public sealed class FingerprintTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("sastro-test-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("'command': ['python3', '-u', 'sim.py', 'absent', '.', '', '/dev/zero']", "sim.py")]
    [InlineData("'command': ['python3', '-m', 'sim']", "sim.py")]
    [InlineData("'command': ['./sim.py', '--deck=a.txt', 'run.log']", "./sim.py a.txt")]
    [InlineData("'command': ['python3', 'sim.py', '-o', 'a.txt', '--log=a.txt']", "sim.py")]
    [InlineData("'assembly': 'a.txt', 'type': 'A.B'", "a.txt")]
    public void It_covers_the_files_that_the_simulator_reads_and_follows_their_contents(string entry, string names)
    {
        string text = $"{{{Files.OneVariable}, 'objective': {{{entry}}}}}".Replace('\'', '"');
        Problem problem = RunFileReader.Parse(new(text, "run.json", folder), new());
        Dictionary<string, string> With(string contents)
        {
            Array.ForEach(["sim.py", "a.txt", "run.log"], name => File.WriteAllText(Path.Combine(folder, name), contents));
            return problem.Fingerprint();
        }

        Dictionary<string, string> first = With("1");
        Assert.Equal(names.Split(' '), first.Keys);
        Assert.Empty(first.Values.Intersect(With("2").Values));
        Assert.Equal(first, With("1"));
    }
}
