"""The texts that an editor can open with. None is a draft until it has been changed."""

from pathlib import Path

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.banks import history, naming, searching
from quizdsp.courses.banks.drafts import Text
from quizdsp.courses.planning import pictures
from quizdsp.store.models.banks import BankTemplate


def example() -> Text:
    return Text(Path(__file__).with_name("example.toml").read_text(encoding="utf-8"))


def copy_of(session: Session, course_id: int, name: str) -> Text:
    """A new template, under a free id beside the original's."""
    [original] = searching.load(session, [searching.find(session, course_id, name)])
    taken = set(session.scalars(select(BankTemplate.name).filter_by(course_id=course_id)))
    return Text(original.source, naming.unused(f"{name}-copy", taken))


def next_version(session: Session, course_id: int, entry: searching.Entry, number: int | None = None) -> Text:
    """To follow whichever version is current, starting from the entry or else from an earlier version."""
    name = entry.summary.id
    if number is None:
        source = searching.load(session, [entry])[0].source
        if entry.origin == "shared" and entry.course:
            source = pictures.borrow(session, course_id, entry.course.id, source)
        # The entry's own number, as another version may have been published since it was read.
        base = entry.version if entry.origin != "shared" else history.current_number(session, course_id, name)
        return Text(source, name, base)
    source = history.source_of(session, course_id, name, number)
    return Text(source, name, history.current_number(session, course_id, name))
