using System.Globalization;

namespace Sastro.Benchmarks;

/// <summary>What a call of a function costs through the Python package, beside the same model as a plain script.</summary>
internal static class PythonCalls
{
    private const int Repeats = 3;

    private const string Script = """
        import json, sys
        for line in sys.stdin:
            request = json.loads(line)
            value = (request["variables"]["x"] - request["inputs"]["u"]) ** 2
            print(json.dumps({"id": request["id"], "value": value}), flush=True)
        """;

    private const string Served = """
        import sastro
        sastro.serve(lambda call: (call["x"] - call["u"]) ** 2)
        """;

    /// <summary>Prints the seconds of a call. Start-up drops out of the difference of a long run and a short one.</summary>
    private const string Timer = """
        import sys, time, sastro
        command, way, many = sys.argv[1], sys.argv[2], int(sys.argv[3])
        problem = {
            "variables": [{"name": "x", "start": 3}], "inputs": [{"name": "u", "distribution": "uniform", "min": 0, "max": 1}],
            "minimize": "mean(value)"}
        function = (lambda call: (call["x"] - call["u"]) ** 2) if way == "function" else None
        if function is None:
            problem["simulator"] = {"command": [sys.executable, way]}
        client = sastro.Client()
        client.schema()

        def measure(calls):
            start = time.perf_counter()
            done = (client.run(problem, function, budget=calls, slots=1) if command == "run"
                    else client.estimate(problem, function, samples=calls, slots=1))
            return done.calls, time.perf_counter() - start

        (few, short), (calls, long) = measure(2000), measure(many)
        print((long - short) / (calls - few))
        """;

    public static async Task AgainstTheLineProtocolAsync(Scoreboard board)
    {
        using Workplace place = new();
        string timer = place.Write("timer.py", Timer);
        string[] ways = [place.Write("script.py", Script), "function", place.Write("served.py", Served)];
        foreach (string command in (string[])["estimate", "run"])
        {
            double[][] seconds = new double[Repeats][];
            for (int repeat = 0; repeat < Repeats; repeat++)
            {
                seconds[repeat] = new double[ways.Length];
                for (int way = 0; way < ways.Length; way++)
                {
                    Outcome outcome = await PythonProcess.RunAsync("python3", place, timer, command, ways[way], "400000");
                    seconds[repeat][way] = double.Parse(outcome.Expect(0).Output, CultureInfo.InvariantCulture);
                }
            }

            Scoreboard.Note($"{command}: microseconds a call, a script on the line protocol",
                1e6 * Scoreboard.Median(seconds.Select(each => each[0])));
            board.AtMost("a function in the caller's process, over that", Ratio(1), 2);
            board.AtMost("a program that calls serve, over that", Ratio(2), 2);

            double Ratio(int way) => Scoreboard.Median(seconds.Select(each => each[way] / each[0]));
        }
    }
}
