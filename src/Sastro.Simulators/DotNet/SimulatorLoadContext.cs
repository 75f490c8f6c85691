using System.Reflection;
using System.Runtime.Loader;

namespace Sastro.Simulators.DotNet;

/// <summary>Holds a simulator's assembly and the dependencies that it ships, so that their versions need not be ours.</summary>
internal sealed class SimulatorLoadContext(string path) : AssemblyLoadContext(path)
{
    private static readonly Assembly Shared = typeof(ISimulator).Assembly;
    private static readonly Dictionary<string, Assembly> Loaded = [];
    private readonly AssemblyDependencyResolver resolver = new(path);

    /// <summary>Loads a file once for the life of the process, however many runs name it.</summary>
    public static Assembly Open(string path)
    {
        lock (Loaded)
        {
            return Loaded.TryGetValue(path, out Assembly? assembly)
                ? assembly
                : Loaded[path] = new SimulatorLoadContext(path).LoadFromAssemblyPath(path);
        }
    }

    // A second copy of Sastro.Core would have a second ISimulator, which ours could not call.
    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name == Shared.GetName().Name ? Shared
        : resolver.ResolveAssemblyToPath(assemblyName) is { } file ? LoadFromAssemblyPath(file)
        : null;

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;
}
