"""Count false rejects and false accepts on random answers. From the repository's root:

    python -m benchmarks.grading_errors [--cases 100000] [--first-seed 0]

Each case is a reference, a right answer in another form and the same answer with one mistake. A tenth as many
again have a length or a delay that is one off, and a tenth a pole beside the unit circle.
"""

import argparse
from collections import Counter

from tests.answers.near_misses import draw_miscount, draw_near_pole
from tests.answers.random_functions import draw_case

FAMILIES = {"counts": (draw_miscount, 0.1), "poles": (draw_near_pole, 0.1), "functions": (draw_case, 1)}


def count_verdicts(draw, seeds):
    counts = Counter()
    for seed in seeds:
        case = draw(seed)
        counts["cases with no mistake to try"] += case.wrong is None
        for name, answer, wanted in (("right", case.right, "correct"), ("wrong", case.wrong, "incorrect")):
            if answer is None:
                continue
            verdict = case.verdict(answer)
            counts[f"{name} answers marked {verdict}"] += 1
            if verdict != wanted:
                print(
                    f"seed {seed}: {name} answer marked {verdict}\n  {case.reference}\n  {answer}", flush=True
                )
        if (seed + 1) % 5000 == 0:
            print(f"up to seed {seed}: {dict(counts)}", flush=True)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument(
        "--family", choices=FAMILIES, action="append", help="Run only this one. May be repeated."
    )
    arguments = parser.parse_args()
    for family in arguments.family or FAMILIES:
        draw, share = FAMILIES[family]
        seeds = range(arguments.first_seed, arguments.first_seed + round(share * arguments.cases))
        for name, count in sorted(count_verdicts(draw, seeds).items()):
            print(f"{count:>8}  {family}: {name}", flush=True)


if __name__ == "__main__":
    main()
