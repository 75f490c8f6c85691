using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Files;
using Sastro.Simulators.Folders;
using Sastro.Text;

namespace Sastro.Simulators.Commands;

/// <summary>The user's own program.</summary>
internal sealed class CommandSimulator : Simulator
{
    private readonly Command command;
    private readonly InputModel model;
    private readonly ArgumentTemplate[] templates = [];
    private readonly FileExchange? exchange;
    private readonly CommandSite site;

    /// <summary>Does no I/O.</summary>
    /// <param name="command">The program.</param>
    /// <param name="inputs">The names that it is given.</param>
    /// <param name="keptIn">Where all its folders are kept, if they are.</param>
    /// <exception cref="BadInputException">The command's placeholders do not fit the model's names.</exception>
    public CommandSimulator(Command command, InputModel inputs, string? keptIn = null)
    {
        (this.command, model) = (command, inputs);
        exchange = command.Protocol switch
        {
            Protocol.Files => new TemplateExchange(command, inputs),
            Protocol.Dakota => new DakotaExchange(inputs),
            Protocol.Nomad => new NomadExchange(),
            _ => null,
        };
        site = new(command, new(() => new(command, exchange?.Made ?? [])), new(keptIn), HasFolders ? null : new(command.Folder));
        if (command.Protocol != Protocol.Line)
        {
            templates = [.. command.Arguments.Select(argument => ArgumentTemplate.Parse(argument, inputs))];
            Uses = exchange is null ? [.. templates.SelectMany(template => template.Uses)]
                : [.. inputs.All.Select(quantity => quantity.Place)];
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

    public override bool HasFolders => command.ExchangesFiles || command.IsPrivate;

    public override bool MayClash => site.Watch?.HasSuspicion ?? false;

    public override string Describe() =>
        $"command {Command.Show([command.Program.Text, .. command.Arguments.Select(argument => argument.Text)])}";

    public override void Verify()
    {
        command.Locate();
        exchange?.Verify();
        _ = HasFolders ? site.Copies.Value : null;
    }

    public override Simulator KeepingFoldersIn(string folder) => new CommandSimulator(command, model, folder) { Files = Files };

    public override IEnumerable<Operand>? Mentioned() => (exchange as TemplateExchange)?.Mentioned
        .Join(model.All, name => name, quantity => quantity.Name, (_, quantity) => quantity.Place)
        .Concat(templates.SelectMany(template => template.Uses));

    public override SimulatorSlot Open(InputModel inputs, IReadOnlyList<Output> outputs, TimeProvider time) =>
        exchange is not null ? new FolderSlot(site, exchange, templates, inputs, outputs, time)
        : command.Protocol == Protocol.Args ? new ArgsSlot(site, templates, inputs, outputs, time)
        : new LineSlot(site, inputs, outputs, time);
}
