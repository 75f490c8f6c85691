using Sastro.Core.Evaluation;
using Sastro.Modeling.Formulas;
using Sastro.Text;

namespace Sastro.Simulators;

/// <summary>The outputs of a batch of calls of a program or a class. A call that failed has none, and may have a cause.</summary>
internal sealed class OutputBatch(IReadOnlyList<Output> outputs, int capacity)
{
    private const int MostUnlisted = 100;
    private readonly OutputValue[]?[] values = new OutputValue[]?[capacity];
    private readonly string?[] faults = new string?[capacity];
    private readonly HashSet<string> unlisted = [];

    public IReadOnlyList<Output> Listed => outputs;

    /// <summary>Safe to print.</summary>
    public IReadOnlyCollection<string> Unlisted => unlisted;

    public OutputValue[]? this[int draw] => values[draw];

    /// <summary>Why a call that gave other names than the listed ones fails.</summary>
    public static string Missing(string name, IEnumerable<string> given)
    {
        string[] others = [.. given];
        string advice = Suggestions.Nearest(name, others) is { } near
            ? $"It gave {UserText.Quote(near)}: spell the name the same in the simulator and in \"outputs\""
            : others.Length > 0 ? $"It gave {UserText.List(others.Select(UserText.Quote))}, which \"outputs\" does not list"
            : "Add it to the simulator's outputs, or take it out of \"outputs\"";
        return $"the simulator gave no output {UserText.Quote(name)}. {advice}";
    }

    public void Clear(int count)
    {
        Array.Clear(values, 0, count);
        Array.Clear(faults, 0, count);
        unlisted.Clear();
    }

    public void Set(int draw, OutputValue[] given) => values[draw] = given;

    public void Fail(int draw, string cause) => (values[draw], faults[draw]) = (null, cause);

    public string? FaultOf(int draw) => faults[draw];

    public void NoteWarning(string warning) => unlisted.Add(BlockNotes.WarningMark + warning);

    public void NoteUnlisted(IEnumerable<string> names) =>
        unlisted.UnionWith(names.Take(Math.Max(0, MostUnlisted - unlisted.Count)).Select(UserText.Quote));

    /// <summary>
    /// Fails each call whose outputs are not finite, have the wrong lengths, or do not suit what formulas read.
    /// </summary>
    /// <param name="count">The calls of the batch.</param>
    /// <param name="lengths">See <see cref="Readout.Lengths"/>.</param>
    /// <param name="reads">What the formulas read.</param>
    public void Check(int count, int[]? lengths, OutputRead[] reads)
    {
        for (int draw = 0; draw < count; draw++)
        {
            if (values[draw] is { } given && (FaultOf(given, lengths) ?? FaultOf(given, reads)) is { } fault)
            {
                Fail(draw, fault);
            }
        }
    }

    public void Read(OutputRead read, Span<double> column)
    {
        for (int draw = 0; draw < column.Length; draw++)
        {
            column[draw] = (values[draw]?[read.Output], read.Kind) switch
            {
                (null, _) => double.NaN,
                ({ Items: null } single, _) => single.Number,
                ({ Items: { } list }, ReadKind.Sum) => list.Sum(),
                ({ Items: { } list }, ReadKind.Min) => list.Min(),
                ({ Items: { } list }, ReadKind.Max) => list.Max(),
                ({ Items: { } list }, _) => list[read.Item],
            };
        }
    }

    private static string Shape(int length) => length == 0 ? "one number" : $"a list of {UserText.Count(length)}";

    private static string FitAdvice(int length) => length == 0
        ? "Give one number there; for repeated measurements, their mean"
        : "Give one for each place, with null in a list, or NA in a file, where nothing was observed";

    private string Named(int output) => $"the output {UserText.Quote(outputs[output].Name)}";

    private string? FaultOf(OutputValue[] given, int[]? lengths)
    {
        int numbers = 0;
        for (int i = 0; i < given.Length; i++)
        {
            int length = given[i].Items?.Length ?? 0;
            numbers += Math.Max(1, length);
            string? fault = given[i].Items is [] ? "is an empty list. Give at least one number"
                : length > Output.LongestList
                    ? $"is {Shape(length)}, which is over the limit of {UserText.Count(Output.LongestList)}. Give a shorter one"
                : outputs[i] is { IsShapedByFit: true } fitted && (fitted.Length ?? 0) != length
                    ? $"is {Shape(length)}, but its \"observed\" in \"fit\" is {Shape(fitted.Length ?? 0)}. {FitAdvice(length)}"
                : outputs[i].Length is { } stated && stated != length
                    ? $"is {Shape(length)}, but the run file makes it {Shape(stated)}. Make the two lengths agree"
                : lengths is [_, ..] && lengths[i] != length
                    ? $"is {Shape(length)}, but was {Shape(lengths[i])} in the first call. Give the same length in every call"
                : !double.IsFinite(given[i].Number) ? $"is {UserText.Number(given[i].Number)}, not a finite number"
                : given[i].Items is { } list && Array.FindIndex(list, item => !double.IsFinite(item)) is >= 0 and int place
                    ? $"has {UserText.Number(list[place])} in place {UserText.Count(place + 1)}, not a finite number"
                : null;
            if (fault is not null)
            {
                return $"{Named(i)} {fault}";
            }
        }

        return numbers <= Output.MostNumbers ? null
            : $"the outputs hold {UserText.Count(numbers)} numbers, over the limit of {UserText.Count(Output.MostNumbers)}";
    }

    private string? FaultOf(OutputValue[] given, OutputRead[] reads)
    {
        foreach (OutputRead read in reads)
        {
            int length = given[read.Output].Items?.Length ?? 0;
            if (read.Kind == ReadKind.Number && length > 0)
            {
                return $"{Named(read.Output)} is {Shape(length)}, but it is used as one number. "
                    + Output.ListAdvice(outputs[read.Output].Name).TrimEnd('.');
            }

            if (read.Kind == ReadKind.Item && read.Item >= Math.Max(1, length))
            {
                return $"{Named(read.Output)} is {Shape(length)}, but its number {UserText.Count(read.Item + 1)} is used. "
                    + "Give a longer list, or use an earlier place";
            }
        }

        return null;
    }
}
