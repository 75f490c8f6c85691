using System.Text;
using Sastro.Core.Sampling;
using Sastro.Modeling.Formulas;
using Sastro.Modeling.Inputs;
using Sastro.Simulators.Commands;
using Sastro.Simulators.Commands.Processes;
using Sastro.Simulators.Folders;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Simulators.Files;

/// <summary>Starts the program for each call in a clean folder, and exchanges files with it.</summary>
internal sealed class FolderSlot(
    CommandSite site, FileExchange exchange, ArgumentTemplate[] templates, InputModel inputs, IReadOnlyList<Output> outputs,
    TimeProvider time)
    : CommandSlot(site, inputs, outputs, batchSize: 1, time), IChildOutput
{
    private readonly Operand[] places = [.. inputs.All.Select(quantity => quantity.Place)];
    private readonly Dictionary<string, string> settings = exchange.Settings(site.Command);
    private volatile string[] arguments = [];
    private OutputFile? printed;
    private FileStream? keptLog;
    private CallAccount? account;
    private string evidence = "";
    private int seed;
    private long calls;

    public override CallAccount? Account => account;

    public void Output(ReadOnlySpan<byte> bytes)
    {
        printed?.Add(bytes);
        Error(bytes);
    }

    public void Error(ReadOnlySpan<byte> bytes)
    {
        Log.Append(bytes);
        keptLog?.Write(bytes);
    }

    public override string DescribeFailure(int draw) => Outputs.FaultOf(draw) is not { } cause
        ? base.DescribeFailure(draw)
        : cause + Labelled("command", DescribeRequest(draw))
            + Labelled("values", Invariant($"{Inputs.DescribeDraw(draw)}, seed = {seed}")) + evidence + Labelled("log", LogTail);

    protected override void Run(ReadOnlySpan<double> point, DrawBatch draws, CancellationToken cancellation)
    {
        double[] values = Array.ConvertAll(places, place => Inputs.Workspace.Value(place, 0));
        if (!values.All(double.IsFinite))
        {
            return;
        }

        (seed, evidence, account) = (draws.Seed(0), "", null);
        arguments = [.. templates.Select(template => template.Fill(Inputs.Workspace, 0, seed)), .. exchange.Arguments];
        Log.Clear();
        OutputFile[] files = exchange.Expect();
        printed = Array.Find(files, file => file.Name is null);
        string? folder = null;
        try
        {
            InputFile[] written = exchange.Write(values, seed, Outputs.Listed);
            Prepare(folder = NewFolder(), written);
            RunProgram(folder, cancellation);
            account = new(written, Read(folder, files, cancellation));
            Outputs.Set(0, [.. account.Findings.Select(finding => finding.Value)]);
        }
        catch (CallFailedException failure)
        {
            Outputs.Fail(0, failure.Message);
            evidence = Labelled("it ends", failure.File is { Name: not null } file ? file.Tail() ?? "(the file is empty)" : null)
                + Labelled("folder", folder is null ? null
                    : Site.Kept.KeepsAll ? $"kept as {UserText.Escape(folder)}"
                    : Site.Kept.KeepFailed(folder, $"{DescribeRequest(0)}\n{LogTail}\n"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A full disk is this machine's fault and not the point's, so it must not steer the search.
            throw new BadInputException($"the folder of a call cannot be written: {UserText.Escape(error.Message)}");
        }
        finally
        {
            Array.ForEach(files, file => file.Dispose());
            keptLog?.Dispose();
            if (!Site.Kept.KeepsAll && Directory.Exists(folder))
            {
                ScratchFolder.Remove(folder);
            }
        }
    }

    protected override string DescribeRequest(int draw) =>
        UserText.Shorten(Command.Show([Command.Program.Text, .. arguments]), 2000);

    protected override string DescribeWait() => $"for {DescribeRequest(0)} to end.";

    private static string Labelled(string label, string? text) =>
        text is null ? "" : $"\n  {label + ":",-9}{text.Replace("\n", "\n           ", StringComparison.Ordinal)}";

    private string NewFolder()
    {
        if (!Site.Kept.KeepsAll)
        {
            // Each has a new name, so that nothing is met again that could not be removed.
            return Directory.CreateDirectory(Path.Combine(Scratch.Root, Invariant($"call-{++calls}"))).FullName;
        }

        (string folder, keptLog) = Site.Kept.Claim("call");
        keptLog.Write(Encoding.UTF8.GetBytes($"{DescribeRequest(0)}\n"));
        return folder;
    }

    private void Prepare(string folder, InputFile[] written)
    {
        Site.Copies.Value.CopyTo(folder);
        foreach (InputFile file in written)
        {
            string path = Path.Combine(folder, file.Name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);

            // Truncating a file, as File.WriteAllBytes does even to a new one, makes ext4 write it out at once.
            using FileStream stream = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            stream.Write(file.Bytes);
        }
    }

    private void RunProgram(string folder, CancellationToken cancellation)
    {
        Ending? ending =
            RunOnce(new(Program, [.. arguments.Select(Site.Anchor)], folder) { Settings = settings }, this, cancellation);
        if (ending is not { IsClean: true })
        {
            AwaitShutdown(ending ?? default, cancellation);
            throw new CallFailedException(ending is { } ended ? $"the program {ended.Describe()}{CopyAdvice()}" : TimedOut);
        }

        NoteAnswer();
    }

    private Finding[] Read(string folder, OutputFile[] files, CancellationToken cancellation)
    {
        try
        {
            printed?.End();
            Array.ForEach(Array.FindAll(files, file => file.Name is not null), file => file.Load(folder, cancellation));
            return exchange.Read(files, Outputs.Listed);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CallFailedException($"an output file cannot be read: {UserText.Escape(error.Message.TrimEnd('.'))}");
        }
    }
}
