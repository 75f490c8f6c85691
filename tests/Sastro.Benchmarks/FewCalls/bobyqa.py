"""Prints the percentage of a list of least-squares problems that NLopt's BOBYQA solves. Arguments: the file, k and the noise."""
import json
import math
import random
import sys

import nlopt

FUNCTIONS = {name: getattr(math, name) for name in "atan cos exp log pi sin sqrt".split()}
FUNCTIONS["choose"] = lambda condition, yes, no: yes if condition else no


def compiled(formula):
    return compile(formula.replace("^", "**").replace("if(", "choose("), "formula", "eval")


def solves(problem, k, noise, seed):
    derived = {name: compiled(formula) for name, formula in problem.get("derived", {}).items()}
    residuals = [compiled(formula) for formula in problem["residuals"]]
    rng, start, seen = random.Random(seed), problem["start"], []

    def squares(x, draw):
        names = FUNCTIONS | {f"x{i + 1}": float(value) for i, value in enumerate(x)}
        try:
            for name, formula in derived.items():
                names[name] = eval(formula, names)
            return sum((eval(formula, names) + draw()) ** 2 for formula in residuals)
        except (ArithmeticError, ValueError):
            return math.inf

    def call(x, _):
        source = random.Random(seed) if noise == "Seeded" else rng
        seen.append((squares(x, lambda: 0 if noise == "None" else source.gauss(0, 0.01)), list(x)))
        return seen[-1][0]

    solver = nlopt.opt(nlopt.LN_BOBYQA, len(start))
    solver.set_min_objective(call)
    solver.set_maxeval(k * (len(start) + 1))
    try:
        solver.optimize(start)
    except (nlopt.RoundoffLimited, RuntimeError):
        pass  # The best point so far is still its answer.
    gaps = [squares(x, lambda: 0) - problem["least"] for x in (min(seen)[1], start)]
    return gaps[0] <= 1e-3 * gaps[1]


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        runs = [solves(problem, int(sys.argv[2]), sys.argv[3], seed) for problem in json.load(file) for seed in (1, 2, 3)]
    print(100 * sum(runs) / len(runs))
