"""The statistics of a quiz and of each of its questions."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.insight import flags, measures, responses
from quizdsp.courses.insight.flags import Flag, PartCounts
from quizdsp.courses.insight.measures import Spread
from quizdsp.courses.insight.responses import Given, Seen
from quizdsp.store.models.quizzes import Quiz

MARK_BINS, TIME_BINS = 10, 8
_BIN_MINUTES = (1, 2, 5, 10, 15, 30, 60)


@dataclass(frozen=True)
class QuestionReport:
    """One template. `difficulty` is its mean score, so that lower is harder. `times` is in seconds."""

    template_id: str
    example: Variant
    item_id: int | None
    dropped: bool
    students: int
    given: int
    blank: int
    overridden: int
    difficulty: float
    discrimination: float | None
    discrimination_interval: tuple[float, float] | None
    by_third: Sequence[tuple[int, float | None]]
    times: Spread | None
    bin_minutes: int
    time_histogram: Sequence[int]
    parts: Sequence[PartCounts]
    flags: Sequence[Flag]


@dataclass(frozen=True)
class QuizReport:
    """`marks` are the gradebook's. Everything else comes from the first attempts of so many `students`."""

    marks: Spread | None
    histogram: Sequence[int]
    students: int
    alpha: float | None
    questions: Sequence[QuestionReport]
    waiting: int = 0


@dataclass(frozen=True)
class QuestionDetail:
    report: QuestionReport
    mistakes: Sequence[Seen]
    unreadable: Sequence[Seen]


def of_quiz(session: Session, quiz: Quiz) -> QuizReport:
    marks, found = responses.marks(session, quiz), responses.responses(session, quiz)
    counts = responses.part_counts(session, quiz)
    shown = responses.examples(session, [given.example_id for given in found.by_template.values()])
    questions = [
        _report(name, given, shown[given.example_id], counts.get(name, {}), len(found.by_template))
        for name, given in found.by_template.items()
        if given.example_id in shown  # A paper script may have been replaced meanwhile.
    ]
    places = {item.id: place for place, item in enumerate(quiz.items)}
    questions.sort(key=lambda each: (places.get(each.item_id or 0, len(places)), each.example.title))
    return QuizReport(
        measures.spread(marks),
        measures.histogram(marks, 1 / MARK_BINS, MARK_BINS),
        len(found.points),
        measures.cronbach_alpha(found.points),
        questions,
        responses.count_waiting(session, quiz),
    )


def of_question(session: Session, quiz: Quiz, template_id: str) -> QuestionDetail:
    by_template = responses.responses(session, quiz).by_template
    given = by_template.get(template_id)
    example = given and responses.examples(session, [given.example_id]).get(given.example_id)
    if not (given and example):
        raise NotFoundError("No student's first attempt at this quiz has that question.")
    counts = responses.part_counts(session, quiz, template_id).get(template_id, {})
    return QuestionDetail(
        _report(template_id, given, example, counts, len(by_template)),
        responses.mistakes(session, quiz, template_id),
        responses.unreadable_inputs(session, quiz, template_id),
    )


def _report(
    template_id: str, given: Given, example: Variant, counts: Mapping[str, PartCounts], questions: int
) -> QuestionReport:
    scores, rest, seconds = np.array(given.scores), np.array(given.rest), np.array(given.seconds)
    known = np.isfinite(rest)
    r = measures.correlation(scores[known], rest[known])
    # A part that only some versions of the template have comes after the example's own.
    names = dict.fromkeys([*(part.name for part in example.parts), *sorted(counts)])
    parts = [counts.get(name, PartCounts(name)) for name in names]
    # A written part has no key that could be wrong.
    written = {part.name for part in example.parts if part.kind == "text"}
    minutes = _bin_minutes(seconds)
    return QuestionReport(
        template_id,
        example,
        given.item_id,
        given.dropped,
        given.students,
        len(scores),
        given.blank,
        given.overridden,
        float(scores.mean()),
        r,
        None if r is None else measures.correlation_interval(r, min(given.students, int(known.sum()))),
        measures.means_by_rank(scores[known], rest[known], 3),
        measures.spread(seconds),
        minutes,
        measures.histogram(seconds, 60 * minutes, TIME_BINS),
        parts,
        []
        if given.dropped
        else _flags(given, [part for part in parts if part.name not in written], questions),
    )


def _flags(given: Given, parts: Sequence[PartCounts], questions: int) -> list[Flag]:
    drawn = [json.loads(values) for values in given.drawn]
    return [
        *(flag for part in parts for flag in flags.part_flags(part, len(drawn))),
        *flags.score_flags(np.array(given.scores), np.array(given.rest), drawn, questions),
    ]


def _bin_minutes(seconds: measures.Floats) -> int:
    """The narrowest bins that hold nine in ten, so that a tab left open does not squash the rest."""
    most = float(np.quantile(seconds, 0.9)) / 60 if len(seconds) else 0.0
    return next((minutes for minutes in _BIN_MINUTES if minutes * TIME_BINS >= most), _BIN_MINUTES[-1])
