"""Writes ReferenceQuantiles.cs beside this file: python3 make_reference.py (needs mpmath).

Everything is computed at 50 digits, by other methods than the product's. Gamma, beta, Student and Poisson tails are
Gauss-Legendre integrals of the density, since mpmath's own series give up at huge shapes; check() compares the two
where both work.
"""
import textwrap
from pathlib import Path

import mpmath
from mpmath import exp, inf, log, log1p, loggamma, mp, mpf, sqrt
from mpmath.calculus.quadrature import GaussLegendre

mp.dps = 50
DRAWS = [2.0**-53, 1e-9, 1e-3, 0.25, 0.5, 0.75, 0.999, 1 - 1e-9, 1 - 2.0**-53]
NODES = GaussLegendre(mp).calc_nodes(4, mp.prec)

CASES = """
normal 0 1|normal -3 0.01|normal 0 1 : 20 21|normal 0 1 : -21 -20|normal 0 1 : 0 inf|normal 0 1 : -1 2|normal 0 1 : 37 38
normal 0 1 : 1000 inf|normal 0 1 : 1 1.000001|normal 0 1 : 1 1.0001|normal 5 2 : -inf -100
lognormal 4 0.3|lognormal 0 20|lognormal 0 1 : 1e9 1e10|lognormal 0 1 : 0 1e-30
uniform -3 0|uniform 2 7|uniform -1e308 1.5e308|uniform 0 10 : 3 20
exponential 2|exponential 1e-200|exponential 1 : 800 801|exponential 1 : 0 1e-12|exponential 3 : 0 100
gamma 1e-3 1|gamma 0.05 3|gamma 1 1|gamma 2.5 2|gamma 14 1|gamma 100 1|gamma 9999 1|gamma 1e4 1|gamma 1e6 1e-6|gamma 1e8 1
gamma 1e-3 1 : 1 2|gamma 2 1 : 900 inf|gamma 50 1 : 0 1e-6|gamma 1e8 1 : 1.01e8 1.02e8|gamma 1e4 1 : 0 9050|gamma 3 1 : 2 2.00001
beta 1e-3 1e-3|beta 1e-3 1|beta 1e-3 1e8|beta 1e8 1e-3|beta 0.5 0.5|beta 2 5|beta 30 0.2|beta 3 1e8|beta 1e8 3|beta 1e4 1e8
beta 500 700|beta 1e8 1e8|beta 2 5 : 0.999 1|beta 1e-3 1e-3 : 0.1 0.8|beta 1e8 1e8 : 0.4 0.49|beta 0.5 1e4 : 0.2 0.3
weibull 1e-3 1|weibull 0.1 2|weibull 1.5 3|weibull 1e3 1|weibull 1e8 5|weibull 2 1 : 40 41|weibull 50 1 : 0 1e-9
weibull 1e3 1 : 3 4|weibull 0.5 1 : 1 9
triangular 0 1 4|triangular 0 0 1|triangular -1 0 0|triangular 0 1 1|triangular -1 -1 0|triangular 0 1e-9 1
triangular 0 1 4 : 0.5 2|triangular 0 1 4 : 3.999999 9
student 0.5 0 1|student 1 0 1|student 2.5 10 3|student 30 0 1|student 1e4 0 1|student 1e9 0 1|student 3 0 1 : 1e6 1e7
student 1e9 0 1 : 50 51|student 0.5 0 1 : -1 3|student 5 0 1 : -inf -900
poisson 1e-3|poisson 0.7|poisson 12|poisson 200|poisson 201|poisson 1e4|poisson 1e6|poisson 1e9|poisson 1e-3 : 1 inf
poisson 3 : 300 400|poisson 150 : 0 5|poisson 1e4 : 10 100|poisson 1e9 : 1.001e9 inf|poisson 12 : 7.5 14.5
"""


class LogConcave:
    """A law of t from its log density, which is analytic but bends sharply near each knee."""

    def __init__(self, log_density, mode, spread, knees):
        self.log_density, self.mode, self.spread, self.knees = log_density, mode, min(spread, 1), knees

    def tails(self, t):
        if mp.isinf(t):
            return (mpf(0), mpf(1)) if t < 0 else (mpf(1), mpf(0))
        side, total, width = (-1 if t < self.mode else 1), 0, self.spread
        top = level = self.log_density(t)
        while level > top - 75:
            width = min(4 * width, max(2, min(abs(t - knee) for knee in self.knees) / 2))
            while level - self.log_density(t + side * width) > 25:
                width /= 2
            total += width / 2 * sum(w * exp(self.log_density(t + side * width * (x + 1) / 2)) for x, w in NODES)
            t += side * width
            level = self.log_density(t)
        return (total, 1 - total) if side < 0 else (1 - total, total)

    def invert(self, below, above):
        t, stride, side = self.mode, 4 * self.spread, int(above < below)
        for _ in range(300):
            tail = self.tails(t)[side]
            miss = log((below, above)[side] / tail)
            step = (1 - 2 * side) * miss * tail / exp(self.log_density(t))
            if abs(miss) < 1e-13:
                return t + step
            if abs(step) > stride:
                step, stride = mp.sign(step) * stride, 2 * stride
            t += step
        raise ArithmeticError("Newton's method did not converge")


def log_gamma(a):
    constant = loggamma(a)
    return LogConcave(lambda t: a * t - exp(t) - constant, log(a), 1 / sqrt(a), [0])


