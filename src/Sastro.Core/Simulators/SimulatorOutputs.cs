using System.Collections.ObjectModel;

namespace Sastro;

/// <summary>
/// What one call gives, by name: <c>new() { ["cost"] = 12.5, ["late"] = true, ["flow"] = new[] { 1.2, 1.9 } }</c>.
/// </summary>
public sealed class SimulatorOutputs
{
    private readonly Dictionary<string, OutputValue> values = [];

    /// <summary>The names that have been set.</summary>
    public IReadOnlyCollection<string> Names => values.Keys;

    /// <summary>An output, by its case-sensitive name.</summary>
    /// <param name="name">As the problem's outputs list it.</param>
    public OutputValue this[string name]
    {
        get => values[name];
        set => values[name] = value;
    }

    internal bool TryGet(string name, out OutputValue value) => values.TryGetValue(name, out value);
}

/// <summary>One output: a number, or a list of numbers.</summary>
public readonly record struct OutputValue
{
    internal OutputValue(double number, double[]? items) => (Number, Items) = (number, items);

    /// <summary>The number; 0 for a list.</summary>
    public double Number { get; }

    /// <summary>The list; null for a number.</summary>
    public IReadOnlyList<double>? List => Items is null ? null : new ReadOnlyCollection<double>(Items);

    internal double[]? Items { get; }

    /// <summary>A number.</summary>
    public static implicit operator OutputValue(double number) => new(number, null);

    /// <summary>1 or 0.</summary>
    public static implicit operator OutputValue(bool flag) => new(flag ? 1 : 0, null);

    /// <summary>A list. It is copied, so the simulator may use its array again.</summary>
    public static implicit operator OutputValue(double[] items) => new(0, [.. items]);

    /// <summary>A list, which is copied.</summary>
    public static implicit operator OutputValue(List<double> items) => new(0, [.. items]);
}
