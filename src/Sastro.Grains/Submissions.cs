using Sastro.Contracts;
using Sastro.Problems;

namespace Sastro.Grains;

/// <summary>Turns what a client sent into a problem. A silo trusts no check that the client made.</summary>
internal static class Submissions
{
    public static Problem Parse(Submission submission) => RunFileReader.Parse(
        new(submission.Text, submission.FileName, submission.Folder), new(submission.Seed, submission.Budget, submission.Solver));
}
