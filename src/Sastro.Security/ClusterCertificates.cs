using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Sastro.Security;

/// <summary>
/// One side of mutual TLS. A peer is trusted if the cluster's own authority signed its certificate, and no other is.
/// Host names are not checked, since silos come and go on addresses that no certificate could list.
/// </summary>
internal sealed class ClusterCertificates(X509Certificate2 authority, X509Certificate2 own)
{
    public const string FolderVariable = "SASTRO_TLS";
    public const string Authority = "ca";
    public const string Silo = "silo";
    public const string Client = "client";
    public static readonly Oid ServerUse = new("1.3.6.1.5.5.7.3.1");
    public static readonly Oid ClientUse = new("1.3.6.1.5.5.7.3.2");

    /// <summary>Null if neither the option nor the variable names a folder.</summary>
    /// <param name="folder">The option's value.</param>
    /// <param name="role"><see cref="Silo"/> or <see cref="Client"/>.</param>
    public static ClusterCertificates? Load(string? folder, string role)
    {
        folder ??= Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } set ? set : null;
        if (folder is null)
        {
            return null;
        }

        try
        {
            var authority = X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, $"{Authority}.crt")));
            using var pem =
                X509Certificate2.CreateFromPemFile(Path.Combine(folder, $"{role}.crt"), Path.Combine(folder, $"{role}.key"));

            // Windows cannot use a key that was only ever in memory.
            ClusterCertificates loaded =
                new(authority, X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null));
            return DateTime.Now > pem.NotAfter
                ? throw new BadInputException(
                    FormattableString.Invariant($"--tls {folder}: {role}.crt expired on {pem.NotAfter:yyyy-MM-dd}."))
                : loaded;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadInputException(
                $"--tls {folder}: expected {Authority}.crt, {role}.crt and {role}.key, "
                + $"as `sastro certificates` makes them. {error.Message}");
        }
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = own;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "sastro";

        // The handshake's chain asks for the use that the peer's side needs, so a client's certificate cannot pose as a silo's.
        tls.RemoteCertificateValidation = (peer, chain, _) => IsTrusted(peer, chain?.ChainPolicy.ApplicationPolicy ?? []);
    }

    private bool IsTrusted(X509Certificate2? peer, OidCollection uses)
    {
        using X509Chain chain = new();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        foreach (Oid use in uses)
        {
            chain.ChainPolicy.ApplicationPolicy.Add(use);
        }

        return peer is not null && chain.Build(peer);
    }
}
