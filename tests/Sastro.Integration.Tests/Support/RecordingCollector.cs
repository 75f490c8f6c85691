using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace Sastro.Integration.Tests.Support;

/// <summary>
/// Takes OTLP over HTTP on loopback. Protobuf keeps text as it is, so a body can be searched without decoding it.
/// </summary>
internal sealed class RecordingCollector : IDisposable
{
    private readonly HttpListener listener = new();

    public RecordingCollector()
    {
        listener.Prefixes.Add($"{Url}/");
        listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Url { get; } = $"http://127.0.0.1:{Ports.Free(1)[0]}";

    public ConcurrentQueue<(string Path, string Key, string Body)> Exports { get; } = new();

    public string BodiesAt(string path) =>
        string.Concat(Exports.Where(export => export.Path == path).Select(export => export.Body));

    public void ReceiveFrom(Workplace place)
    {
        place.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = Url;
        place.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
    }

    public void Dispose() => listener.Close();

    private async Task ServeAsync()
    {
        while (listener.IsListening)
        {
            HttpListenerContext call = await listener.GetContextAsync();
            if (call.Request.HttpMethod == "POST")
            {
                using StreamReader body = new(call.Request.InputStream, Encoding.Latin1);
                Exports.Enqueue((call.Request.Url.AbsolutePath, call.Request.Headers["api-key"], await body.ReadToEndAsync()));
            }

            call.Response.ContentLength64 = 0;
            call.Response.Close();
        }
    }
}
