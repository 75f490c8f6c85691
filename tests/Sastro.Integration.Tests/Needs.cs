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
}
