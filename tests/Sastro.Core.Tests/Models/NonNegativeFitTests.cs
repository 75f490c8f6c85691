using Sastro.Core.Models;
using Sastro.Core.Tests.Support;

namespace Sastro.Core.Tests.Models;

public class NonNegativeFitTests
{
    [Fact]
    public void The_shortest_step_meets_every_cut_and_is_no_longer_than_a_point_that_does()
    {
        Random random = new(4);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] inside = random.Vector(1 + (trial % 6));
            Cut[] cuts =
            [
                .. from index in Enumerable.Range(0, random.Next(1, 12))
                   let normal = random.Vector(inside.Length)
                   let isEquality = index == 0 && trial % 3 == 0
                   select Cut.Of(normal, Vectors.Dot(normal, inside) + (isEquality ? 0 : random.NextDouble() / 5), isEquality),
            ];
            double[] step = NonNegativeFit.ShortestStep(cuts, inside.Length);
            Assert.All(cuts.SelectMany(cut => cut.Sides()), cut => Assert.True(cut.Excess(step) < 1e-7));

            // The nearest point of a convex set sees every other point of it at a right angle or more.
            Assert.True(Vectors.Dot(step, inside.Plus(-1, step)) > -1e-7);
        }
    }

    [Fact]
    public void Cuts_that_leave_nothing_give_no_step() =>
        Assert.Null(NonNegativeFit.ShortestStep([Cut.Of([1, 1], 1), Cut.Of([-1, 0], -1), Cut.Of([0, -1], -1)], 2));
}
