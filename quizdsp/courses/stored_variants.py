"""Keeping variants and their grades in the database, and getting them back."""

import hashlib
import json
import zlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self

from sqlalchemy import LargeBinary, Select, bindparam, func, select, update
from sqlalchemy.orm import Session, joinedload, object_session, selectinload

from quizdsp import answers
from quizdsp.answers.wording import NO_WORDING
from quizdsp.authoring.variants.late_solutions import Solution, solve
from quizdsp.authoring.variants.variant import Grade, Part, PartGrade, Variant
from quizdsp.store.database import write_one
from quizdsp.store.models.attempts import Question, TemplateVersion, Try
from quizdsp.store.models.solutions import LateSolution
from quizdsp.store.prebuilt import Prebuilt

_REMEMBERED_LENGTH = 120
_REMEMBERED_BYTES = 4096
_REMEMBERED_VARIANTS = 512
_REMEMBERED_SOURCES = 1024
_KEEP_SOURCES = Prebuilt.adding_new(TemplateVersion)
_LATE_SOLUTIONS = Prebuilt(
    select(LateSolution.question_id, LateSolution.packed)
    .join(Question)
    .where(Question.attempt_id == bindparam("attempt"))
)
_KEEP_SOLUTION = Prebuilt(
    update(LateSolution)
    .where(LateSolution.question_id == bindparam("question"))
    .values(packed=func.coalesce(LateSolution.packed, bindparam("new", type_=LargeBinary)))
    .returning(LateSolution.packed)
)
_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
# Neither ever changes: a source is known by its digest, and a variant by its bytes.
_sources: dict[str, str] = {}
_variants: dict[tuple[bytes, str], Variant] = {}


class Understanding(NamedTuple):
    latex: str
    trouble: str | None


@dataclass(frozen=True, slots=True)
class AnswerFormat:
    """All that is needed to read an answer, and nothing that hints at the right one."""

    kind: answers.Kind
    variables: tuple[str, ...]
    unit: str | None
    form: str | None
    options: tuple[str, ...]
    start: int | None = None
    wording: answers.Wording = NO_WORDING

    @classmethod
    def of(cls, part: Part) -> Self:
        keys = tuple(option.key for option in part.options)
        return cls(part.kind, part.variables, part.unit, part.form, keys, part.start, part.wording)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        variables, keys = tuple(data["variables"]), tuple(data["options"])
        wording = answers.Wording(**{name: tuple(words) for name, words in data.get("wording", {}).items()})
        return cls(data["kind"], variables, data["unit"], data["form"], keys, data.get("start"), wording)

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__} | {"wording": dict(vars(self.wording))}

    def read(self, text: str) -> answers.Reading:
        return answers.read(
            self.kind,
            text,
            variables=self.variables,
            unit=self.unit,
            form=self.form,
            options=self.options,
            start=self.start,
            wording=self.wording,
        )

    def trouble_with(self, text: str) -> str | None:
        """Why the text cannot be read. A blank box has no trouble."""
        return self.understand(text).trouble

    def understand(self, text: str) -> Understanding:
        """Short texts are remembered, since every page that shows a saved answer reads it again."""
        return (_remembered if len(text) <= _REMEMBERED_LENGTH else _understand)(self, text)


def _understand(answer_format: AnswerFormat, text: str) -> Understanding:
    try:
        return Understanding(answer_format.read(text).latex if text.strip() else "", None)
    except answers.UnreadableAnswerError as error:
        return Understanding("", str(error))


_remembered = lru_cache(maxsize=16_384)(_understand)


def questions_query() -> Select[Question]:
    """Questions with their variants, answers and tries, all read afresh."""
    contents = (joinedload(Question.stored), selectinload(Question.answers), selectinload(Question.tries))
    return (
        select(Question)
        .options(*contents)
        .order_by(Question.number)
        .execution_options(populate_existing=True)
    )


