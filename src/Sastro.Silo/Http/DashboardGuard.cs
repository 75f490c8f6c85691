using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Sastro.Silo.Http;

/// <summary>Stands before every route of the Orleans dashboard, which has no authentication of its own.</summary>
internal sealed class DashboardGuard(string? token) : IEndpointFilter
{
    public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next) =>
        Refusal(context.HttpContext) is { } refusal ? ValueTask.FromResult<object?>(refusal) : next(context);

    /// <summary>
    /// A bearer token, or the password of basic authentication, which is what a browser can be made to ask for.
    /// </summary>
    private static string? OfferedToken(string? authorization)
    {
        if (!AuthenticationHeaderValue.TryParse(authorization, out AuthenticationHeaderValue? header) || header.Parameter is null)
        {
            return null;
        }

        byte[] decoded = new byte[header.Parameter.Length];
        return header.Scheme.ToUpperInvariant() switch
        {
            "BEARER" => header.Parameter,
            "BASIC" when Convert.TryFromBase64String(header.Parameter, decoded, out int length) =>
                Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2).ElementAtOrDefault(1),
            _ => null,
        };
    }

    private static bool IsLoopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private IResult? Refusal(HttpContext http)
    {
        if (token is null)
        {
            // A web page can point its own name at loopback, and the browser would then let it read the dashboard.
            return IsLoopback(http.Request.Host.Host) ? null : Results.Text(
                $"Open the dashboard as localhost or 127.0.0.1, or set {HttpSettings.TokenVariable}.\n",
                statusCode: StatusCodes.Status403Forbidden);
        }

        if (OfferedToken(http.Request.Headers.Authorization) is { } offered
            && CryptographicOperations.FixedTimeEquals(Hash(offered), Hash(token)))
        {
            return null;
        }

        http.Response.Headers.WWWAuthenticate = "Basic realm=\"sastro\", charset=\"UTF-8\"";
        return Results.Text(
            $"Give {HttpSettings.TokenVariable} as the password, with any user name, or as a bearer token.\n",
            statusCode: StatusCodes.Status401Unauthorized);
    }
}
