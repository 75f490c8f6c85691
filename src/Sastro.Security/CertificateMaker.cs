using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Sastro.Security;

/// <summary>
/// Makes a cluster's authority and the two certificates that it signs. Its key is not kept, so it signs no other.
/// </summary>
internal static class CertificateMaker
{
    public static IReadOnlyList<string> Files { get; } = ["ca.crt", "silo.crt", "silo.key", "client.crt", "client.key"];

    /// <summary>Whether the folder has all the files.</summary>
    /// <exception cref="BadInputException">It has, but they are unreadable or have expired.</exception>
    public static bool HasSet(string folder) =>
        Files.All(file => File.Exists(Path.Combine(folder, file)))
        && ClusterCertificates.Load(folder, ClusterCertificates.Silo) is not null
        && ClusterCertificates.Load(folder, ClusterCertificates.Client) is not null;

    public static void Write(string folder, DateTimeOffset now, TimeSpan life)
    {
        if (Files.FirstOrDefault(file => File.Exists(Path.Combine(folder, file))) is { } present)
        {
            throw new BadInputException(
                $"{Path.Combine(folder, present)} exists, and a cluster may depend on it. Give an empty folder.");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request =
            new($"CN=Sastro authority {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, true, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));

        // From yesterday, for machines whose clocks are behind.
        using X509Certificate2 authority = request.CreateSelfSigned(now.AddDays(-1), now + life);
        try
        {
            Directory.CreateDirectory(folder);
            Save(folder, $"{ClusterCertificates.Authority}.crt", authority.ExportCertificatePem());
            Issue(folder, ClusterCertificates.Silo, authority, [ClusterCertificates.ServerUse, ClusterCertificates.ClientUse]);
            Issue(folder, ClusterCertificates.Client, authority, [ClusterCertificates.ClientUse]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"--out {folder} cannot be written: {error.Message}");
        }
    }

    private static void Issue(string folder, string role, X509Certificate2 authority, OidCollection uses)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new($"CN=Sastro {role}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(false, false, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
        using X509Certificate2 issued =
            request.Create(authority, authority.NotBefore, authority.NotAfter, RandomNumberGenerator.GetBytes(16));
        Save(folder, $"{role}.crt", issued.ExportCertificatePem());
        Save(folder, $"{role}.key", key.ExportPkcs8PrivateKeyPem());
    }

    private static void Save(string folder, string name, string pem)
    {
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (name.EndsWith(".key", StringComparison.Ordinal) && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using StreamWriter file = new(Path.Combine(folder, name), options);
        file.WriteLine(pem);
    }
}
