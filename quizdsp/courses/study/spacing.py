"""When a formula should come back, and what to practise next. The schedule is FSRS's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain, zip_longest
from typing import Literal

from fsrs import Card, Rating, Scheduler, State

from quizdsp.store.models.mastery import Outcome

Level = Literal["new", "weak", "due", "learning", "mastered"]

RETRY_AFTER = timedelta(minutes=10)
# FSRS's stability is the time for the chance of recall to fall to 90%. One right answer gives about two days.
MASTERED_STABILITY_DAYS = 7

_RATINGS = {"solved": Rating.Good, "hinted": Rating.Hard, "missed": Rating.Again, "mistaken": Rating.Again}
_SCHEDULER = Scheduler(learning_steps=[RETRY_AFTER], relearning_steps=[RETRY_AFTER], enable_fuzzing=False)


@dataclass(frozen=True)
class Memory:
    """One person's hold on one formula."""

    card: Card
    outcome: Outcome

    @property
    def missed(self) -> bool:
        return self.outcome in ("missed", "mistaken")


def review(memory: Memory | None, outcome: Outcome, now: datetime) -> Memory:
    card = memory.card if memory else Card(card_id=0, due=now)
    reviewed = Memory(_SCHEDULER.review_card(card, _RATINGS[outcome], now)[0], outcome)
    return bring_forward(reviewed, now) if outcome == "mistaken" else reviewed


def bring_forward(memory: Memory, now: datetime) -> Memory:
    """A recognised mistake is a wrong idea rather than a gap, so its formula is due at once."""
    return Memory(replace(memory.card, due=now), "mistaken")


def level(memory: Memory | None, now: datetime) -> Level:
    if memory is None:
        return "new"
    if memory.card.state != State.Review:
        return "weak"
    if memory.card.due <= now:
        return "due"
    return "mastered" if is_firm(memory) else "learning"


def is_firm(memory: Memory) -> bool:
    """Mastered, whether or not a refresher is due."""
    return memory.card.state == State.Review and (memory.card.stability or 0) >= MASTERED_STABILITY_DAYS


def choose(formulas: Sequence[str], memories: Mapping[str, Memory], now: datetime, count: int) -> list[str]:
    """Weak, due and new formulas in turn, then those that fall due soonest. New ones keep their order."""
    new = [formula for formula in formulas if formula not in memories]
    seen = sorted(
        (formula for formula in formulas if formula in memories),
        key=lambda formula: (memories[formula].outcome != "mistaken", memories[formula].card.due),
    )
    ready = [formula for formula in seen if memories[formula].card.due <= now]
    weak = [formula for formula in ready if level(memories[formula], now) == "weak"]
    due = [formula for formula in ready if level(memories[formula], now) == "due"]
    in_turn = filter(None, chain.from_iterable(zip_longest(weak, due, new)))
    return list(dict.fromkeys(chain(in_turn, seen)))[:count]
