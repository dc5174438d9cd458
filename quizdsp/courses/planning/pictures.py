"""The pictures that a course's templates show, each under a name that is never given to another."""

import hashlib
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, replace
from itertools import chain, count
from pathlib import PurePosixPath

from sqlalchemy import func, select
from sqlalchemy.orm import Session, undefer

from quizdsp.authoring.format.pictures import names_in, plain_path, renamed
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest import Finding
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses.errors import RefusedError
from quizdsp.figures.pictures import IN_QUESTION, Picture, PictureError, reencode
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import TemplateVersion
from quizdsp.store.models.banks import BankDraft, BankTemplate, BankVersion
from quizdsp.store.models.courses import Course
from quizdsp.store.models.pictures import BankPicture

MAX_PICTURES = 500
_LONGEST_STEM = 60


def of_course(session: Session, course_id: int) -> Sequence[BankPicture]:
    """Newest first. Their data is read only when it is used."""
    return session.scalars(
        select(BankPicture).filter_by(course_id=course_id).order_by(BankPicture.id.desc())
    ).all()


def find(session: Session, course_id: int, name: str) -> BankPicture | None:
    return session.scalar(select(BankPicture).filter_by(course_id=course_id, name=name))


def load(session: Session, course_id: int, names: Collection[str]) -> dict[str, Picture]:
    """Those of these pictures that the course has."""
    query = select(BankPicture).where(BankPicture.course_id == course_id, BankPicture.name.in_(names))
    rows = session.scalars(query.options(undefer(BankPicture.data))) if names else ()
    return {row.name: Picture(row.media_type, row.width, row.height, row.data) for row in rows}


def for_export(session: Session, course_id: int, template: Template) -> Template:
    """The template, drawing variants that carry its pictures. Refuses rather than leave one out."""
    for lack in missing(session, course_id, template.source):
        raise RefusedError(f"{template.id}: {lack}")
    found = load(session, course_id, names_in(template.source))
    return replace(template, pictures=found) if found else template


def embedded(session: Session, course_id: int, variant: Variant) -> Variant:
    """The variant with its pictures inside it."""
    names = [figure.picture for figure in variant.figures if figure.picture]
    return variant.with_pictures(load(session, course_id, names))


def missing(session: Session, course_id: int, source: str) -> tuple[Finding, ...]:
    """A fault for each picture that the source names and the course lacks."""
    named = names_in(source)
    held = {row.name for row in of_course(session, course_id)} if named else ()
    return tuple(
        Finding(f"picture {name}", f"The course has no picture `{name}`. Add it under Pictures.", line)
        for name, line in named.items()
        if name not in held
    )


def add(session: Session, course_id: int, file_name: str, upload: bytes) -> str:
    """Keep an uploaded picture, and return its name: the file's, numbered if another picture has that."""
    return _keep(
        session, course_id, file_name, reencode(upload, IN_QUESTION), hashlib.sha256(upload).hexdigest()
    )


def take_in(session: Session, course_id: int, source: str, read: Callable[[str], bytes | None]) -> str:
    """Add the pictures that came with a source, which is returned with the names that they now have."""
    names = {}
    for name in names_in(source):
        if (upload := read(name)) is not None:
            try:
                names[name] = add(session, course_id, name, upload)
            except PictureError as error:
                raise RefusedError(f"{name}: {error}") from None
    return renamed(source, names)


def borrow(session: Session, course_id: int, lender_id: int, source: str) -> str:
    """`take_in` for a source from another course's bank."""
    lent = load(session, lender_id, names_in(source))
    names = {
        name: _keep(session, course_id, name, picture, hashlib.sha256(picture.data).hexdigest())
        for name, picture in lent.items()
    }
    return renamed(source, names)


def in_use(session: Session, course_id: int) -> set[str]:
    """The names in any draft, or in any version ever published, which students may have been given."""
    versions = select(TemplateVersion.source).join(BankVersion).join(BankTemplate, BankVersion.template)
    published = versions.where(BankTemplate.course_id == course_id, TemplateVersion.source.contains("!["))
    drafted = select(BankDraft.source).where(
        BankDraft.course_id == course_id, BankDraft.source.contains("![")
    )
    return {name for source in session.scalars(published.union(drafted)) for name in names_in(source)}


def remove(session: Session, course_id: int, name: str) -> None:
    with writing(session):
        lock(session, session.get_one(Course, course_id))
        if name in in_use(session, course_id):
            raise RefusedError("A question or a draft shows this picture, so it stays.")
        if row := find(session, course_id, name):
            session.delete(row)


def _keep(session: Session, course_id: int, file_name: str, picture: Picture, digest: str) -> str:
    path = PurePosixPath(plain_path(file_name))
    stem = re.sub(r"[^\w-]+", "-", path.stem).strip("-")[:_LONGEST_STEM] or "picture"
    suffix = path.suffix if re.fullmatch(r"(?i)\.(png|jpe?g|gif|webp)", path.suffix) else ".png"
    names = chain([stem + suffix], (f"{stem}-{number}{suffix}" for number in count(2)))
    with writing(session):
        lock(session, session.get_one(Course, course_id))
        while row := find(session, course_id, name := next(names)):
            # The second is this picture as an export wrote it.
            if digest in (row.upload_digest, hashlib.sha256(row.data).hexdigest()):
                return name
        if (
            session.scalar(select(func.count(BankPicture.id)).filter_by(course_id=course_id)) or 0
        ) >= MAX_PICTURES:
            raise RefusedError(f"A course may hold {MAX_PICTURES} pictures. Remove some that are not used.")
        session.add(BankPicture(course_id=course_id, name=name, upload_digest=digest, **asdict(picture)))
    return name
