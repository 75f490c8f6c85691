using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands;
using Sastro.Text;

namespace Sastro.Simulators.Files;

/// <summary>The <c>files</c> protocol: templates in, and a rule for each output.</summary>
internal sealed class TemplateExchange : FileExchange
{
    private const string Seed = "seed";
    private readonly Command command;
    private readonly Scope scope = new();
    private readonly Operand[] places;
    private readonly Operand? seedPlace;

    // A silo parses a client's file before it refuses the command in it, so no template may be opened until it is verified.
    private readonly Lazy<Template[]> templates;

    public TemplateExchange(Command command, InputModel inputs)
    {
        this.command = command;
        places = [.. inputs.All.Select(quantity => scope.Define(quantity.Name, isColumn: false))];
        seedPlace = scope.Find(Seed) is null ? scope.Define(Seed, isColumn: false) : null;
        templates = new(() => [.. command.Templates.Select(Load)]);
    }

    public override IEnumerable<string> Made =>
        command.Rules.Select(rule => rule.File).OfType<string>().Concat(command.Templates.Select(template => template.Target));

    /// <summary>The names that some template mentions.</summary>
    public IEnumerable<string> Mentioned =>
        scope.Names.Where(name => templates.Value.Any(template => template.Uses.Contains(scope.Find(name)!.Value)));

    public override void Verify() => _ = templates.Value;

    public override InputFile[] Write(double[] values, int seed, IReadOnlyList<Output> outputs)
    {
        Workspace workspace = new(scope, 1);
        workspace.Begin(1);
        foreach ((Operand place, double value) in places.Zip(values))
        {
            workspace.SetScalar(place, value);
        }

        if (seedPlace is { } own)
        {
            workspace.SetScalar(own, seed);
        }

        return [.. command.Templates.Zip(templates.Value, (source, template) =>
            new InputFile(source.Target, template.Fill(workspace)))];
    }

    public override OutputFile[] Expect() =>
    [
        .. command.Rules.GroupBy(rule => rule.File).Select(rules => new OutputFile(
            rules.Key, rules.Select(rule => rule.Search).Where(search => search is not null)!,
                rules.Any(rule => rule.Search is null))),
    ];

    public override Finding[] Read(OutputFile[] files, IReadOnlyList<Output> outputs) =>
        [.. command.Rules.Select(rule => rule.Find(files.First(file => file.Name == rule.File)))];

    private Template Load(TemplateSource source)
    {
        Template template = new(source.Read(command.Folder), source.Path, scope);
        return seedPlace is null && template.Uses.Contains(scope.Find(Seed)!.Value)
            ? throw new BadInputException(
                $"{UserText.Brief(source.Path)}: {{{{seed}}}} is the call's seed, but a value has that name too. "
                + "Rename the value.")
            : template;
    }
}
