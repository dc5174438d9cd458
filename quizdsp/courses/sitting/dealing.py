"""Drawing a quiz's questions, and packing them so that storing them takes little of the write lock."""

import random
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import bindparam, insert, select
from sqlalchemy.orm import Session

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.late_solutions import draw_unsolved
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import templates
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant
from quizdsp.store.models.quizzes import Quiz, QuizItem
from quizdsp.store.models.solutions import LateSolution
from quizdsp.store.prebuilt import Prebuilt

_DRAWS_BEFORE_GIVING_UP = 3
_ADD = {model: Prebuilt(insert(model)) for model in (Question, StoredVariant, Answer, LateSolution)}
_ITEMS = Prebuilt(
    select(QuizItem.id, QuizItem.template_ids, QuizItem.count.label("asked"), QuizItem.points)
    .where(QuizItem.quiz_id == bindparam("quiz"))
    .order_by(QuizItem.position, QuizItem.id)
)
_QUESTION_IDS = Prebuilt(select(Question.number, Question.id).filter_by(attempt_id=bindparam("attempt")))


@dataclass(frozen=True)
class Drawn:
    variant: Variant
    points: float = 1.0
    item_id: int | None = None
    rtol: float | None = None


def draw_quiz(session: Session, quiz: Quiz, seed: int, solved: bool = True) -> list[Drawn]:
    """One version of a quiz. A template comes up twice only if its pool has run out of others."""
    dice, resolve = random.Random(seed), templates.resolver(session, quiz.course_id)
    items = _ITEMS.rows(session, {"quiz": quiz.id})
    used = [item.template_ids[0] for item in items if len(item.template_ids) == 1]
    drawn, dropped = [], quiz.dropped_templates
    for item in items:
        pool = [name for name in item.template_ids if name not in dropped]
        for _ in range(item.asked if pool else 0):
            template_id = min(pool, key=lambda name: (used.count(name), dice.random()))
            used.append(template_id)
            variant = draw(resolve(template_id), dice, solved)
            drawn.append(Drawn(variant, item.points, item.id, quiz.rtol))
    if not drawn:
        raise RefusedError("This quiz has no questions yet.")
    return sorted(drawn, key=lambda _: dice.random()) if quiz.shuffle else drawn


def draw(template: Template, dice: random.Random, solved: bool = True) -> Variant:
    """A template that fails on a rare draw must not keep a student out of an exam."""
    for _ in range(_DRAWS_BEFORE_GIVING_UP):
        try:
            return (draw_variant if solved else draw_unsolved)(template, dice.getrandbits(62))
        except TemplateError as error:
            failure = error
    raise failure


@dataclass(frozen=True)
class Sheet:
    """The rows of an attempt's questions, as JSON data, and the template sources not known to be stored."""

    rows: Sequence[Mapping[str, Any]]
    sources: Sequence[str] = ()

    @classmethod
    def of(cls, drawn: Sequence[Drawn], texts: Sequence[Mapping[str, str]] = ()) -> Self:
        """`texts` fill the boxes, which are otherwise blank."""
        rows = [_rows(one, typed) for one, typed in zip(drawn, texts or [{}] * len(drawn), strict=True)]
        return cls(rows, [one.variant.source for one in drawn])

    @property
    def versions(self) -> list[tuple[str, str]]:
        """Each question's template id, and the digest of its source."""
        return [(row["question"]["template_id"], row["variant"]["digest"]) for row in self.rows]

    def store(self, session: Session, attempt: Attempt) -> None:
        stored_variants.keep_sources(session, self.sources)
        dropped = attempt.quiz.dropped_templates if attempt.quiz else []
        questions = [
            row["question"]
            | {
                "attempt_id": attempt.id,
                "number": number,
                "dropped": row["question"]["template_id"] in dropped,
            }
            for number, row in enumerate(self.rows, start=1)
        ]
        _ADD[Question].insert_all(session, questions)
        ids = dict(_QUESTION_IDS.rows(session, {"attempt": attempt.id}))
        placed = [({"question_id": ids[number]}, row) for number, row in enumerate(self.rows, start=1)]
        variants = [row["variant"] | key | {"packed": b64decode(row["packed"])} for key, row in placed]
        _ADD[StoredVariant].insert_all(session, variants)
        _ADD[Answer].insert_all(session, [box | key for key, row in placed for box in row["boxes"]])
        _ADD[LateSolution].insert_all(session, [key for key, row in placed if row.get("unsolved")])


def _rows(drawn: Drawn, texts: Mapping[str, str]) -> dict[str, Any]:
    variant = drawn.variant
    return {
        "question": {
            "template_id": variant.template,
            "item_id": drawn.item_id,
            "points": drawn.points,
            "rtol": drawn.rtol,
        },
        "variant": {
            "digest": stored_variants.digest_of(variant.source),
            "drawn_values": dict(variant.values),
        },
        "packed": b64encode(stored_variants.pack(variant)).decode(),
        "unsolved": not variant.solution,
        "boxes": [
            {
                "part": part.name,
                "format": stored_variants.AnswerFormat.of(part).to_json(),
                "text": texts.get(part.name, ""),
            }
            for part in variant.parts
        ],
    }
