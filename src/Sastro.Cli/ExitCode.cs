namespace Sastro.Cli;

internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Unreachable = 3,
    Interrupted = 130,
}
