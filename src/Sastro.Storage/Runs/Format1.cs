using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Sastro.Core;
using Sastro.Core.Aims;
using Sastro.Core.Solving;

namespace Sastro.Storage.Runs;

/// <summary>
/// Rewrites a checkpoint of format 1 as one of format 2, on its JSON. Every other document is the same in both. It runs when
/// a checkpoint is read, so it serves every kind of store, and a run is not rewritten until something changes it.
/// </summary>
internal static class Format1
{
    private const int MostDenseDimensions = 50;
    private const int SobolDimensions = 64;

    private static StoredFormat Types => StoredFormat.Default;

    public static JsonObject Migrate(JsonElement data)
    {
        JsonObject run = JsonObject.Create(data) ?? throw new JsonException("It is empty.");
        (JsonNode plan, JsonObject state) = (Member(run, "plan"), Member(run, "state").AsObject());
        plan["aim"] = Write(Aim.MeanValue, Types.Aim);
        plan["outputs"] = new JsonArray();
        SearchPlan read = Read(plan, Types.SearchPlan);
        bool isAuto = read.Settings.Preset == Presets.Auto;
        bool isSearching = (string?)state["phase"] == "search";
        state["choice"] =
            Write(isAuto ? ChoiceOfAuto(read, state["auto"]) : new Coordinator(read).Start().Choice, Types.SolverChoice);
        state["waits"] = state["rounds"]?.DeepClone() ?? 0;

        // Only that release's auto could turn its site numbers into points. Its round is given up, and stays charged.
        JsonNode[] sites = isAuto && isSearching ? [] : [.. Member(state, "pending").AsArray().OfType<JsonNode>()];
        JsonObject search = new()
        {
            ["incumbent"] = state["incumbent"]?.DeepClone(),
            ["latest"] = state["latest"]?.DeepClone(),
            ["stop"] = state["stop"]?.DeepClone(),
            ["pending"] = new JsonArray([.. isSearching ? sites.Select(WithWidth) : []]),
        };
        foreach (string key in (string[])["radius", "fullSteps", "stencil"])
        {
            search[key] = state[key]?.DeepClone() ?? (key == "fullSteps" ? 0 : null);
        }

        state["searches"] = new JsonArray(search);
        state["pending"] = new JsonArray([.. sites.Select(site => Pending(read, search, site, isSearching))]);
        if (run["round"] is { } round)
        {
            MigrateRound(round);
        }

        run["inFlight"] = sites.Length == 0 ? new JsonArray() : run["inFlight"]?.DeepClone();
        return run;
    }

    private static JsonNode Member(JsonNode owner, string key) => owner[key] ?? throw new JsonException($"It has no {key}.");

    private static T Read<T>(JsonNode node, JsonTypeInfo<T> type) => node.Deserialize(type)!;

    private static JsonNode Write<T>(T value, JsonTypeInfo<T> type) => JsonSerializer.SerializeToNode(value, type)!;

    private static JsonNode WithWidth(JsonNode site)
    {
        JsonNode copy = site.DeepClone();
        Member(copy, "design")["width"] = 1;
        return copy;
    }

    private static JsonNode Pending(SearchPlan plan, JsonNode search, JsonNode site, bool isSearching)
    {
        double[] incumbent = Read(Member(search, "incumbent"), Types.DoubleArray);
        int number = (int)Member(site, "site");
        SearchBox box = new(plan.Variables);
        double[] point = !isSearching ? incumbent
            : number == Stencil.Sites(box)
                ? Read(Member(Member(Member(search, "stencil"), "candidate"), "point"), Types.DoubleArray)
            : new Stencil(box, incumbent, (double)Member(search, "radius")).Point(number);
        JsonNode sample = WithWidth(site);
        sample["point"] = Write(PointChange.Between(incumbent, point), Types.PointChange);
        sample["role"] = isSearching ? "search" : "solution";
        return sample;
    }

    /// <summary>A summary becomes a list of one column's summary.</summary>
    private static void MigrateRound(JsonNode round)
    {
        foreach (JsonNode sample in Member(round, "samples").AsArray().OfType<JsonNode>())
        {
            sample["merged"] = Columns(Member(sample, "merged")) ?? [];
            foreach (JsonNode page in Member(sample, "pages").AsObject().Select(entry => entry.Value).OfType<JsonNode>())
            {
                page["statistics"] = Columns(Member(page, "statistics"));
            }
        }

        static JsonArray? Columns(JsonNode summary) => (long)Member(summary, "calls") == 0 ? null : new(summary.DeepClone());
    }

    /// <summary>What that release's auto reported of itself.</summary>
    private static SolverChoice ChoiceOfAuto(SearchPlan plan, JsonNode? memory)
    {
        SharedSamplerKind sampler = plan.NoiseDimensions == 0 ? SharedSamplerKind.Plain
            : plan.Settings.Sampler ?? (plan.NoiseDimensions == 1 ? SharedSamplerKind.Strata
                : plan.NoiseDimensions <= SobolDimensions ? SharedSamplerKind.Sobol
                : SharedSamplerKind.LatinHypercube);
        return new(
            Presets.Auto,
            plan.AffordsCensus((long?)memory?["level"]?["size"] ?? 0) ? "census" : Words.Of(sampler),
            plan.Settings.ShareDraws == false || (bool?)memory?["isUnpaired"] == true ? "unpaired" : "paired",
            plan.Variables.Count(variable => !variable.IsFixed) > MostDenseDimensions ? "diagonal" : "quadratic");
    }
}
