using System.Text;
using System.Text.RegularExpressions;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Simulators.Files;

/// <summary>Dakota's fork interface in its standard format. Only values are asked for, never derivatives.</summary>
internal sealed partial class DakotaExchange(InputModel inputs) : FileExchange
{
    private const string Parameters = "params.in";
    private const string Results = "results.out";
    private static readonly NumberFormat Usual = new("", 0, 15, 'e');
    private static readonly NumberFormat Exact = new("", 0, 16, 'e');
    private readonly string[] labels = [.. inputs.All.Select(quantity => Label(quantity.Name))];
    private int evaluations;

    public override IEnumerable<string> Arguments => [Parameters, Results];

    public override IEnumerable<string> Made => Arguments;

    /// <summary>Drivers count on Dakota's variables, and on finding their helpers in the folder that it was started in.</summary>
    public override Dictionary<string, string> Settings(Command command) => new()
    {
        ["DAKOTA_PARAMETERS_FILE"] = Parameters,
        ["DAKOTA_RESULTS_FILE"] = Results,
        ["PATH"] = string.Join(Path.PathSeparator, ".", command.Folder, Environment.GetEnvironmentVariable("PATH")),
    };

    public override InputFile[] Write(double[] values, int seed, IReadOnlyList<Output> outputs)
    {
        string[] functions =
        [
            .. outputs.SelectMany(output => output.Length is { } length
                ? Enumerable.Range(1, length).Select(place => Invariant($"{Label(output.Name)}_{place}"))
                : [Label(output.Name)]),
        ];
        (string Value, string Tag)[] lines =
        [
            (UserText.Number(values.Length), "variables"),
            .. values.Select(Number).Zip(labels),
            (UserText.Number(functions.Length), "functions"),
            .. functions.Select((name, i) => ("1", Invariant($"ASV_{i + 1}:{name}"))),
            (UserText.Number(inputs.Variables.Count), "derivative_variables"),
            .. labels.Take(inputs.Variables.Count)
                .Select((name, i) => (UserText.Number(i + 1), Invariant($"DVV_{i + 1}:{name}"))),
            ("0", "analysis_components"),
            (UserText.Number(Interlocked.Increment(ref evaluations)), "eval_id"),
            ("0", "metadata"),
        ];
        return [new(Parameters, Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => $"{line.Value,43} {line.Tag}\n"))))];
    }

    public override OutputFile[] Expect() => [new(Results, [], holdsWhole: true)];

    public override Finding[] Read(OutputFile[] files, IReadOnlyList<Output> outputs)
    {
        try
        {
            string text = files[0].Whole().TrimStart();
            return text.StartsWith("fail", StringComparison.OrdinalIgnoreCase)
                ? throw new CallFailedException($"the driver reported a failure in {Results}", files[0])
                : InOrder(Values(text, outputs), outputs, files[0]);
        }
        catch (FormatException fault)
        {
            throw new CallFailedException($"{Results} cannot be read: {fault.Message}", files[0]);
        }
    }

    /// <summary>Each value may have a label after it. Gradients and Hessians follow in brackets, and are left unread.</summary>
    private static double[] Values(string text, IReadOnlyList<Output> outputs)
    {
        List<double> values = [];
        List<(string Label, int Place)> labelled = [];
        bool mayBeLabel = false;
        for (Match word = Word().Match(text); word.Success && word.ValueSpan[0] != '['
            && values.Count <= Output.MostNumbers; word = word.NextMatch())
        {
            if (mayBeLabel && !LikeANumber().IsMatch(word.ValueSpan))
            {
                labelled.Add((word.Value, values.Count - 1));
                mayBeLabel = false;
                continue;
            }

            values.Add(NumberInText.Exactly(word.Value));
            mayBeLabel = true;
        }

        // Dakota would go by the order alone, but these labels show that the order is not what the user thinks.
        string[] names = [.. outputs.SelectMany(output => Enumerable.Repeat(output.Name, output.Length ?? 1))];
        return values.Count == names.Length
            && labelled.Find(each => names.Contains(each.Label) && names[each.Place] != each.Label) is { Label: { } label } stray
            ? throw new FormatException($"number {UserText.Count(stray.Place + 1)} is labelled {UserText.Quote(label)}, but "
                + $"\"outputs\" has {UserText.Quote(names[stray.Place])} there. List the outputs in the driver's order")
            : [.. values];
    }

    /// <summary>Dakota writes 16 digits. A value that needs 17 gets them, so that the driver sees the very point.</summary>
    private static string Number(double value) => double.IsInteger(value) && Math.Abs(value) < 1e15 ? PrintedNumber.Write(value)
        : Usual.Write(value) is var usual && PrintedNumber.Read(usual).Equals(value) ? usual
        : Exact.Write(value);

    /// <summary>On a cluster a client chooses the names, and drivers paste labels into commands.</summary>
    private static string Label(string name) => NotInALabel().Replace(name, "_");

    [GeneratedRegex(@"\W")]
    private static partial Regex NotInALabel();

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[-+]?(\.?[0-9]|\*|(nan|inf|infinity)\z)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LikeANumber();
}
