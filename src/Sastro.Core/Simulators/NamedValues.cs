using System.Collections;

namespace Sastro.Core.Simulators;

/// <summary>One call's values, under names that all calls share.</summary>
internal sealed class NamedValues(string kind, OrderedDictionary<string, int> places, double[] values)
    : IReadOnlyDictionary<string, double>
{
    public int Count => places.Count;

    public IEnumerable<string> Keys => places.Keys;

    public IEnumerable<double> Values => places.Values.Select(place => values[place]);

    public double this[string key] => TryGetValue(key, out double value) ? value : throw Unknown(kind, key, Keys);

    public static KeyNotFoundException Unknown(string kind, string name, IEnumerable<string> known) => new(
        $"No {kind} is named \"{name}\". "
        + (string.Join(", ", known) is { Length: > 0 } list ? $"The names are: {list}." : "The problem declares none."));

    public bool ContainsKey(string key) => places.ContainsKey(key);

    public bool TryGetValue(string key, out double value)
    {
        bool found = places.TryGetValue(key, out int place);
        value = found ? values[place] : 0;
        return found;
    }

    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() => Keys.Zip(Values, KeyValuePair.Create).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
