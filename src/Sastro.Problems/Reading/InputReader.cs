using System.Text.Json;
using Sastro.Core.Distributions;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Problems.Reading;

/// <summary>Reads the entries of <c>inputs</c>.</summary>
internal static class InputReader
{
    private const string FamilyKey = "distribution";

    /// <summary>Checks an entry's keys, which depend on its distribution.</summary>
    public static DistributionFamily FamilyOf(Node entry)
    {
        if (entry.Find(FamilyKey) is not { } choice)
        {
            entry.AsObject(KeysWith(DistributionFamily.All.SelectMany(known => known.Parameters).Distinct()));
            throw entry.Missing(FamilyKey, $"one of: {UserText.List(DistributionFamily.All.Select(known => known.Name))}");
        }

        DistributionFamily family = choice.AsChoice(FamilyKey, DistributionFamily.All, known => known.Name);
        entry.AsObject(KeysWith(family.Parameters));
        return family;
    }

    /// <summary>Reads an input and adds it to the scope.</summary>
    public static RandomInput Read(Node entry, Scope scope)
    {
        DistributionFamily family = FamilyOf(entry);
        Parameter[] parameters =
        [
            .. family.TakesLists ? ReadLists(entry, family, scope) : ReadNumbers(entry, family, scope),
            .. ReadTruncation(entry.Find(RandomInput.TruncateKey), scope),
        ];
        string name = NameReader.NameOf(entry).Text;
        var input = new RandomInput(name, scope.Define(name, isColumn: true), family, parameters);

        bool isFixed = parameters.All(parameter => parameter.Constant is not null);
        double[] values = StandIns(input);
        Distribution? distribution = input.TryCreate(values, out ParameterProblem problem);

        // Whether a truncation leaves any probability depends on the formulas, so then only a call can tell.
        if (distribution is null && (isFixed || problem.Parameter != ParameterProblem.Truncation))
        {
            throw (entry.Find(input.KeyOf(problem.Parameter)) ?? entry).Error($"{input.Explain(problem, values)}.");
        }

        return isFixed ? input with { Fixed = distribution } : input;
    }

    private static string[] KeysWith(IEnumerable<string> parameters) =>
        ["name", FamilyKey, .. parameters, RandomInput.TruncateKey];

    /// <summary>
    /// The constants, with a harmless number for each formula, so that a bad constant is refused before the run.
    /// Every parameter may be 1; those that must be in order take the value of a constant neighbour.
    /// </summary>
    private static double[] StandIns(RandomInput input)
    {
        bool isOrdered = input.Family.Parameters.Contains("min");
        double?[] constants = [.. input.Parameters[..^RandomInput.TruncationEnds].Select(parameter => parameter.Constant)];
        double standIn = (isOrdered ? Array.Find(constants, constant => constant is not null) : null) ?? 1;
        List<double> values = [];
        foreach (double? constant in constants)
        {
            values.Add(constant ?? standIn);
            standIn = isOrdered ? values[^1] : standIn;
        }

        return [.. values, input.Parameters[^2].Constant ?? double.MinValue, input.Parameters[^1].Constant ?? double.MaxValue];
    }

    private static IEnumerable<Parameter> ReadNumbers(Node entry, DistributionFamily family, Scope scope) =>
        family.Parameters.Zip(family.Defaults, (key, fallback) =>
            entry.Find(key) is { } given
                ? ReadParameter(given, scope)
                : Parameter.Of(fallback ?? throw Missing(entry, family, key)));

    private static IEnumerable<Parameter> ReadLists(Node entry, DistributionFamily family, Scope scope)
    {
        Node[] lists = [.. family.Parameters.Select(key => entry.Find(key) ?? throw Missing(entry, family, key))];
        int length = lists[0].AsList().Count;
        if (length == 0)
        {
            throw lists[0].Error("the list is empty. Give at least one number.");
        }

        if (Array.Find(lists, list => list.AsList().Count != length) is { } uneven)
        {
            throw uneven.Error($"this list has {UserText.Count(uneven.Children.Count)}, but \"{family.Parameters[0]}\" has "
                + $"{UserText.Count(length)}. Give one for each.");
        }

        return lists.SelectMany(list => list.Children).Select(item => ReadParameter(item, scope));
    }

    private static BadInputException Missing(Node entry, DistributionFamily family, string key) =>
        entry.Missing(key, $"the parameters of {family.Name}: {UserText.List(family.Parameters)}");

    private static Parameter[] ReadTruncation(Node? list, Scope scope)
    {
        if (list is not (null or { Kind: JsonTokenType.StartArray, Children.Count: RandomInput.TruncationEnds }))
        {
            throw list.Expected("two ends, [low, high], with null for an open one");
        }

        Parameter low = End(list?.Children[0], double.NegativeInfinity);
        Parameter high = End(list?.Children[1], double.PositiveInfinity);
        return low.Constant > high.Constant
            ? throw list!.Error($"the low end {low.Shown} is above the high end {high.Shown}. Give [low, high].")
            : [low, high];

        Parameter End(Node? end, double open) =>
            end is null or { Kind: JsonTokenType.Null } ? Parameter.Of(open) : ReadParameter(end, scope);
    }

    private static Parameter ReadParameter(Node value, Scope scope)
    {
        if (value.Kind != JsonTokenType.String)
        {
            return value.Kind == JsonTokenType.Number
                ? Parameter.Of(value.AsNumber())
                : throw value.Expected("a number, or a formula in double quotes");
        }

        Formula formula = FormulaReader.Read(value, scope);
        return formula.ConstantValue switch
        {
            null => new Parameter(UserText.Brief(value.Text), null, formula, scope.Reserve(formula.Result.IsColumn)),
            { } constant when double.IsFinite(constant) => Parameter.Of(constant),
            { } constant => throw value.Error(
                $"{UserText.Quote(value.Text)} gives {UserText.Number(constant)}. Give a finite number."),
        };
    }
}
