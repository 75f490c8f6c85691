namespace Sastro.Cli.Starter;

/// <summary>The files that a new user starts from.</summary>
internal static class StarterFiles
{
    public const string RunFile = "run.json";
    public const string Schema = "sastro.schema.json";
    public const string Simulator = "sim.py";
    public const string Catalog = "catalog.json";

    public static (string Name, string Text)[] WithFormula() =>
    [
        (RunFile, RunFileWith("""
            // One day's profit. For a program of your own, give {"command": ["program", "argument"]} instead.
              "objective": {"formula": "9*min(order, demand) - 5*order"}
            """)),
        (Schema, Embedded(Schema)),
    ];

    /// <param name="python">The command that starts Python 3.</param>
    public static (string Name, string Text)[] WithPython(string python)
    {
        string command = $$"""{"command": ["{{python}}", "{{Simulator}}"]}""";
        return
        [
            (RunFile, RunFileWith($$"""
                // For a cluster, give {"simulator": "bakery"} instead, and start silos with --simulators {{Catalog}}.
                  "objective": {{command}}
                """)),
            (Simulator, Embedded(Simulator)),
            (Catalog, $"{{\n  \"bakery\": {command}\n}}\n"),
            (Schema, Embedded(Schema)),
        ];
    }

    /// <param name="python">The command that starts Python 3.</param>
    public static (string Name, string Text)[] WithTemplate(string python) =>
    [
        (RunFile, RunFileWith($$$"""
            // Each call gets a clean folder, with day.txt made from the template. Put your own program in "command".
              "objective": {
                "command": ["{{{python}}}", "bakery.py", "day.txt"], "protocol": "files",
                "templates": {"day.txt": "day.template"},
                "outputs": {"value": {"file": "report.txt", "after": "profit ="}}
              }
            """, budget: "300")),
        ("day.template", """
            # One day at the bakery. Double braces hold a name, seed or a formula, and after a colon perhaps a format.
            loaves = {{order}}
            customers = {{demand:%.6f}}
            seed = {{seed}}

            """),
        ("bakery.py", Embedded("bakery.py")),
        (Schema, Embedded(Schema)),
    ];

    public static string Embedded(string name)
    {
        using StreamReader reader = new(typeof(StarterFiles).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string RunFileWith(string objective, string budget = "10000") => $$"""
        {
          "$schema": "./{{Schema}}",
          "name": "bakery",
          "goal": "maximize",

          // What Sastro chooses: how many loaves to bake. Each costs 5 and sells for 9.
          "variables": [{"name": "order", "start": 10, "min": 0, "max": 500}],

          // What Sastro draws for each call of the simulator.
          "inputs": [{"name": "demand", "distribution": "lognormal", "mu": 4, "sigma": 0.3}],

          {{objective}},

          // The most calls of the simulator, the final estimate's included.
          "budget": {{budget}}
        }

        """;
}
