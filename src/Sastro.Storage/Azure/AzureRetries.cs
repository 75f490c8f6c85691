using Azure.Core;
using Azure.Core.Pipeline;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Azure;

/// <summary>
/// Azure's defaults retry for minutes, while runs do their own waiting and a console must answer within seconds. So a busy
/// server is asked again for some seconds, with growing pauses, and a silent one only once more.
/// </summary>
internal sealed class AzureRetries() : RetryPolicy(MostRetries, DelayStrategy.CreateExponentialDelayStrategy(FirstPause))
{
    private const int MostRetries = 5;
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(6);

    public static T AddTo<T>(T options)
        where T : ClientOptions
    {
        (options.RetryPolicy, options.Retry.NetworkTimeout) = (new AzureRetries(), Silence);
        options.AddPolicy(new UploadTime(), HttpPipelinePosition.PerCall);
        options.Diagnostics.IsDistributedTracingEnabled = false;
        return options;
    }

    protected override async ValueTask<bool> ShouldRetryAsync(HttpMessage message, Exception? exception) =>
        await base.ShouldRetryAsync(message, exception)
        && (message.ProcessingContext.RetryNumber == 0
            || (exception is null && DateTimeOffset.UtcNow - message.ProcessingContext.StartTime < Silence));

    /// <summary>The library's time limit covers the whole of an upload, however well that is going.</summary>
    private sealed class UploadTime : HttpPipelineSynchronousPolicy
    {
        public override void OnSendingRequest(HttpMessage message)
        {
            if (message.Request.Content is { } content && content.TryComputeLength(out long bytes))
            {
                message.NetworkTimeout = Silence + SlowLink.TimeToSend(bytes);
            }
        }
    }
}
