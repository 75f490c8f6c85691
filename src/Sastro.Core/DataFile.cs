using System.Security.Cryptography;

namespace Sastro.Core;

/// <summary>A data set's bytes as the user saved them, and the hash by which stores and submissions name them.</summary>
internal sealed class DataFile(byte[] bytes)
{
    public const int LargestSize = 256 << 20;

    public byte[] Bytes => bytes;

    /// <summary>SHA-256, in lower-case hexadecimal.</summary>
    public string Hash { get; } = Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static bool IsHash(string text) => text.Length == 2 * SHA256.HashSizeInBytes && text.All(char.IsAsciiHexDigitLower);
}
