using System.Security.Cryptography;

namespace Sastro.Storage;

internal static class Tokens
{
    /// <summary>A name that no other writer, anywhere, has used.</summary>
    public static string New() => RandomNumberGenerator.GetHexString(20, lowercase: true);
}
