namespace Sastro.Simulators.Files;

/// <summary>A call's files cannot be written or read. The message is safe to print, and has no full stop.</summary>
internal sealed class CallFailedException(string cause, OutputFile? file = null) : Exception(cause)
{
    /// <summary>The file whose end shows what went wrong.</summary>
    public OutputFile? File => file;
}
