namespace Sastro.Modeling.Formulas;

/// <summary>The names that formulas may use, in the order of their definition, and a place for each one's value.</summary>
internal sealed class Scope
{
    private readonly OrderedDictionary<string, Operand> defined = new(StringComparer.Ordinal);
    private readonly HashSet<string> announced = new(StringComparer.Ordinal);

    public int Scalars { get; private set; }

    public int Columns { get; private set; }

    public IEnumerable<string> Names => defined.Keys;

    /// <summary>What to add to the message about an unknown name.</summary>
    public string Advice { get; init; } = "";

    /// <summary>The simulator's outputs, which only statistics may use.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>What to add to the message about an unknown name in an aim, which may have been meant for an output.</summary>
    public string OutputAdvice { get; init; } = "";

    /// <summary>Notes a name that will be defined, so that using it too early is not taken for a misspelling.</summary>
    public void Announce(string name) => announced.Add(name);

    public bool IsAnnounced(string name) => announced.Contains(name);

    public Operand? Find(string name) => defined.TryGetValue(name, out Operand place) ? place : null;

    public Operand Define(string name, bool isColumn)
    {
        Operand place = Reserve(isColumn);
        defined.Add(name, place);
        return place;
    }

    /// <summary>Makes a place for a value that has no name, such as a computed parameter.</summary>
    public Operand Reserve(bool isColumn) => isColumn ? new(Bank.NamedColumn, Columns++) : new(Bank.NamedScalar, Scalars++);
}
