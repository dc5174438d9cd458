"""Count false rejects and false accepts on random expressions. From the repository's root:

    python -m benchmarks.grading_errors [--cases 100000] [--first-seed 0]

Each case is a reference, a right answer in another form and the same answer with one mistake.
"""

import argparse
from collections import Counter

from quizdsp.answers import Expected, prepare
from tests.answers.random_functions import draw_case


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    counts = Counter()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.cases):
        case = draw_case(seed)
        key = prepare(Expected("expression", case.reference, (case.variable,)))
        counts["mistakes lost in rounding, not tried"] += case.wrong is None
        for name, answer, wanted in (("right", case.right, "correct"), ("wrong", case.wrong, "incorrect")):
            if answer is None:
                continue
            verdict = key.check(answer, feedback=False).verdict
            counts[f"{name} answers marked {verdict}"] += 1
            if verdict != wanted:
                print(
                    f"seed {seed}: {name} answer marked {verdict}\n  {case.reference}\n  {answer}", flush=True
                )
    for name, count in sorted(counts.items()):
        print(f"{count:>8}  {name}")


if __name__ == "__main__":
    main()
