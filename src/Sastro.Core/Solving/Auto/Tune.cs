using System.Globalization;

namespace Sastro.Core;

internal static class Tune
{
    private static double T(string name, double value) => Environment.GetEnvironmentVariable("T_" + name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : value;
    public static readonly double Rem = T("Rem", 0.1);
    public static readonly double Rem2 = T("Rem2", 0);
    public static readonly double Cubic = T("Cubic", 0.3);
    public static readonly double Bend = T("Bend", 8);
    public static readonly double NoiseBend = T("NoiseBend", 5);
    public static readonly double First = T("First", 0.2);
    public static readonly double Stretch = T("Stretch", 0.1);
    public static readonly double SlopeFloor = T("SlopeFloor", 1);
    public static readonly double Poised = T("Poised", 5);
    public static readonly double Decay = T("Decay", 1);
    public static readonly double Window = T("Window", 1.2);
    public static readonly double Fill = T("Fill", 1);
    public static readonly double Gamma = T("Gamma", 0.02);
    public static readonly double GammaU = T("GammaU", 1.5);
    public static readonly double Stat = T("Stat", 2);
    public static readonly double Wide = T("Wide", 1);
    public static readonly double MisfitFloor = T("MisfitFloor", 0.15);
    public static readonly double Learn = T("Learn", 0.3);
    public static readonly double Stall = T("Stall", 1e-06);
    public static readonly double Cliff = T("Cliff", 100);
    public static readonly double Expand = T("Expand", 2);
    public static readonly double Mild = T("Mild", 0.7);
    public static readonly double Rough = T("Rough", 0.25);
    public static readonly double Narrow = T("Narrow", 0.05);
    public static readonly double Growth = T("Growth", 4);
    public static readonly double Leave = T("Leave", 1.5);
    public static readonly double Trace = T("Trace", 0);
    public static readonly double Rel = T("Rel", 0);
    public static readonly double Good = T("Good", 0.7);
    public static readonly double NoisyWindow = T("NoisyWindow", 3);
    public static readonly double MisfitPower = T("MisfitPower", 3);
    public static readonly double Keep = T("Keep", 0.5);
    public static readonly double Extra = T("Extra", 2);
    public static readonly double Full = T("Full", 0.1);
    public static readonly double Two = T("Two", 1);
    public static readonly double Reopen = T("Reopen", 4);
    public static readonly double Cost = T("Cost", 3);
    public static readonly double GammaR = T("GammaR", 1);
    public static readonly double Outlier = T("Outlier", 3);
    public static readonly double CurvFloor = T("CurvFloor", 1e-06);
    public static readonly double Over = T("Over", 1);
    public static readonly double WideR = T("WideR", 1);
    public static readonly double ExtraR = T("ExtraR", 1);
    public static readonly double Tether = T("Tether", 0.5);
    public static readonly double KeepS = T("KeepS", 1);
    public static readonly double Mid = T("Mid", 0.5);
    public static readonly double Loud = T("Loud", 100);
    public static readonly double Hetero = T("Hetero", 2);
    public static readonly double NoisyStart = T("NoisyStart", 0.3);
    public static readonly double StartGain = T("StartGain", 3);
}
