"""A seeded simulation: how many questions do made-up learners need under each way of choosing them?

No real student is measured. The learners follow three textbook models, none of which is FSRS or knows
what the scheduler believes; mastery is judged from the model's own hidden state. Going through the formulas
in a fixed cycle is included because it is a harder baseline than random choice.

    python benchmarks/practice_simulation.py [--learners 100] [--seed 0]
"""

import argparse
import math
import random
import statistics
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice

from quizdsp.courses.study import spacing

FORMULAS = [f"formula-{number}" for number in range(60)]
SETS_A_DAY = 3
QUESTIONS_A_SET = 10
MINUTES_A_QUESTION = 2
LAST_DAY = 200
START = datetime(2026, 1, 5, 18, tzinfo=UTC)

SLIP = 0.1  # A known formula is still answered wrongly this often,
GUESS = 0.05  # and an unknown one rightly.
RECOGNISED = 0.3  # The share of wrong answers that match a named mistake.
# Mastery: before a day's practice, this share of the formulas each have this chance of being recalled.
MASTERED_SHARE = 0.9
MASTERED_RECALL = 0.8


class AllOrNothing:
    """Knowledge tracing: each exposure may teach the formula, which is then never forgotten."""

    def __init__(self, rng, known):
        self._known = known
        self._chance_to_learn = rng.uniform(0.15, 0.6)

    def recall(self, day):
        return float(self._known)

    def practise(self, day, correct, rng):
        self._known = self._known or rng.random() < self._chance_to_learn


class HalfLife:
    """Exponential forgetting. Any exposure lengthens the half-life, however soon it follows the last."""

    def __init__(self, rng, known):
        self._growth = rng.uniform(1.5, 2.5)
        self._half_life = 60.0 if known else 0.5
        self._last = -1.0 if known else -math.inf

    def recall(self, day):
        return 2 ** ((self._last - day) / self._half_life)

    def practise(self, day, correct, rng):
        self._half_life *= self._growth if correct else math.sqrt(self._growth)
        self._last = day


class PowerLaw:
    """ACT-R's base-level learning: every exposure leaves a trace that fades as age to the power -0.5."""

    def __init__(self, rng, known):
        self._threshold = rng.gauss(-0.3, 0.3)
        self._exposures = [-rng.uniform(5, 60) for _ in range(12)] if known else []

    def recall(self, day):
        if not self._exposures:
            return 0.0
        activation = math.log(sum((day - then) ** -0.5 for then in self._exposures))
        return 1 / (1 + math.exp((self._threshold - activation) / 0.25))

    def practise(self, day, correct, rng):
        self._exposures.append(day)


def uniform(rng):
    return lambda memories, now: rng.sample(FORMULAS, QUESTIONS_A_SET)


def fixed_cycle(rng):
    formulas = cycle(FORMULAS)
    return lambda memories, now: list(islice(formulas, QUESTIONS_A_SET))


def what_i_need(rng):
    return lambda memories, now: spacing.choose(FORMULAS, memories, now, QUESTIONS_A_SET)


def answer(knowledge, day, rng):
    recall = knowledge.recall(day)
    correct = rng.random() < recall * (1 - SLIP) + (1 - recall) * GUESS
    knowledge.practise(day, correct, rng)
    return "solved" if correct else "mistaken" if rng.random() < RECOGNISED else "missed"


def questions_to_mastery(model, known_share, policy, seed):
    """The same seed gives each policy the same learner. Infinite if mastery does not come by LAST_DAY."""
    rng = random.Random(seed)
    learner = {formula: model(rng, rng.random() < known_share) for formula in FORMULAS}
    choose, memories = policy(rng), {}
    for day in range(LAST_DAY):
        mastered = sum(knowledge.recall(day) >= MASTERED_RECALL for knowledge in learner.values())
        if mastered >= MASTERED_SHARE * len(FORMULAS):
            return day * SETS_A_DAY * QUESTIONS_A_SET
        now = START + timedelta(days=day)
        for _ in range(SETS_A_DAY):
            for formula in choose(memories, now):
                now += timedelta(minutes=MINUTES_A_QUESTION)
                outcome = answer(learner[formula], (now - START) / timedelta(days=1), rng)
                memories[formula] = spacing.review(memories.get(formula), outcome, now)
    return math.inf


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--learners", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.learners)
    print(f"Simulated median questions to mastery of {len(FORMULAS)} formulas, {len(seeds)} learners a row\n")
    print("| Learner | Known at first | Uniform | Fixed cycle | What I need | Against uniform |")
    print("|---|--:|--:|--:|--:|--:|")
    for model in (AllOrNothing, HalfLife, PowerLaw):
        for share in (0, 0.5):
            random_choice, cycled, ours = (
                statistics.median(questions_to_mastery(model, share, policy, seed) for seed in seeds)
                for policy in (uniform, fixed_cycle, what_i_need)
            )
            figures = f"{random_choice:.0f} | {cycled:.0f} | {ours:.0f} | {ours / random_choice - 1:+.0%}"
            print(f"| {model.__name__} | {share:.0%} | {figures} |")


if __name__ == "__main__":
    main()
