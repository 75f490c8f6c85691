namespace Sastro;

/// <summary>The store or the cluster cannot be reached, or cannot take more now. The same request may work later.</summary>
/// <param name="message">The text to show to the user. It holds no secret.</param>
public sealed class UnavailableException(string message) : Exception(message)
{
    /// <summary>The cause may end by itself, as a busy server or a broken connection does, and a wrong password does not.</summary>
    internal bool MayPass { get; init; }
}
