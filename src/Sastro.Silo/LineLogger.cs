using Microsoft.Extensions.Logging;

namespace Sastro.Silo;

/// <summary>Writes each entry as one line, with an exception's message and not its stack.</summary>
internal sealed class LineLogger(Action<string> write) : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        string text = $"{formatter(state, exception)} {exception?.Message}".Split("\n   at ")[0].ReplaceLineEndings(" ")
            .TrimEnd();
        string level = logLevel switch { >= LogLevel.Error => "error: ", LogLevel.Warning => "warning: ", _ => "" };
        write(FormattableString.Invariant($"{DateTime.UtcNow:s}Z {level}{text}"));
    }

    public void Dispose()
    {
    }
}