def as_shown(question: Question, *, solved: bool = True) -> Variant:
    """The variant as drawn. Without `solved` it may lack its solution, but has all that grading needs."""
    stored = question.stored
    source = _sources.get(stored.digest) or _remember_source(stored.digest, stored.version.source)
    variant = _unpack(stored.packed, source)
    return _with_solution(question, variant) if solved and not variant.solution else variant


def current(question: Question, *, solved: bool = True) -> Variant:
    """The variant that answers are graded against. It holds the keys, so it is not for students' eyes."""
    stored = question.stored
    if stored.corrected_packed and stored.corrected_version:
        return _unpack(stored.corrected_packed, stored.corrected_version.source)
    return as_shown(question, solved=solved)


def box_format(session: Session, question_id: int, part: str, stored: Mapping[str, Any]) -> AnswerFormat:
    """How the grader will read a box. One that 0.1.0 stored lacks the wording, which its variant has."""
    if "wording" not in stored:
        for known in current(session.get_one(Question, question_id), solved=False).parts:
            if known.name == part:
                return AnswerFormat.of(known)
    return AnswerFormat.from_json(stored)


def pack(variant: Variant | Solution) -> bytes:
    packed = zlib.compress(_as_json(variant.to_json()).encode(), level=1)
    if isinstance(variant, Variant):
        _remember(packed, variant)
    return packed


@lru_cache(maxsize=1024)
def digest_of(source: str) -> str:
    return hashlib.sha256(source.encode(errors="replace")).hexdigest()


def sources(session: Session, digests: Collection[str]) -> dict[str, str]:
    """Stored sources by digest, at one query or none."""
    found = {digest: source for digest in digests if (source := _sources.get(digest)) is not None}
    if missing := set(digests) - found.keys():
        stored = session.scalars(select(TemplateVersion).where(TemplateVersion.digest.in_(missing)))
        found |= {version.digest: _remember_source(version.digest, version.source) for version in stored}
    return found


def keep_sources(session: Session, sources: Iterable[str]) -> None:
    """Store the template versions that are new. In order of digest, so that writers cannot deadlock."""
    rows = [{"digest": digest_of(source), "source": source} for source in sorted(set(sources), key=digest_of)]
    _KEEP_SOURCES.insert_all(session, rows)
    for row in rows:
        _remember_source(**row)


def parts_json(grade: Grade) -> dict[str, Any]:
    return {name: dict(vars(part)) for name, part in grade.parts.items()}


def grade_of(graded: Try) -> Grade:
    return Grade(graded.score, {name: PartGrade(**fields) for name, fields in graded.parts.items()})


def _with_solution(question: Question, variant: Variant) -> Variant:
    """A solution is stored before anyone sees it, and the first to be stored stands for good."""
    session = object_session(question)
    assert session
    late = session.info.get("late solutions", {})
    if question.id not in late:  # A page shows a whole attempt's, so they are read together.
        found = _LATE_SOLUTIONS.rows(session, {"attempt": question.attempt_id})
        late = session.info["late solutions"] = dict(found)
    if question.id not in late:
        return variant
    packed = late.pop(question.id)
    if packed is None:
        new = {"question": question.id, "new": pack(solve(variant))}
        packed = write_one(session, _KEEP_SOLUTION, new)[0].packed
    return Solution.from_json(json.loads(zlib.decompress(packed))).added_to(variant)


def _remember_source(digest: str, source: str) -> str:
    if len(_sources) >= _REMEMBERED_SOURCES:
        _sources.clear()
    return _sources.setdefault(digest, source)


def _unpack(packed: bytes, source: str) -> Variant:
    if not (variant := _variants.get((packed, source))):
        _remember(packed, variant := Variant.from_json(json.loads(zlib.decompress(packed)), source))
    return variant


def _remember(packed: bytes, variant: Variant) -> None:
    """A paper is shown as soon as it is drawn, a check follows its page, and handing in the summary."""
    if len(_variants) >= _REMEMBERED_VARIANTS:
        _variants.clear()
    if len(packed) <= _REMEMBERED_BYTES:
        _variants[packed, variant.source] = variant
