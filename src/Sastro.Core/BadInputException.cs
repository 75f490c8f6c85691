namespace Sastro;

/// <summary>A run file, option or name was refused. The message names the place, the value and what would be right.</summary>
/// <param name="message">The text to show to the user.</param>
public sealed class BadInputException(string message) : Exception(message);
