"""
Time the exact values of every solution: ``python benchmarks/exact_values.py [LONGEST]``.

Each length up to 10 gets the energy and Q in AA and the roots in QQbar, which are then compared
with the solver's digits. Exit 1 if one differs, or is refused.
"""

import sys
import time

from sage_bethe_rc import BetheSolutions, Chain
from sage_bethe_rc.algebra.number_field import exact_solution

from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import AA, QQbar

BITS = 200


def measure(length):
    """Return the CPU seconds of each solution, the greatest degree, and the number that differ."""
    seconds, degree, wrong = [], 1, 0
    for s in BetheSolutions(length):
        start = time.process_time()
        exact = [s.energy(ring=AA), *s.baxter_q(ring=AA), *s.roots(ring=QQbar)]
        seconds.append(time.process_time() - start)
        degree = max(degree, exact_solution(Chain(length), s.word()).orbit.modulus.degree())
        rounded = [s.energy(BITS), *s.baxter_q(BITS), *s.roots(BITS)]
        gaps = [abs(ComplexField(BITS)(a) - b) for a, b in zip(exact, rounded, strict=True)]
        wrong += max(gaps) > 2.0 ** (16 - BITS)
    return seconds, degree, wrong


def main():
    print(f"{'N':>3}{'solutions':>11}{'degree':>8}{'CPU s':>8}{'slowest':>9}{'wrong':>7}")
    failures = 0
    for length in range(2, int(sys.argv[1]) + 1 if sys.argv[1:] else 11):
        seconds, degree, wrong = measure(length)
        times = f"{sum(seconds):>8.2f}{max(seconds):>9.2f}"
        print(f"{length:>3}{len(seconds):>11}{degree:>8}{times}{wrong:>7}", flush=True)
        failures += wrong
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
