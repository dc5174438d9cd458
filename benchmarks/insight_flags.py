"""How often insight flags a sound quiz, and finds a planted fault, in seeded simulated classes.

A quiz is ten built-in templates with their real drawn values and numbers of parts. A student's chance of a
part is logistic in ability, N(0, 1), plus the part's ease, N(0.8, 0.8²), plus their luck with the question,
N(0, 0.5²). This is a model of students, not data from a class.
"""

import sys
from collections import Counter
from functools import cache

import numpy as np

from quizdsp.authoring import catalog
from quizdsp.authoring.variants.generation import draw_scope
from quizdsp.authoring.variants.stored_values import stored
from quizdsp.courses.insight import flags

QUESTIONS, DRAWS, CLASSES, SIZES = 10, 400, 400, (15, 30, 60, 120, 400)
# Each fault, and the flag that should follow.
FAULTS = {
    "wrong key for one part": "unsolved",
    "key rewards weak students": "reversed",
    "key wrong for half the draws": "value",
    "key wrong for a fifth of the draws": "value",
    "half the draws much harder": "value",
}


@cache
def bank_draws(template_id):
    template = catalog.load_builtin(template_id)
    scopes = (draw_scope(template, seed) for seed in range(DRAWS))
    values = [{name: stored(scope.lookup(name)) for name in template.draws} for scope in scopes]
    return values, len(template.parts)


def affected(drawn, share, dice):
    """About that share of the class: those with the lowest draws of one number, as near as ties allow."""
    names = [name for name in drawn[0] if all(isinstance(values[name], int | float) for values in drawn)]
    for name in dice.permutation(names):
        numbers = np.array([values[name] for values in drawn], dtype=float)
        best = min((numbers <= cut for cut in np.unique(numbers)), key=lambda hit: abs(hit.mean() - share))
        if abs(best.mean() - share) < 0.1:
            return best
    return None


def sit(ability, parts, dice, fault=None, hit=None):
    """A row of rights and wrongs for each student."""
    odds = ability[:, None] + dice.normal(0.8, 0.8, parts) + dice.normal(0, 0.5, (len(ability), 1))
    if fault == "key rewards weak students":
        odds -= 2 * ability[:, None] + 1.6
    elif fault == "wrong key for one part":
        odds[:, 0] = -np.inf
    elif fault:
        odds[hit] -= 1.5 if fault.endswith("harder") else np.inf
    return dice.logistic(size=odds.shape) < odds


def flag_kinds(right, rest, drawn):
    parts = [flags.PartCounts("", len(right), int(column.sum())) for column in right.T]
    found = [flag for part in parts for flag in flags.part_flags(part, len(right))]
    return {flag.kind for flag in [*found, *flags.score_flags(right.mean(axis=1), rest, drawn, QUESTIONS)]}


def rates(bank, size, classes, seed=0):
    """`bank` holds (drawn values, parts). Gives the share of classes with a false flag, and each find."""
    dice, counts = np.random.default_rng(seed), Counter()
    for _ in range(classes):
        ability, quiz = dice.normal(size=size), [bank[i] for i in dice.permutation(len(bank))[:QUESTIONS]]
        drawn = [[values[i] for i in dice.integers(len(values), size=size)] for values, _ in quiz]
        right = [sit(ability, parts, dice) for _, parts in quiz]
        total = sum(each.mean(axis=1) for each in right)
        rests = [(total - each.mean(axis=1)) / (QUESTIONS - 1) for each in right]
        counts["false flag in a sound quiz"] += any([*map(flag_kinds, right, rests, drawn)])
        for fault, kind in FAULTS.items():
            hits = (affected(values, 0.2 if "fifth" in fault else 0.5, dice) for values in drawn)
            place, hit = next(((place, hit) for place, hit in enumerate(hits) if hit is not None), (0, []))
            faulty = sit(ability, quiz[place][1], dice, fault, hit)
            counts[fault] += kind in flag_kinds(faulty, rests[place], drawn[place])
    return {name: count / classes for name, count in counts.items()}


if __name__ == "__main__":
    classes = int(sys.argv[1]) if sys.argv[1:] else CLASSES
    bank = [bank_draws(template_id) for template_id in catalog.builtin_ids()[::4]]
    table = [rates(bank, size, classes) for size in SIZES]
    print(f"{classes} classes of each size, {len(bank)} templates")
    print(f"{'students':36}" + "".join(f"{size:7}" for size in SIZES))
    for name in table[0]:
        print(f"{name:36}" + "".join(f"{column[name]:7.1%}" for column in table))