def logit_beta(a, b):
    constant = loggamma(a) + loggamma(b) - loggamma(a + b)
    knees = [0, -log1p(b), log1p(a)]
    return LogConcave(lambda t: a * t - (a + b) * log(1 + exp(t)) - constant, log(a / b), sqrt(1 / a + 1 / b), knees)


# Each family gives two functions: from x to the probabilities (below, above), and back.
def normal(mean, sd):
    def invert(p, q):
        target = log(min(p, q))
        z = mp.findroot(lambda z: log(mp.ncdf(-z)) - target, sqrt(-2 * target), tol=1e-60) if p != q else 0
        return mean + sd * (z if q < p else -z)
    return lambda x: (mp.ncdf((x - mean) / sd), mp.ncdf((mean - x) / sd)), invert


def lognormal(mu, sigma):
    tails, invert = normal(mu, sigma)
    return lambda x: tails(log(max(x, 0))), lambda p, q: exp(invert(p, q))


def uniform(a, b):
    return lambda x: (max(0, min(1, (x - a) / (b - a))), max(0, min(1, (b - x) / (b - a)))), lambda p, q: a + p * (b - a)


def weibull(shape, scale):
    def tails(x):
        hazard = (max(x, 0) / scale) ** shape
        return (1, 0) if x == inf else (-mp.expm1(-hazard), exp(-hazard))
    return tails, lambda p, q: scale * (-log1p(-p) if p < q else -log(q)) ** (1 / shape)


def exponential(mean):
    return weibull(mpf(1), mean)


def triangular(a, c, b):
    def tails(x):
        p = 0 if x <= a else 1 if x >= b else (x - a)**2 / (b - a) / (c - a) if x < c else 1 - (b - x)**2 / (b - a) / (b - c)
        return p, 1 - p
    return tails, lambda p, q: a + sqrt(p * (b - a) * (c - a)) if p < (c - a) / (b - a) else b - sqrt(q * (b - a) * (b - c))


def gamma(shape, scale):
    law = log_gamma(shape)
    return lambda x: law.tails(log(max(x, 0) / scale)), lambda p, q: scale * exp(law.invert(p, q))


def beta(a, b):
    law = logit_beta(a, b)
    return (lambda x: law.tails(-inf if x <= 0 else inf if x >= 1 else log(x / (1 - x))),
            lambda p, q: 1 / (1 + exp(-law.invert(p, q))))


def student(df, location, scale):
    law = logit_beta(mpf(0.5), df / 2)

    def tails(x):
        far = law.tails(log(((x - location) / scale)**2 / df))[1] / 2
        return (far, 1 - far) if x < location else (1 - far, far)

    def invert(p, q):
        return location + (0 if p == q else mp.sign(p - q) * scale * sqrt(df * exp(law.invert(abs(p - q), 2 * min(p, q)))))
    return tails, invert


def poisson(mean):
    def tails(x):
        return (0, 1) if x < 0 else (1, 0) if x == inf else log_gamma(mp.floor(x) + 1).tails(log(mean))[::-1]

    def invert(p, q):
        first, last = 0, int(1.01 * mean + 50 * sqrt(mean) + 500)
        while first < last:
            middle = (first + last) // 2
            below, above = tails(middle)
            first, last = (first, middle) if (below >= p if p < q else above <= q) else (middle + 1, last)
        return first
    return tails, invert


def check():
    for a, x in [(1e-3, 1e-40), (1e-3, 30), (2.5, 1), (300, 500)]:
        a, x = mpf(a), mpf(x)
        assert mp.almosteq(gamma(a, 1)[0](x)[1], mp.gammainc(a, x, inf, regularized=True), 1e-20, 0)
    for a, b, x in [(1e-3, 1e-3, 0.3), (1e-3, 1e8, 1e-9), (30, 0.2, 0.1), (500, 700, 0.3)]:
        a, b, x = mpf(a), mpf(b), mpf(x)
        assert mp.almosteq(beta(a, b)[0](x)[0], mp.betainc(a, b, 0, x, regularized=True), 1e-20, 0)


def quantiles(case):
    head, _, window = case.partition(" : ")
    name, *parameters = head.split()
    low, high = (mpf(float(end)) for end in (window or "-inf inf").split())
    tails, invert = globals()[name](*(mpf(float(p)) for p in parameters))
    (p0, q0), (p1, q1) = tails(mp.ceil(low) - 1 if name == "poisson" else low), tails(high)
    values = (invert((1 - u) * p0 + u * p1, (1 - u) * q0 + u * q1) for u in map(mpf, DRAWS))
    return [repr(min(float(value), 1.7976931348623157e308)) for value in values]


def listed(values):
    return "\n" + textwrap.fill(f"[{', '.join(values)}]", 125, initial_indent=" " * 12, subsequent_indent=" " * 13)


def main():
    check()
    rows = []
    for case in CASES.strip().replace("\n", "|").split("|"):
        rows.append(f'        ["{case}"] ={listed(quantiles(case))},\n')
    Path(__file__).with_name("ReferenceQuantiles.cs").write_text(
        f"// <auto-generated>By make_reference.py, with mpmath {mpmath.__version__} at {mp.dps} digits.</auto-generated>\n"
        "namespace Sastro.Core.Tests.Distributions;\n\ninternal static class ReferenceQuantiles\n{\n"
        f"    public static readonly double[] Draws ={listed(map(repr, DRAWS))};\n\n"
        "    public static readonly Dictionary<string, double[]> ByLaw = new()\n    {\n" + "".join(rows) + "    };\n}\n")


if __name__ == "__main__":
    main()
