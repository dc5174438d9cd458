from datetime import UTC, datetime, timedelta

import pytest

from benchmarks import practice_simulation as simulation
from quizdsp.courses.study import spacing

START = datetime(2026, 1, 5, tzinfo=UTC)


def day(number):
    return START + timedelta(days=number)


def after(*history):
    memory = None
    for number, outcome in history:
        memory = spacing.review(memory, outcome, day(number))
    return memory


@pytest.mark.parametrize(
    ("history", "today", "level"),
    [
        ([], 0, "new"),
        ([(0, "missed")], 0, "weak"),
        ([(0, "hinted")], 0, "weak"),
        ([(0, "solved")], 1, "learning"),
        ([(0, "solved")], 3, "due"),
        ([(0, "solved")] * 10, 0, "learning"),
        ([(0, "solved"), (2, "solved")], 3, "mastered"),
        ([(0, "solved"), (2, "solved"), (3, "missed")], 3, "weak"),
    ],
)
def test_levels(history, today, level):
    assert spacing.level(after(*history), day(today)) == level


def test_the_worse_the_outcome_the_sooner_a_formula_returns():
    due = [
        after((0, "solved"), (2, outcome)).card.due for outcome in ("mistaken", "missed", "hinted", "solved")
    ]
    assert due == sorted(set(due))


def test_weak_due_and_new_take_turns_and_what_is_not_due_comes_last():
    memories = {
        "missed": after((0, "missed")),
        "mistaken": after((4, "mistaken")),
        "due": after((0, "solved")),
        "fresh": after((5, "solved")),
    }
    formulas = ["fresh", "new 1", "missed", "due", "new 2", "mistaken"]
    order = ["mistaken", "due", "new 1", "missed", "new 2", "fresh"]
    assert spacing.choose(formulas, memories, day(5), 10) == order
    assert spacing.choose(formulas, memories, day(5), 3) == order[:3]


def test_simulated_learners_need_fewer_questions_than_with_random_choice():
    def needed(policy):
        return [simulation.questions_to_mastery(simulation.HalfLife, 0.5, policy, seed) for seed in range(5)]

    ours = needed(simulation.what_i_need)
    assert ours == needed(simulation.what_i_need)
    assert sum(ours) < sum(needed(simulation.uniform))
