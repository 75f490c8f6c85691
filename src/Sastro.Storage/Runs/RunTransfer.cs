using Sastro.Contracts;
using Sastro.Core;
using Sastro.Storage.Data;
using Sastro.Storage.Documents;

namespace Sastro.Storage.Runs;

/// <summary>
/// Brings a run from one store to another. The checkpoint goes last, so the copy is whole or absent, and a transfer that was
/// cut short goes on with the parts that are missing.
/// </summary>
internal sealed class RunTransfer(IDocumentStore from, IDocumentStore to, CancellationToken cancellation)
{
    private const int PartsAtOnce = 4;
    private readonly RunRepository source = new(from, TimeProvider.System);
    private readonly RunRepository target = new(to, TimeProvider.System);

    /// <summary>False if someone else has written the target's run since <paramref name="replaced"/>.</summary>
    /// <param name="original">The run in the source.</param>
    /// <param name="copy">Its checkpoint for the target.</param>
    /// <param name="simulator">The catalog entry that is to replace its simulator, if any.</param>
    /// <param name="replaced">The version of an earlier copy, which keeps its own submission.</param>
    public async Task<bool> TryAsync(RunKey original, RunRecord copy, string? simulator, string? replaced)
    {
        Submission submission = await source.ReadSubmissionAsync(original);
        await (submission.Data is { } hash ? SendDataAsync(hash, copy.Key) : Task.CompletedTask);
        await SendPartsAsync(original, copy.Key);

        // A deletion takes the checkpoint first, so if that is still there, no part was missed.
        if ((await source.ReadAsync(original.Id))?.Record.Key != original)
        {
            throw new BadInputException($"The run {original.Id} was deleted while it was being copied.");
        }

        if (replaced is null || simulator is not null)
        {
            await to.EditAsync(
                RunRepository.PartKey(copy.Key, RunRepository.SubmissionPart), StoredFormat.Default.Submission,
                _ => submission with { Simulator = simulator ?? submission.Simulator });
        }

        return await target.TrySaveAsync(copy.Id, RunRepository.Encode(copy), replaced) is not null;
    }

    private async Task SendDataAsync(string hash, RunKey run)
    {
        while (true)
        {
            try
            {
                await target.Data.HoldAsync(hash, run);
                return;
            }
            catch (DataMissingException)
            {
                // Until the run holds it, the deletion of another run may sweep it away again.
                await target.Data.PutAsync(await ReadDataAsync(hash), cancellation);
            }
        }
    }

    private async Task<DataFile> ReadDataAsync(string hash)
    {
        try
        {
            return await source.Data.ReadAsync(hash).WaitAsync(cancellation);
        }
        catch (DataMissingException missing)
        {
            throw new BadInputException($"The run cannot be copied. {missing.Message}");
        }
    }

    private async Task SendPartsAsync(RunKey original, RunKey copy)
    {
        IEnumerable<string> missing = (await NamesAsync(from, original))
            .Except([RunRepository.SubmissionPart, .. await NamesAsync(to, copy)]);
        ParallelOptions options = new() { MaxDegreeOfParallelism = PartsAtOnce, CancellationToken = cancellation };
        await Parallel.ForEachAsync(missing, options, async (name, _) =>
        {
            if (await from.ReadAsync(RunRepository.PartKey(original, name)) is { } part)
            {
                await to.TryWriteAsync(RunRepository.PartKey(copy, name), part.Body, null);
            }
        });

        static async Task<IEnumerable<string>> NamesAsync(IDocumentStore documents, RunKey run) =>
            (await documents.ListAsync(RunRepository.PartKey(run, ""))).Select(key => key[(key.LastIndexOf('/') + 1)..]);
    }
}
