using System.Text.Json.Serialization;
using Sastro.Contracts;
using Sastro.Storage.Liveness;

namespace Sastro.Storage.Cluster;

internal sealed record Suspicion(string Silo, DateTime At);

internal sealed record MemberRow(
    string Address, SiloStatus Status, string Tag, int GatewayPort, string? HostName, string? SiloName,
    DateTime StartedAt, DateTime AliveAt, Suspicion[] Suspicions);

internal sealed record MemberRows(int Version, MemberRow[] Members);

internal sealed record ReminderRow(string Grain, string Name, DateTime StartAt, TimeSpan Period, string Tag);

/// <summary>A silo's own entry in the store.</summary>
/// <param name="Address">Its name in the cluster.</param>
/// <param name="Gateway">Where clients reach it; null while it does not serve.</param>
/// <param name="UsesTls">Whether it asks clients for a certificate.</param>
/// <param name="Process">Whose it is.</param>
/// <param name="SeenAt">Its latest heartbeat.</param>
/// <param name="Release">The version of its program.</param>
internal sealed record SiloPresence(
    string Address, Uri? Gateway, bool UsesTls, Claimant Process, DateTimeOffset SeenAt, string? Release = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, Converters = [typeof(WordConverter<SiloStatus>)])]
[JsonSerializable(typeof(MemberRows))]
[JsonSerializable(typeof(ReminderRow[]))]
[JsonSerializable(typeof(SiloPresence))]
internal sealed partial class ClusterDocuments : JsonSerializerContext;
