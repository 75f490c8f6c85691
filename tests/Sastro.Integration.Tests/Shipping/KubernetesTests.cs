using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using Sastro.Storage;
using Sastro.Storage.Azure;
using YamlDotNet.Core;

namespace Sastro.Integration.Tests.Shipping;

public sealed class KubernetesTests : IDisposable
{
    private readonly Deployment deployment = new();
    private readonly List<object> objects = [.. Resources().SelectMany(file => Load(Read(file)))];

    public void Dispose() => deployment.Dispose();

    [Fact]
    public void TheManifestsAreTypedObjectsThatFitTogether()
    {
        string misspelt = Read("silos.yaml").Replace("livenessProbe", "liveProbe", StringComparison.Ordinal);
        Assert.ThrowsAny<YamlException>(() => Load(misspelt));
        Assert.All(objects.OfType<V1Deployment>(), each =>
        {
            V1PodSpec pod = each.Spec.Template.Spec;
            Assert.Equal(each.Spec.Selector.MatchLabels, each.Spec.Template.Metadata.Labels);
            Assert.Contains($"- name: {pod.Containers.Single().Image}\n", Read("kustomization.yaml"));
            Assert.Equal(pod.Volumes.Select(volume => volume.Name), pod.Containers[0].VolumeMounts.Select(mount => mount.Name));

            // A secret's files belong to root, so the image's user reads them as a member of their group.
            Assert.Contains($":{pod.SecurityContext.FsGroup}\n", Deployment.Dockerfile);
            Assert.True(((UnixFileMode)pod.Volumes[0].Secret.DefaultMode).HasFlag(UnixFileMode.GroupRead));
        });

        V1PodTemplateSpec silo = Template("silo");
        V1ServiceSpec service = objects.OfType<V1Service>().Single().Spec;
        Assert.Equal(silo.Metadata.Labels, service.Selector);
        Assert.Equal(silo.Metadata.Labels, objects.OfType<V1PodDisruptionBudget>().Single().Spec.Selector.MatchLabels);
        V1Container container = silo.Spec.Containers.Single();
        Assert.All(container.Ports, port => Assert.Equal(
            $"{port.ContainerPort}", container.Args[container.Args.IndexOf($"--{port.Name}-port") + 1]));
        Assert.All(
            [container.StartupProbe.HttpGet.Port, container.ReadinessProbe.HttpGet.Port, container.LivenessProbe.TcpSocket.Port,
                service.Ports.Single().TargetPort],
            port => Assert.Equal("http", port.Value));
    }

    [Fact]
    public void AKeyFromAFileIsKeptSecretDespiteItsNewline()
    {
        using Store store = AzureStore.Open(
            "BlobEndpoint=http://127.0.0.1:1/a;TableEndpoint=http://127.0.0.1:1/a;AccountName=a;AccountKey=c2VjcmV0\n", "sastro");
        Assert.Equal("the key [secret].", store.Redact("the key c2VjcmV0."));
    }

    [Fact]
    public async Task TheirCommandLinesMakeACluster()
    {
        Needs.Programs("node", "npm", "python3");
        using Azurite azurite = await Azurite.StartAsync();
        using Workplace secret = new();
        await secret.JsonAsync("certificates", "--out", ".");
        V1Container silo = Template("silo").Spec.Containers.Single();
        IList<string> probe = Template("client").Spec.Containers.Single().StartupProbe.Exec.Command;
        Assert.Equal("sastro", probe[0]);
        await deployment.ExerciseAsync(
            [Schedule("silo", silo.Args), Schedule("silo", silo.Args)],
            Schedule("client", probe.Skip(1)),
            async pod => await Deployment.AnswersAsync(pod.ValueOf("--http-port"), silo.StartupProbe.HttpGet.Path)
                && await Deployment.AnswersAsync(pod.ValueOf("--http-port"), silo.ReadinessProbe.HttpGet.Path));

        // What a kubelet does: it fills in the variables, and gives the pod only those keys of a secret that it lists.
        Container Schedule(string name, IEnumerable<string> arguments)
        {
            V1PodSpec pod = Template(name).Spec;
            V1Container container = pod.Containers.Single();
            var environment = container.Env.ToDictionary(each => each.Name, each => each.Value ?? each.ValueFrom switch
            {
                { SecretKeyRef: { Name: "sastro-store", Key: "connection" } } => azurite.Connection,
                { SecretKeyRef.Optional: true } => "",
                { FieldRef.FieldPath: "status.podIP" } => "127.0.0.1",
                { ResourceFieldRef.Resource: "requests.cpu" } => container.Resources.Requests["cpu"].ToString(),
                _ => throw new InvalidOperationException($"Nothing provides {each.Name}."),
            });
            Dictionary<string, string> mounts = [];
            foreach (V1VolumeMount mount in container.VolumeMounts)
            {
                string folder = mounts[mount.MountPath] = deployment.Volume($"{Guid.NewGuid()}");
                foreach (V1KeyToPath item in pod.Volumes.Single(volume => volume.Name == mount.Name).Secret?.Items ?? [])
                {
                    File.Copy(secret.PathOf(item.Key), Path.Combine(folder, item.Path));
                }
            }

            string[] words =
                [.. arguments.Select(word => Regex.Replace(word, @"\$\((\w+)\)", use => environment[use.Groups[1].Value]))];
            return new Container(words, environment, mounts).OnFreePorts();
        }
    }

    [Fact]
    public async Task ThePostgresVariantReplacesTheStoreWithTheFilesOfItsSecret()
    {
        Postgres server = Needs.Postgres();
        Dictionary<string, string> files = new() { ["url"] = server.UrlOf(server.CreateDatabase()), ["password"] = Postgres.Password };
        using Workplace pod = new();
        string patch = Read("../kubernetes-postgres/store.yaml");
        foreach (Match test in Regex.Matches(patch, @"op: test, path: \S+/env/(\d)/name, value: (\w+)"))
        {
            int place = test.Groups[1].Value[0] - '0';
            Assert.All(objects.OfType<V1Deployment>(), each =>
                Assert.Equal(test.Groups[2].Value, each.Spec.Template.Spec.Containers.Single().Env[place].Name));
            V1EnvVar variable = KubernetesYaml.Deserialize<V1EnvVar>(
                Regex.Match(patch, $@"/env/{place}\n +value: (.*)").Groups[1].Value, strict: true);
            pod.Environment[variable.Name] = files[variable.ValueFrom.SecretKeyRef.Key] + "\n";
        }

        Assert.Contains($"{files["url"]} holds no runs", (await pod.RunAsync("list")).Expect(0).Output);
    }

    private static string Read(string file) => File.ReadAllText(Deployment.PathOf($"deploy/kubernetes/{file}"));

    private static string[] Resources() =>
        Regex.Match(Read("kustomization.yaml"), @"resources: \[(.*)\]").Groups[1].Value.Split(", ");

    private static List<object> Load(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    private V1PodTemplateSpec Template(string name) =>
        objects.OfType<V1Deployment>().Single(each => each.Metadata.Name == name).Spec.Template;
}
