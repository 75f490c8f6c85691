using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;

namespace Sastro.Simulators.DotNet;

/// <summary>A user's .NET code in this process: a class in an assembly, or a delegate.</summary>
/// <param name="names">The problem's named values.</param>
/// <param name="description">One line that is safe to print.</param>
/// <param name="findConstructor">Finds what makes an instance, or throws a <see cref="BadInputException"/>.</param>
/// <param name="retries">How often a failed draw is tried again.</param>
/// <param name="timeout">The longest that one call may take.</param>
internal sealed class DotNetSimulator(
    InputModel names, string description, Func<Func<IMultiOutputSimulator>> findConstructor, int retries, TimeSpan? timeout)
    : Simulator
{
    public const int DefaultRetries = 2;

    public override int Retries => retries;

    /// <summary>Nothing shows what the code reads, so it is taken to read everything.</summary>
    public override IEnumerable<Operand> Uses => names.All.Select(quantity => quantity.Place);

    public override bool ReadsAll => true;

    public override string Describe() => description;

    public override void Verify() => findConstructor();

    public override SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time) =>
        new DotNetSlot(inputs, outputs, timeout is { } limit ? new TimedCaller(Create, limit) : new SimulatorInstance(Create));

    private IMultiOutputSimulator Create() => findConstructor()();
}
