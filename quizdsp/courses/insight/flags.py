"""Signs that a question is broken, or is harder with some drawn values than with others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from quizdsp.courses.insight import measures
from quizdsp.courses.insight.measures import Floats
from quizdsp.courses.insight.splits import MIN_GROUP, splits_of

# For a whole quiz, shared between its questions and the two tests that could flag a sound one by chance.
FALSE_FLAG_RATE = 0.05
MIN_GAP = 0.15
_MIN_STUDENTS = 2 * MIN_GROUP
_PART_LEVEL = 0.02
# A part is flagged when its share is past the first figure, and clearly past the second.
_HARDLY_ANY_RIGHT, _MERELY_HARD = 0.05, 0.25
_OFTEN_UNREADABLE, _USUAL_TYPING = 0.3, 0.15

Kind = Literal["fault", "unsolved", "unreadable", "reversed", "value"]


@dataclass(frozen=True)
class PartCounts:
    """In how many questions a part was readably answered, right, unreadable or not gradable, at any try."""

    name: str
    answered: int = 0
    right: int = 0
    unreadable: int = 0
    faults: int = 0


@dataclass(frozen=True)
class Group:
    size: int
    mean: float


@dataclass(frozen=True)
class Flag:
    """A part's flag has `part` and `count` out of `total`; a value's has `condition` and the two groups."""

    kind: Kind
    part: str = ""
    count: int = 0
    total: int = 0
    condition: str = ""
    groups: tuple[Group, ...] = ()


def part_flags(part: PartCounts, given: int) -> Iterator[Flag]:
    if part.faults:
        yield Flag("fault", part.name, part.faults, given)
    if (
        part.right <= _HARDLY_ANY_RIGHT * part.answered
        and measures.binomial_cdf(part.right, part.answered, _MERELY_HARD) < _PART_LEVEL
    ):
        yield Flag("unsolved", part.name, part.right, part.answered)
    if (
        part.unreadable >= max(_OFTEN_UNREADABLE * given, MIN_GROUP)
        and measures.binomial_cdf(given - part.unreadable, given, 1 - _USUAL_TYPING) < _PART_LEVEL
    ):
        yield Flag("unreadable", part.name, part.unreadable, given)


def score_flags(
    scores: Floats, rest: Floats, drawn: Sequence[Mapping[str, Any]], questions: int
) -> Iterator[Flag]:
    """`rest` is each student's score on the rest of the quiz, or NaN. The quiz has so many `questions`."""
    if len(scores) < _MIN_STUDENTS or not measures.varies(scores):
        return
    level = FALSE_FLAG_RATE / 2 / questions
    known = np.isfinite(rest)
    if _is_reversed(scores[known], rest[known], level):
        yield Flag("reversed")
    if flag := _value_flag(scores, _unexplained(scores, rest), drawn, level):
        yield flag


def _is_reversed(scores: Floats, rest: Floats, level: float) -> bool:
    r = measures.correlation(scores, rest)
    if r is None or r >= 0:
        return False
    return measures.beats_chance(measures.standardised(scores), measures.standardised([rest]), -r, level)


def _unexplained(scores: Floats, rest: Floats) -> Floats:
    """Scores less what the rest of the quiz predicts, so that strong students sharing a value mean little."""
    known = np.isfinite(rest)
    if not measures.varies(rest[known]):
        return scores
    ability = measures.standardised(np.where(known, rest, rest[known].mean()))
    unexplained: Floats = scores - (scores @ ability) * ability
    return unexplained


def _value_flag(
    scores: Floats, unexplained: Floats, drawn: Sequence[Mapping[str, Any]], level: float
) -> Flag | None:
    splits = splits_of(drawn)
    gaps = np.array([abs(scores[split.members].mean() - scores[~split.members].mean()) for split in splits])
    if not (measures.varies(unexplained) and (gaps >= MIN_GAP).any()):
        return None
    outcome = measures.standardised(unexplained)
    predictors = measures.standardised(np.array([split.members for split in splits]))
    strengths = np.abs(predictors @ outcome) * (gaps >= MIN_GAP)
    if not measures.beats_chance(outcome, predictors, float(strengths.max()), level):
        return None
    best = splits[int(strengths.argmax())]
    sides = (scores[best.members], scores[~best.members])
    return Flag(
        "value",
        condition=best.condition,
        groups=tuple(Group(len(side), float(side.mean())) for side in sides),
    )
