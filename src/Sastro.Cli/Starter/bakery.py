"""Stands for your own program: it reads an input file and writes a report, and knows nothing of Sastro."""
import random
import sys

with open(sys.argv[1]) as deck:
    pairs = [line.split("=") for line in deck if "=" in line and not line.startswith("#")]
given = {name.strip(): float(value) for name, value in pairs}

burnt = random.Random(int(given["seed"])).uniform(0, 0.1)
sold = min(given["loaves"] * (1 - burnt), given["customers"])

with open("report.txt", "w") as report:
    print("sold   =", sold, file=report)
    print("profit =", 9 * sold - 5 * given["loaves"], file=report)
