namespace Sastro.Contracts;

internal static class ClusterFaults
{
    /// <summary>
    /// Whether a grain call failed because a silo or the store came, went or was slow, so that asking again may help.
    /// </summary>
    public static bool IsPassing(Exception error) =>
        error is OrleansException or TimeoutException or OperationCanceledException
            or ObjectDisposedException or UnavailableException;
}
