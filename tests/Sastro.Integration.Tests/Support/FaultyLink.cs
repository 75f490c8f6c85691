using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Sastro.Integration.Tests.Support;

/// <summary>A relay on loopback to a server of the test's own, which can be slow, lose a reply, or give one itself.</summary>
internal sealed class FaultyLink : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource ending = new();
    private readonly int serverPort;
    private string doomed;

    public FaultyLink(int serverPort)
    {
        this.serverPort = serverPort;
        listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>The pace of what clients send.</summary>
    public double BytesPerSecond { get; set; } = double.PositiveInfinity;

    /// <summary>Given the start of a request, an HTTP reply in place of the server's, or null.</summary>
    public Func<string, string> Answer { get; set; } = _ => null;

    public bool HasLostItsReply => doomed is null;

    public static string Http(string status, string body = "") =>
        $"HTTP/1.1 {status}\r\nContent-Type: application/xml\r\nContent-Length: {body.Length}\r\nConnection: close\r\n\r\n{body}";

    /// <summary>The next request that holds the text is carried out, and its connection breaks in place of the reply.</summary>
    public void LoseReplyTo(string text) => doomed = text;

    public void Dispose()
    {
        ending.Cancel();
        listener.Dispose();
        ending.Dispose();
    }

    private async Task AcceptAsync()
    {
        CancellationToken end = ending.Token;
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(end), end);
        }
    }

    private async Task RelayAsync(TcpClient accepted, CancellationToken end)
    {
        using TcpClient client = accepted;
        using TcpClient server = new();
        client.NoDelay = server.NoDelay = true;
        await server.ConnectAsync(IPAddress.Loopback, serverPort, end);
        bool losesReply = false;
        await Task.WhenAny(SendAsync(), ReplyAsync());

        async Task SendAsync()
        {
            byte[] buffer = new byte[1 << 14];
            (Stopwatch clock, double due) = (Stopwatch.StartNew(), 0);
            while (await client.GetStream().ReadAsync(buffer, end) is > 0 and int count)
            {
                string text = Encoding.Latin1.GetString(buffer, 0, count);
                if (Answer(text) is { } answer)
                {
                    // The rest of the request is read too, or the client would see a broken connection and no answer.
                    await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(answer), end);
                    await client.GetStream().CopyToAsync(Stream.Null, end);
                    return;
                }

                if (doomed is { } wanted && text.Contains(wanted, StringComparison.Ordinal))
                {
                    (doomed, losesReply) = (null, true);
                }

                due = Math.Max(due, clock.Elapsed.TotalSeconds - 0.5) + (count / BytesPerSecond);
                await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, due - clock.Elapsed.TotalSeconds)), end);
                await server.GetStream().WriteAsync(buffer.AsMemory(0, count), end);
            }
        }

        async Task ReplyAsync()
        {
            byte[] buffer = new byte[1 << 14];
            while (await server.GetStream().ReadAsync(buffer, end) is > 0 and int count && !losesReply)
            {
                await client.GetStream().WriteAsync(buffer.AsMemory(0, count), end);
            }
        }
    }
}
