"""Making a tested source the next version of a course's template, and withdrawing a template."""

from collections.abc import Mapping
from dataclasses import replace

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import Summary
from quizdsp.authoring.format.folders import MAX_BANK_BYTES, MAX_TEMPLATES
from quizdsp.courses import stored_variants, validation
from quizdsp.courses.banks import history, naming, previews
from quizdsp.courses.banks.previews import Tested as Tested
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.planning import pictures, templates
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import TemplateVersion
from quizdsp.store.models.banks import BankTemplate, BankVersion
from quizdsp.store.models.courses import Course

UNNAMED = "draft"


class OvertakenError(RefusedError):
    """Another version has been published since this text was begun."""

    def __init__(self, current: int) -> None:
        super().__init__("The question has changed since you began this draft.")
        self.current = current


def publish(
    session: Session,
    actor: User | None,
    course_id: int,
    name: str,
    source: str,
    base: int | None = None,
    note: str = "",
) -> BankVersion:
    """Self-test the source, then store it.

    `base` is the version that was edited, or None for a new template, whose id may be left to its title.
    """
    name = naming.checked(name) if name.strip() else ""
    note = validation.line(note, "note", "The note", required=False)
    tested = previews.self_test(name or UNNAMED, source)
    with writing(session):
        lock(session, session.get_one(Course, course_id))
        require_pictures(session, course_id, tested.source)
        if name:
            _require_base(session, course_id, tested, base)
        else:
            tested = _named(session, course_id, tested)
        return store(session, actor, course_id, tested, note)


def store(
    session: Session, actor: User | None, course_id: int, tested: Tested, note: str = ""
) -> BankVersion:
    """Make it the current version, whichever is now. If it is that already, nothing is added."""
    summary, digest = tested.summary, stored_variants.digest_of(tested.source)
    with writing(session):
        lock(session, session.get_one(Course, course_id))
        row = history.find(session, course_id, summary.id)
        if row and row.digest == digest and not row.withdrawn:
            return session.get_one(BankVersion, (row.id, row.version))
        require_room(session, course_id, {summary.id: tested.source})
        stored_variants.keep_sources(session, [tested.source])
        row = row or BankTemplate(course_id=course_id, name=summary.id, version=0)
        describe(row, summary, tested.source).version += 1
        version = BankVersion(
            template=row,
            number=row.version,
            digest=digest,
            note=note,
            remarks=[str(finding) for finding in tested.findings],
            author_id=actor.id if actor else None,
        )
        session.add(version)
    return version


def describe(row: BankTemplate, summary: Summary, source: str) -> BankTemplate:
    """Make the row offer that source."""
    row.digest, row.withdrawn = stored_variants.digest_of(source), False
    row.title, row.topic = _shortened(summary.title), _shortened(summary.topic)
    row.covers, row.difficulty, row.written = list(summary.covers), summary.difficulty, summary.written
    return row


def require_pictures(session: Session, course_id: int, source: str) -> None:
    if lacking := pictures.missing(session, course_id, source):
        raise previews.BrokenError(lacking)


def is_current(session: Session, course_id: int, name: str, source: str) -> bool:
    """Whether the course already offers exactly this text under this id."""
    row = history.find(session, course_id, name)
    if row and not row.withdrawn:
        return row.digest == stored_variants.digest_of(source)
    return templates.is_builtin(name) and catalog.load_builtin(name).source == source


def withdraw(session: Session, course_id: int, name: str) -> None:
    """Stop offering it, keeping its history. A built-in template that it stood in for comes back."""
    with writing(session):
        lock(session, session.get_one(Course, course_id))
        row = history.find(session, course_id, name)
        if row is None:
            raise NotFoundError("This course has no such question of its own.")
        if not templates.is_builtin(name) and (using := history.quizzes_using(session, course_id, name)):
            raise RefusedError(f"It cannot be withdrawn while the quiz “{using[0].title}” uses it.")
        row.withdrawn = True


def _require_base(session: Session, course_id: int, tested: Tested, base: int | None) -> None:
    name = tested.summary.id
    current = history.current_number(session, course_id, name)
    repeated = is_current(session, course_id, name, tested.source)
    if repeated and current == history.BUILT_IN:
        raise RefusedError("This is the built-in question unchanged, so there is nothing to publish.")
    if repeated or current in (None, base):
        return
    if base is None:
        raise RefusedError(f"The id '{name}' is taken. Choose another, or edit that question.", "name")
    raise OvertakenError(current or history.BUILT_IN)


def _named(session: Session, course_id: int, tested: Tested) -> Tested:
    """Under a free id, or the one that this same text has, so that a double click publishes it once."""
    own = session.scalars(select(BankTemplate).filter_by(course_id=course_id)).all()
    others = {row.name for row in own if row.digest != stored_variants.digest_of(tested.source)}
    wanted = naming.from_title(tested.summary.topic, tested.summary.title)
    name = naming.unused(wanted, others | set(catalog.builtin_ids()))
    return replace(tested, summary=replace(tested.summary, id=name))


def require_room(session: Session, course_id: int, sources: Mapping[str, str]) -> None:
    """For these sources, by id."""
    others = (
        select(func.count(), func.coalesce(func.sum(func.length(TemplateVersion.source)), 0))
        .select_from(BankTemplate)
        .join(TemplateVersion)
        .where(BankTemplate.course_id == course_id, ~BankTemplate.withdrawn)
        .where(BankTemplate.name.not_in(sources))
    )
    count, size = session.execute(others).one()
    if count + len(sources) > MAX_TEMPLATES or size + sum(map(len, sources.values())) > MAX_BANK_BYTES:
        raise RefusedError(
            f"A bank may hold {MAX_TEMPLATES:,} questions and {MAX_BANK_BYTES // 2**20} MB. "
            "Withdraw some first."
        )


def _shortened(text: str) -> str:
    return text[: validation.MAX_LINE_LENGTH]
