"""Scans on their way from a browser, in pieces small enough for any request, and the job that reads them."""

import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from quizdsp import children
from quizdsp.courses.background import jobs
from quizdsp.errors import QuizdspError
from quizdsp.exchange import files
from quizdsp.exchange.scans import intake, limits
from quizdsp.exchange.scans.limits import ScanError
from quizdsp.store.models.accounts import User
from quizdsp.store.models.exchange import CourseFile
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz

PIECE_BYTES = 4 * 2**20
KIND = "scans"

_PIECE = "piece of a scan"


class Upload(NamedTuple):
    name: str
    size: int
    pieces: Sequence[int]


def keep_piece(session: Session, quiz: Quiz, data: bytes) -> int:
    if len(data) > PIECE_BYTES:
        raise ScanError(f"A piece may be at most {PIECE_BYTES // 2**20} MB.")
    return files.keep_upload(session, quiz.course_id, _PIECE, data).id


def keep_whole(session: Session, quiz: Quiz, name: str, data: bytes) -> Upload:
    try:
        limits.check_file(data, len(data))
    except QuizdspError as error:
        raise ScanError(f"{name}: {error}") from None
    starts = range(0, len(data), PIECE_BYTES)
    return Upload(name, len(data), [keep_piece(session, quiz, data[at : at + PIECE_BYTES]) for at in starts])


def request_reading(session: Session, actor: User, quiz: Quiz, uploads: Sequence[Upload]) -> Job:
    """With no uploads, the job only enters the scripts that are ready."""
    intake.require_printings(session, quiz)
    if uploads:
        limits.check_upload(len(uploads), sum(upload.size for upload in uploads))
    listed = [[upload.name[:200], upload.size, list(upload.pieces)] for upload in uploads]
    params, title = {"quiz_id": quiz.id, "files": listed}, f"Scans: {quiz.title}"
    return jobs.enqueue(session, KIND, params, title=title, course_id=quiz.course_id, creator_id=actor.id)


def recent(session: Session, quiz: Quiz) -> list[Job]:
    ours = jobs.of_course(session, quiz.course_id, KIND)
    return [job for job in ours if job.params["quiz_id"] == quiz.id]


@jobs.kind(KIND)
def _read(session: Session, job: jobs.Running) -> dict[str, Any]:
    quiz = session.get(Quiz, job.params["quiz_id"])
    if quiz is None:
        raise ScanError("The quiz has been deleted.")
    uploads = [Upload(*listed) for listed in job.params["files"]]
    sources = [intake.Source(one.name, one.size, partial(_joined, session, quiz, one)) for one in uploads]
    tally = intake.Tally(**job.state)
    work = intake.take_in(session, job.creator(session), quiz, sources, tally, children.LOWEST_PRIORITY)
    with closing(work):
        began = time.monotonic()
        for done in work:
            job.checkpoint(session, asdict(tally), round(1000 * done), 1000)
            job.give_way(session, time.monotonic() - began)
            began = time.monotonic()
    job.checkpoint(session, asdict(tally), 1000, 1000)
    for upload in uploads:
        for piece_id in session.scalars(
            _pieces(quiz, CourseFile.id).where(CourseFile.id.in_(upload.pieces))
        ).all():
            files.discard(session, piece_id)
    return {"summary": tally.summary, "refused": tally.refused}


@contextmanager
def _joined(session: Session, quiz: Quiz, upload: Upload) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="quizdsp-") as folder:
        path = Path(folder, "scan")
        with path.open("wb") as file:
            for piece_id in upload.pieces:
                file.write(session.scalar(_pieces(quiz, CourseFile.data).filter_by(id=piece_id)) or b"")
                if file.tell() > upload.size:
                    break
        if path.stat().st_size != upload.size:
            raise ScanError("Part of it has not arrived, or has expired. Upload it again.")
        yield path


def _pieces(quiz: Quiz, column: Any) -> Select[Any]:
    return select(column).filter_by(course_id=quiz.course_id, name=_PIECE, job_id=None)
