using System.Text.Json;
using Sastro.Core.Aims;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads <c>fit</c>: the weighted sum of the squares of mean − observed.</summary>
internal static class FitReader
{
    public static readonly string[] Keys = ["output", "observed", "weight"];

    public static StatedAim Read(Node root, InputModel inputs, Output[] outputs, Observations files)
    {
        Node list = AimReader.Find(root)!;
        if (root.Find("goal") is { } goal && goal.AsChoice<Goal>("goal") != Goal.Minimize)
        {
            throw goal.Error("a fit makes its misses least. Remove \"goal\".");
        }

        Entry[] entries = list.AsList().Count == 0
            ? throw list.Error("""the list is empty. Give an entry such as {"output": "flow", "observed": [1.1, 2.0]}.""")
            : [.. list.Children.Select((entry, index) => ReadEntry(entry.AsObject(Keys), index, files))];
        StatisticTable table = new(inputs.Scope, [.. outputs.Select(output => WithLength(output, entries))]);
        ExpressionBuilder builder = new();
        int sum = builder.Constant(0);
        List<FitTarget> targets = [];
        foreach (Entry entry in entries)
        {
            int[] statistics =
                [.. entry.Observed.Select((value, item) => double.IsNaN(value) ? -1 : AddMean(table, inputs, entry, item))];
            foreach (int item in Enumerable.Range(0, statistics.Length).Where(item => statistics[item] >= 0))
            {
                int mean = builder.Statistic(statistics[item]);
                int miss = builder.Apply(Operation.Subtract, mean, builder.Constant(entry.Observed[item]));
                int square = builder.Apply(Operation.Power, miss, builder.Constant(2));
                int weighted = builder.Apply(Operation.Multiply, builder.Constant(entry.Weights[item]), square);
                sum = builder.Apply(Operation.Add, sum, weighted);
            }

            targets.Add(new(entry.Name.Text, entry.Observed, statistics));
        }

        string text = "the squared misses of "
            + UserText.List(entries.Select(entry => UserText.Brief(entry.Name.Text)).Distinct());
        return new(Goal.Minimize, new(table.Statistics, builder.Build(sum), text) { Fit = [.. targets] }, table, [.. table.Uses]);
    }

    private static Entry ReadEntry(Node entry, int index, Observations files)
    {
        Node name = entry.Require("output", "the name of the output whose mean should match");
        Node source = entry.Require("observed", """a number, a list, or {"file": "obs.csv", "column": "q"}""");
        _ = name.AsName();
        double[] observed = Observations.IsFile(source) ? files.Of(index, source)
            : source.Kind == JsonTokenType.StartArray
                ? [.. source.Children.Select(item => item.Kind == JsonTokenType.Null ? double.NaN : item.AsNumber())]
            : source.IsNumber ? [source.AsNumber()]
            : throw source.Expected("""a number, a list, or {"file": "obs.csv", "column": "q"}""");
        if (observed.All(double.IsNaN) || observed.Length > Output.LongestList)
        {
            throw source.Error($"give from 1 to {UserText.Count(Output.LongestList)} observed numbers.");
        }

        double[] weights = entry.Find("weight") switch
        {
            { Kind: JsonTokenType.StartArray } each => each.Children.Count == observed.Length
                ? [.. each.Children.Select(Weight)]
                : throw each.Error($"this list has {UserText.Count(each.Children.Count)}, but \"observed\" has "
                    + $"{UserText.Count(observed.Length)}. Give one weight for each, or one number for all."),
            var all => [.. Enumerable.Repeat(all is null ? 1 : Weight(all), observed.Length)],
        };
        return new(name, source, observed, weights);

        static double Weight(Node weight) => weight.AsNumber(value => value >= 0, "of at least 0");
    }

    /// <summary>A list that is fitted must be as long as what was observed.</summary>
    private static Output WithLength(Output output, Entry[] entries)
    {
        foreach (Entry entry in entries.Where(entry => entry.Name.Text == output.Name))
        {
            int? length = entry.IsList ? entry.Observed.Length : null;
            if (output is { Length: null, IsShapedByFit: false })
            {
                // A simulator that lists no outputs replies in the short form, and is known by this very instance.
                bool staysShort = length is null && ReferenceEquals(output, Output.Value);
                output = staysShort ? output : output with { Length = length, IsShapedByFit = true };
            }
            else if (output.Length != length)
            {
                string other = output.IsShapedByFit ? "an earlier entry" : "\"outputs\"";
                throw entry.Source.Error($"this is {Shape(length)}, but {other} "
                    + $"makes {UserText.Quote(output.Name)} {Shape(output.Length)}. Make the two lengths agree.");
            }
        }

        return output;

        static string Shape(int? length) => length is { } count ? $"a list of {UserText.Count(count)}" : "one number";
    }

    private static int AddMean(StatisticTable table, InputModel inputs, Entry entry, int item)
    {
        if (table.FindOutput(entry.Name.Text) is { } output)
        {
            return table.AddMean(entry.IsList ? new OutputRead(output, ReadKind.Item, item) : new(output));
        }

        IEnumerable<string> known = table.Outputs.Select(each => each.Name).Concat(inputs.Derived.Select(each => each.Name));
        Operand place = inputs.Scope.Find(entry.Name.Text)
            ?? throw entry.Name.Error(Suggestions.Unknown("output", entry.Name.Text, known) + inputs.Scope.OutputAdvice);
        return entry.Observed.Length == 1
            ? table.AddMean(place)
            : throw entry.Source.Error($"{UserText.Quote(entry.Name.Text)} is one number, and this is a list. Give one number.");
    }

    private sealed record Entry(Node Name, Node Source, double[] Observed, double[] Weights)
    {
        public bool IsList => !Source.IsNumber;
    }
}
