using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Sastro.Integration.Tests.Support;

internal static class Ports
{
    private static int next = 20_000 + (Environment.ProcessId % 20 * 500);

    /// <summary>
    /// Ports in a row, which no other test gets. They lie below those that the system hands out, so that nothing takes one
    /// before its server has started, or while it is down.
    /// </summary>
    public static int[] Free(int count)
    {
        while (true)
        {
            int[] ports = [.. Enumerable.Range(Interlocked.Add(ref next, count) - count, count)];
            if (!Listening().Any(at => ports.Contains(at.Port)))
            {
                return ports;
            }
        }
    }

    public static IPEndPoint[] Listening() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();

    public static bool IsOpen(int port)
    {
        try
        {
            using TcpClient client = new();
            client.Connect(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
