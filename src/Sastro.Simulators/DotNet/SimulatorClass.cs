using System.Reflection;
using Sastro.Text;
using Sastro.Text.Json;

namespace Sastro.Simulators.DotNet;

/// <summary>The class that <c>assembly</c> and <c>type</c> name. Its errors point at those keys.</summary>
internal sealed class SimulatorClass(Node assembly, Node type, string folder)
{
    private const string Contract = "Sastro.ISimulator or Sastro.IMultiOutputSimulator";
    private ConstructorInfo? constructor;

    /// <exception cref="BadInputException">The class cannot be loaded, or is no simulator.</exception>
    public Func<IMultiOutputSimulator> FindConstructor()
    {
        try
        {
            constructor ??= ConstructorOf(FindType(Load()));
            return () => constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, null, null) switch
            {
                IMultiOutputSimulator many => many,
                var one => new OneValue((ISimulator)one),
            };
        }
        catch (Exception error) when (error is IOException or TypeLoadException or BadImageFormatException
            or InvalidOperationException or UnauthorizedAccessException)
        {
            throw assembly.Error(
                $"cannot load {UserText.Quote(type.Text)}: {UserText.Escape(error.Message.Trim().ReplaceLineEndings(" "))} "
                + "Build it for .NET 10 or earlier, with EnableDynamicLoading so that its packages are beside it.");
        }
    }

    private static IEnumerable<Type> LoadableTypes(Assembly loaded)
    {
        try
        {
            return loaded.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }

    private static bool Implements(Type candidate) =>
        candidate.IsAssignableTo(typeof(ISimulator)) || candidate.IsAssignableTo(typeof(IMultiOutputSimulator));

    private Assembly Load()
    {
        string path = assembly.Text.Contains('\0', StringComparison.Ordinal)
            ? throw assembly.Expected("the path of a .dll file")
            : Path.GetFullPath(assembly.Text, folder);
        if (!File.Exists(path))
        {
            throw assembly.Error(
                $"no such file. Looked for {UserText.Escape(path)}. Build the simulator, and give its .dll file.");
        }

        try
        {
            return SimulatorLoadContext.Open(path);
        }
        catch (BadImageFormatException)
        {
            throw assembly.Error(
                $"{UserText.Escape(path)} is not a .NET assembly that can run here. Give the built .dll file.");
        }
    }

    private Type FindType(Assembly loaded)
    {
        // Reflection joins a nested class with +, where C# has a dot.
        Type[] types = [.. LoadableTypes(loaded)];
        if (Array.Find(types, each => each.FullName == type.Text || each.FullName?.Replace('+', '.') == type.Text) is { } found)
        {
            return found;
        }

        ThrowIfUnloadable(loaded);
        Type[] simulators = [.. types.Where(each => Implements(each) && !each.IsAbstract)];
        throw type.Error(
            simulators.Length == 0
                ? $"{UserText.Quote(type.Text)} is not in this assembly, nor is any class that implements {Contract}."
            : Array.Find(simulators, each => each.Name == type.Text) is { } unqualified
                ? $"give the name with its namespace: {UserText.Quote(unqualified.FullName!)}."
            : Suggestions.Unknown("type", type.Text, simulators.Select(each => each.FullName!)));
    }

    /// <summary>A class whose base class is in a missing dependency is there, but is left out of the assembly's list.</summary>
    private void ThrowIfUnloadable(Assembly loaded)
    {
        try
        {
            loaded.GetType(type.Text, throwOnError: true);
        }
        catch (Exception error)
            when (error is ArgumentException || (error is TypeLoadException load && load.TypeName == type.Text))
        {
            // It really is absent.
        }
    }

    private ConstructorInfo ConstructorOf(Type found)
    {
        string name = UserText.Quote(type.Text);
        return !Implements(found) ? throw type.Error($"{name} does not implement {Contract}. Add one of them.")
            : found.IsAbstract || found.ContainsGenericParameters
                ? throw type.Error($"{name} is abstract or generic. Give a class that can be created as it stands.")
            : found.GetConstructor(Type.EmptyTypes)
                ?? throw type.Error($"{name} has no public constructor without parameters. Add one.");
    }
}
