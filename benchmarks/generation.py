"""How long a variant takes to draw, beside SymPy's check of one first-order answer in the same run."""

import statistics
import subprocess
import sys
from time import perf_counter

import sympy
from sympy.core.cache import clear_cache

import quizdsp
from quizdsp.authoring.catalog import builtin_ids

SEEDS = 30


def milliseconds(function, *arguments):
    started = perf_counter()
    function(*arguments)
    return (perf_counter() - started) * 1000


def sympy_baseline():
    z = sympy.Symbol("z")
    times = []
    for k in range(1, 40):
        clear_cache()
        pole = sympy.Rational(k, 41)
        times.append(milliseconds(sympy.simplify, 1 / (1 - pole / z) - z / (z - pole)))
    return statistics.median(times)


def start_up(*arguments):
    command = [sys.executable, *arguments]
    return statistics.median(milliseconds(subprocess.check_output, command) for _ in range(7))


def main():
    quizdsp.generate(builtin_ids()[0], -1)
    # Seed 0 of each template includes reading and parsing its file.
    times = {
        (name, seed): milliseconds(quizdsp.generate, name, seed)
        for seed in range(SEEDS)
        for name in builtin_ids()
    }
    median, slowest = statistics.median(times.values()), max(times, key=times.get)
    baseline = sympy_baseline()
    print(f"{len(times)} variants of {len(builtin_ids())} templates")
    print(f"median   {median:6.2f} ms  (target: under 2)   {median / baseline:.3f} x the baseline")
    print(f"p99      {statistics.quantiles(times.values(), n=100)[-1]:6.2f} ms")
    print(f"slowest  {times[slowest]:6.2f} ms  (target: under 50)  {slowest[0]}, seed {slowest[1]}")
    print(f"baseline {baseline:6.2f} ms  sympy.simplify on a first-order H(z)")
    print(f"python alone starts in {start_up('-c', 'pass'):.0f} ms")
    for arguments in (["--help"], ["generate", builtin_ids()[0]]):
        print(f"quizdsp {arguments[0]}: {start_up('-m', 'quizdsp', *arguments):.0f} ms")


if __name__ == "__main__":
    main()
