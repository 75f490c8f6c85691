using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>The user's own program.</summary>
internal sealed class CommandSimulator : Simulator
{
    private readonly Command command;
    private readonly ArgumentTemplate[] templates = [];

    /// <exception cref="BadInputException">The command's placeholders do not fit the model's names.</exception>
    public CommandSimulator(Command command, InputModel inputs)
    {
        this.command = command;
        if (command.Protocol == Protocol.Args)
        {
            templates = [.. command.Arguments.Select(argument => ArgumentTemplate.Parse(argument, inputs))];
            Uses = [.. templates.SelectMany(template => template.Uses)];
            return;
        }

        HashSet<string> placeholders = [.. inputs.All.Select(quantity => $"{{{quantity.Name}}}"), "{seed}"];
        if (command.Arguments.FirstOrDefault(argument => placeholders.Contains(argument.Text)) is { } placeholder)
        {
            throw placeholder.Error(
                $"{UserText.Quote(placeholder.Text)} is filled in only with \"protocol\": \"args\". "
                + "Add that beside \"command\".");
        }

        Uses = [.. inputs.All.Select(quantity => quantity.Place)];
    }

    public override int Retries => command.Retries;

    public override IEnumerable<Operand> Uses { get; }

    public override bool ReadsAll => command.Protocol != Protocol.Args;

    public override string Describe() =>
        $"command {Command.Show([command.Program.Text, .. command.Arguments.Select(argument => argument.Text)])}";

    public override void Verify() => command.Locate();

    public override SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time) =>
        command.Protocol == Protocol.Args
            ? new ArgsSlot(command, templates, inputs, outputs, time)
            : new LineSlot(command, inputs, outputs, time);
}
