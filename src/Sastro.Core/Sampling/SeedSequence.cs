namespace Sastro.Core.Sampling;

/// <summary>
/// A keyed permutation of the 31-bit integers. Hashing would repeat a seed within some 50,000 draws; a permutation
/// repeats none within 2³¹.
/// </summary>
internal readonly record struct SeedSequence(ulong Key)
{
    private const uint Mask = int.MaxValue;

    public int At(long position)
    {
        // Each step is invertible modulo 2³¹: an addition, a product with an odd number, or a shifted xor.
        uint x = ((uint)position + (uint)Key) & Mask;
        x = (x * 0x2C1B3C6Du) & Mask;
        x ^= x >> 15;
        x = ((x + (uint)(Key >> 32)) * 0x297A2D39u) & Mask;
        x ^= x >> 14;
        x = (x * 0x5BD1E995u) & Mask;
        return (int)(x ^ (x >> 16));
    }
}
