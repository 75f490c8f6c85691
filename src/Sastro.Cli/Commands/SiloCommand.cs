using System.CommandLine;
using System.Net;
using System.Text.Json.Nodes;
using Sastro.Cli.Output;
using Sastro.Grains;
using Sastro.Security;
using Sastro.Silo;
using Sastro.Silo.Http;
using Sastro.Text;
using static System.FormattableString;

namespace Sastro.Cli.Commands;

internal static class SiloCommand
{
    private static readonly Option<IPAddress?> Listen = Options.Address(
        "--listen", "The address to listen on; 0.0.0.0 for all. Default: loopback. Any other needs --tls or --insecure.");

    private static readonly Option<IPAddress?> Advertise = Options.Address(
        "--advertise", "The address at which others reach this silo, if it is not the one it listens on.");

    private static readonly Option<long?> SiloPort =
        Options.Whole("--silo-port", "The port for other silos. Default: a free one.", 1, 65535);
    private static readonly Option<long?> GatewayPort =
        Options.Whole("--gateway-port", "The port for clients. Default: a free one.", 1, 65535);
    private static readonly Option<bool> Insecure =
        new("--insecure") { Description = "Allow anyone who reaches --listen to use this silo." };

    private static readonly Option<long?> HttpPort =
        Options.Whole("--http-port", "Serve /metrics, /healthz and /dashboard on this port.", 1, 65535);

    private static readonly Option<IPAddress?> HttpListen = Options.Address(
        "--http-listen",
        $"The address of --http-port. Default: loopback. Elsewhere /dashboard needs {HttpSettings.TokenVariable}.");

    private static readonly Option<long?> MostRuns = Options.Whole(
        "--max-runs", Invariant($"The most unfinished runs that the cluster takes. Default: {SiloSettings.DefaultMostRuns}."),
        1, 100_000);

    public static Command Create() => Invocation.Handle(
        new("silo", "Start a silo that joins the store's cluster. Ctrl+C or SIGTERM drains it.")
        {
            Options.Slots, Options.KeepFolders, Options.Simulators, MostRuns, Listen, Advertise, SiloPort, GatewayPort,
                Options.Tls, Insecure,
            HttpPort, HttpListen,
        },
        ServeAsync);

    private static async Task<ExitCode> ServeAsync(Invocation invocation)
    {
        SiloSettings settings = invocation.SiloSettings with
        {
            IsEmbedded = false,
            MostRuns = (int)(invocation.Get(MostRuns) ?? SiloSettings.DefaultMostRuns),
        };
        StandaloneOptions options = new(
            settings,
            new(invocation.Get(Listen) ?? IPAddress.Loopback, invocation.Get(Advertise),
                (int?)invocation.Get(SiloPort), (int?)invocation.Get(GatewayPort)),
            ClusterCertificates.Load(invocation.Get(Options.Tls), ClusterCertificates.Silo),
            invocation.Get(Insecure),
            Terminal.Note);
        var http = HttpSettings.From((int?)invocation.Get(HttpPort), invocation.Get(HttpListen), options.Endpoints);
        options = options with { Http = http };
        using StandaloneSilo silo = await StandaloneSilo.StartAsync(invocation.Store, options, invocation.Interrupt);
        await Invocation.WarnOfSettingsAsync(invocation.Store);
        Announce(silo, settings, invocation);
        if (await Task.WhenAny(silo.Expelled, Task.Delay(Timeout.Infinite, invocation.Interrupt)) == silo.Expelled)
        {
            string reason = UserText.Brief(await silo.Expelled);
            return Terminal.Fail(ExitCode.Unreachable,
                $"The cluster took this silo for dead, and went on without it. Start it again. {reason}", json: false);
        }

        Terminal.Note("Draining: the calls under way finish first. Interrupt again to stop at once.");
        await silo.DrainAsync();
        Terminal.Note("The silo has left the cluster.");
        return ExitCode.Done;
    }

    private static void Announce(StandaloneSilo silo, SiloSettings settings, Invocation invocation)
    {
        string catalog = settings.Catalog.Names.Count == 0
            ? ""
            : $", simulators {UserText.List(settings.Catalog.Names.Select(UserText.Quote))}";
        string line =
            Invariant($"Silo {silo.Address} is ready: {settings.Slots} slot(s){catalog}, store {invocation.Store.Name}");
        if (invocation.Json)
        {
            Terminal.PrintJson(new JsonObject
            {
                ["status"] = "ready",
                ["address"] = silo.Address,
                ["gatewayPort"] = silo.Endpoints.GatewayPort,
                ["slots"] = settings.Slots,
            });
        }
        else
        {
            Terminal.Print(line);
        }

        // A script may wait on either stream, and a log that is kept apart should say when serving began.
        if (Console.IsErrorRedirected)
        {
            Terminal.Note(Invariant($"{DateTime.UtcNow:s}Z {line}"));
        }
    }
}
