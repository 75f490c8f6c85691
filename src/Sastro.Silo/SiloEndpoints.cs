using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Orleans.Configuration;

namespace Sastro.Silo;

/// <summary>Where a standalone silo listens. A null port is any free one.</summary>
internal sealed record SiloEndpoints(IPAddress Listen, IPAddress? Advertise = null, int? SiloPort = null, int? GatewayPort = null)
{
    public bool IsLoopback => IPAddress.IsLoopback(Listen);

    /// <summary>Fills in what was left open.</summary>
    public SiloEndpoints ResolvedTo(Socket silo, Socket gateway)
    {
        bool listensEverywhere = Listen.Equals(IPAddress.Any) || Listen.Equals(IPAddress.IPv6Any);
        return new(
            Listen,
            Advertise ?? (listensEverywhere ? OwnAddress() : Listen),
            ((IPEndPoint)silo.LocalEndPoint!).Port,
            ((IPEndPoint)gateway.LocalEndPoint!).Port);
    }

    public void Configure(EndpointOptions at)
    {
        (at.AdvertisedIPAddress, at.SiloPort, at.GatewayPort) = (Advertise!, SiloPort!.Value, GatewayPort!.Value);
        (at.SiloListeningEndpoint, at.GatewayListeningEndpoint) = (new(Listen, at.SiloPort), new(Listen, at.GatewayPort));
    }

    public static Socket Reserve(IPAddress address, int? port, string option)
    {
        Socket socket = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(address, port ?? 0));
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new BadInputException(error.SocketErrorCode switch
            {
                SocketError.AddressNotAvailable => $"{address} is no address of this machine.",
                SocketError.AddressAlreadyInUse => FormattableString.Invariant($"{option} {port} is taken. Give another."),
                _ => FormattableString.Invariant($"{option} {port} on {address} cannot be used: {error.Message}"),
            });
        }
    }

    private IPAddress OwnAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus == OperationalStatus.Up)
        .Select(card => card.GetIPProperties())
        .OrderByDescending(card => card.GatewayAddresses.Count > 0)
        .SelectMany(card => card.UnicastAddresses.Select(unicast => unicast.Address))
        .FirstOrDefault(address => address.AddressFamily == Listen.AddressFamily
            && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
        ?? (Listen.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback);
}
