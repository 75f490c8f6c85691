using System.Net;

namespace Sastro.Silo.Http;

/// <summary>Where a silo serves /metrics, /healthz and /dashboard. It is no record, so that the token is never printed.</summary>
internal sealed class HttpSettings(IPEndPoint endpoint, string? token)
{
    public const string TokenVariable = "SASTRO_DASHBOARD_TOKEN";

    public IPEndPoint Endpoint => endpoint;

    /// <summary>What the dashboard asks for, if anything. A secret that was read from a file often ends in a newline.</summary>
    public string? Token { get; } = string.IsNullOrWhiteSpace(token) ? null : token.Trim();

    public bool ServesDashboard => Token is not null || IPAddress.IsLoopback(endpoint.Address);

    /// <summary>Null without a port.</summary>
    /// <exception cref="BadInputException">The port or the address cannot be listened on.</exception>
    public static HttpSettings? From(int? port, IPAddress? listen, SiloEndpoints silo)
    {
        if (port is null)
        {
            return listen is null ? null : throw new BadInputException("--http-listen needs a port. Give --http-port too.");
        }

        if (port == silo.SiloPort || port == silo.GatewayPort)
        {
            throw new BadInputException(
                FormattableString.Invariant($"--http-port {port} is the --silo-port or the --gateway-port too. Give another."));
        }

        listen ??= IPAddress.Loopback;
        SiloEndpoints.Reserve(listen, port, "--http-port").Dispose();
        return new(new(listen, port.Value), Environment.GetEnvironmentVariable(TokenVariable));
    }
}
