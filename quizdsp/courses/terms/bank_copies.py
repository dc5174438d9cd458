"""Giving a course the templates and pictures of another. Only each template's current version goes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from sqlalchemy import exists, func, insert, literal, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import Summary
from quizdsp.authoring.format.pictures import names_in
from quizdsp.courses import stored_variants
from quizdsp.courses.banks import naming, publishing
from quizdsp.courses.planning import pictures, templates
from quizdsp.store import bulk
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.banks import BankTemplate, BankVersion
from quizdsp.store.models.courses import Course
from quizdsp.store.models.pictures import BankPicture
from quizdsp.store.models.quizzes import Quiz

_PICTURES_AT_ONCE = 8
_TEMPLATE_COLUMNS = [
    getattr(BankTemplate, column.key)
    for column in BankTemplate.__table__.columns
    if column.key not in ("id", "course_id", "version")
]


def copy_bank(session: Session, actor: User, source: Course, course: Course) -> None:
    """Into a course that is empty, and that nobody sees yet. Names stay as they are."""
    _store(session, actor, source, course, list(_bank(session, source.id).values()))
    kept = [column for column in BankPicture.__table__.columns if column.key not in ("id", "course_id")]

    def copy_pictures(ids: list[int]) -> None:
        rows = select(literal(course.id), *kept).where(BankPicture.id.in_(ids)).order_by(BankPicture.id)
        session.execute(insert(BankPicture).from_select([BankPicture.course_id, *kept], rows))

    oldest_first = sorted(picture.id for picture in pictures.of_course(session, source.id))
    bulk.in_slices(session, oldest_first, copy_pictures, largest=_PICTURES_AT_ONCE)


@contextmanager
def lending(session: Session, actor: User, quiz: Quiz, course: Course) -> Iterator[dict[str, str]]:
    """A transaction in which the course has the quiz's templates. It gives the ids that they have there.

    Texts and pictures are too large for that transaction, so they go ahead of it. If it fails, the pictures
    are taken back, and nothing leads to the texts.
    """
    held = {picture.name for picture in pictures.of_course(session, course.id)}
    wanted = []
    try:
        for summary, text in _needed(session, quiz, course):
            wanted.append((summary, pictures.borrow(session, course.id, quiz.course_id, text)))
        bulk.in_slices(session, [text for _, text in wanted], partial(stored_variants.keep_sources, session))
        state, plan = _state_of_bank(session, course), _plan(session, course, wanted)
        with writing(session):
            lock(session, course)
            if _state_of_bank(session, course) != state:
                plan = _plan(session, course, wanted)
            if plan.rows:
                publishing.require_room(session, course.id, plan.texts)
                _store(session, actor, quiz.course, course, plan.rows)
            yield plan.names
    except Exception:
        brought = {name for _, text in wanted for name in names_in(text)} - held
        for name in brought - pictures.in_use(session, course.id):
            pictures.remove(session, course.id, name)
        raise


def _needed(session: Session, quiz: Quiz, course: Course) -> list[tuple[Summary, str]]:
    """The quiz's own templates, and those built-in ones for which the course has a stand-in."""
    used = dict.fromkeys(name for item in quiz.items for name in item.template_ids)
    own, theirs = _in_force(_bank(session, quiz.course_id)), _in_force(_bank(session, course.id))
    rows = [own[name] for name in used if name in own]
    texts = templates.sources(session, [row.digest for row in rows])
    shadowed = (used.keys() & theirs.keys()) - own.keys()
    return [(templates.summary_of(row), texts[row.digest]) for row in rows] + [
        (one, catalog.load_builtin(one.id).source)
        for one in catalog.builtin_summaries()
        if one.id in shadowed
    ]


@dataclass(frozen=True)
class _Plan:
    """The id that each template gets in the course, and the rows and texts, by id, that are new to it."""

    names: dict[str, str]
    rows: list[BankTemplate]
    texts: dict[str, str]


def _plan(session: Session, course: Course, wanted: Sequence[tuple[Summary, str]]) -> _Plan:
    """An id that means another text in the course is left alone, so that none of its quizzes changes."""
    bank, plan = _bank(session, course.id), _Plan({}, [], {})
    offered = {row.digest: name for name, row in bank.items() if not row.withdrawn}
    taken = {*bank, *catalog.builtin_ids()}
    for summary, text in wanted:
        name = offered.get(stored_variants.digest_of(text)) or naming.unused(summary.id, taken)
        plan.names[summary.id] = name
        if name not in taken:
            taken.add(name)
            plan.rows.append(publishing.describe(BankTemplate(name=name), summary, text))
            plan.texts[name] = text
    return plan


def _state_of_bank(session: Session, course: Course) -> object:
    """Every publication and withdrawal changes it."""
    counts = select(func.sum(BankTemplate.version), func.count().filter(BankTemplate.withdrawn))
    return session.execute(counts.where(BankTemplate.course_id == course.id)).one()


def _store(session: Session, actor: User, source: Course, course: Course, rows: list[BankTemplate]) -> None:
    """Add rows like these to the course, each as its version 1, in two statements."""
    values = ([getattr(row, column.key) for column in _TEMPLATE_COLUMNS] for row in rows)
    copies = select(literal(course.id), literal(1), bulk.as_table(session, _TEMPLATE_COLUMNS, values))
    firsts = select(BankTemplate.id, BankTemplate.digest).where(
        BankTemplate.course_id == course.id, ~exists().where(BankVersion.template_id == BankTemplate.id)
    )
    alike = {"number": 1, "note": f"Copied from {source.title}", "remarks": [], "author_id": actor.id}
    firsts = firsts.add_columns(*(literal(alike[name], getattr(BankVersion, name).type) for name in alike))
    with writing(session):
        session.execute(
            insert(BankTemplate).from_select(["course_id", "version", *_TEMPLATE_COLUMNS], copies)
        )
        session.execute(insert(BankVersion).from_select(["template_id", "digest", *alike], firsts))


def _bank(session: Session, course_id: int) -> dict[str, BankTemplate]:
    query = select(BankTemplate).filter_by(course_id=course_id).execution_options(populate_existing=True)
    return {row.name: row for row in session.scalars(query)}


def _in_force(bank: dict[str, BankTemplate]) -> dict[str, BankTemplate]:
    return {name: row for name, row in bank.items() if not (row.withdrawn and templates.is_builtin(name))}
