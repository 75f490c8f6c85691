"""Writes made-up measurements of an enzyme's rate: python3 generate.py [ROWS] > rates.csv"""

import random
import sys

TOP_RATE = 12.0
HALF_DOSE = 3.0
NOISE = 0.5


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    generator = random.Random(1)
    print("sample,dose,measured rate")
    for row in range(1, rows + 1):
        dose = generator.uniform(0.2, 20)
        rate = TOP_RATE * dose / (HALF_DOSE + dose) + generator.gauss(0, NOISE)
        print(f"S{row},{dose:.2f},{rate:.2f}")


if __name__ == "__main__":
    main()
