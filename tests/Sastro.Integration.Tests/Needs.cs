namespace Sastro.Integration.Tests;

internal static class Needs
{
    /// <summary>Skips the test, visibly, where a program is missing. In CI nothing may be skipped, so there it fails.</summary>
    public static void Programs(params string[] names)
    {
        if (names.FirstOrDefault(name => Tools.Find(name) is null) is { } missing)
        {
            Assert.SkipUnless(Environment.GetEnvironmentVariable("CI") == "true", $"This test needs {missing}.");
            Assert.Fail($"CI needs {missing}.");
        }
    }

    /// <summary>The server that tests share. None may stop it.</summary>
    public static Postgres Postgres()
    {
        PostgresPrograms();
        return SharedPostgres.Server;
    }

    public static Postgres OwnPostgres()
    {
        PostgresPrograms();
        return Support.Postgres.Careless();
    }

    /// <summary>Makes <c>python3</c> in the workplace one that has the module.</summary>
    public static void PythonModule(this Workplace place, string module)
    {
        string python = Tools.PythonWith(module);
        Programs(python is null ? [$"Python's {module}"] : []);
        place.Environment["PATH"] =
            Path.GetDirectoryName(python) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
    }

    private static void PostgresPrograms() => Programs(Support.Postgres.Programs is null ? ["PostgreSQL's server"] : []);
}
