using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Sastro.Cli.Starter;

namespace Sastro.Integration.Tests.Shipping;

/// <summary>The schema that the program ships, and an independent validator.</summary>
internal static class RunFileSchema
{
    private static readonly JsonSchema Validator = JsonSchema.FromText(Text);

    public static string Text => StarterFiles.Embedded(StarterFiles.Schema);

    public static bool Accepts(string runFile) => Validator.Evaluate(
        JsonNode.Parse(runFile, null, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true })).IsValid;
}
