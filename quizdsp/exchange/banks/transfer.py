"""Exporting a course's bank, and importing files into it as a job that self-tests each."""

import time
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

from sqlalchemy.orm import Session

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format import folders
from quizdsp.authoring.format.pictures import names_in, path_of
from quizdsp.authoring.isolation.sandbox import Sandbox
from quizdsp.courses.background import jobs
from quizdsp.courses.banks import drafts, history, naming, previews, publishing, searching
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import pictures, templates
from quizdsp.exchange import files
from quizdsp.exchange.banks import archives
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.exchange import CourseFile
from quizdsp.store.models.jobs import Job

KIND = "bank import"
UNPACKING_SECONDS = 5
# Jobs take turns, so a regrade may be waiting behind this one.
TESTING_MINUTES = 10
_LONGEST_MESSAGE = 400

_unpacking = Sandbox(UNPACKING_SECONDS)


def export(session: Session, course_id: int) -> bytes:
    own = searching.search(session, course_id, origin="own")
    if not own:
        raise RefusedError("This course has published no question of its own yet.")
    sources = templates.sources(session, [entry.digest for entry in own])
    by_id = {entry.summary.id: sources[entry.digest] for entry in own}
    beside = {
        path_of(name, file): picture.data
        for name, source in by_id.items()
        for file, picture in pictures.load(session, course_id, names_in(source)).items()
    }
    return archives.pack({name: source.encode() for name, source in by_id.items()}, beside)


def request_import(
    session: Session, actor: User, course_id: int, uploads: Sequence[tuple[str, bytes]]
) -> Job:
    """`uploads` are paths with their contents. What is not a bank is refused here, and nothing is queued."""
    known = {summary.id.rpartition("/")[0] for summary in templates.summaries(session, course_id)}
    archive = _unpacking.run(partial(archives.gather, uploads, known))
    with writing(session):
        params = {"file_id": files.keep_upload(session, course_id, "bank.zip", archive).id}
        return jobs.enqueue(
            session, KIND, params, title="Import of questions", course_id=course_id, creator_id=actor.id
        )


@jobs.kind(KIND)
def _run(session: Session, job: jobs.Running) -> dict[str, Any]:
    upload, actor = session.get(CourseFile, job.params["file_id"]), job.creator(session)
    if not (upload and actor):
        raise RefusedError("The upload has expired. Import the files again.")
    found, outcomes = list(folders.read_archive(upload.data).items()), list(job.state.get("outcomes", []))
    with closing(Sandbox(previews.SELF_TEST_SECONDS)) as sandbox:
        importer = _Importer(
            session, actor, upload.course_id, sandbox, folders.archive_picture_reader(upload.data)
        )
        for path, data in found[len(outcomes) :]:
            began = time.monotonic()
            outcomes.append({"path": f"{path[:200]}.toml"} | importer.take(path, data, outcomes))
            job.checkpoint(session, {"outcomes": outcomes}, len(outcomes), len(found))
            job.give_way(session, time.monotonic() - began)
    return {"outcomes": outcomes}


class _Importer:
    """Taking a file twice does no harm, so a job that is cut short can repeat its last one."""

    def __init__(
        self, session: Session, actor: User, course_id: int, sandbox: Sandbox, read: folders.FileReader
    ) -> None:
        self._session, self._actor, self._course_id, self._sandbox = session, actor, course_id, sandbox
        self._read, self._seconds_left = read, TESTING_MINUTES * 60.0

    def take(self, path: str, data: bytes, earlier: Sequence[dict[str, Any]]) -> dict[str, Any]:
        try:
            name = naming.from_path(path)
            if any(outcome.get("name") == name for outcome in earlier):
                raise RefusedError(f"Another file already has the id '{name}'.")
            source = previews.clean(folders.source_of("", data))
            source = pictures.take_in(
                self._session, self._course_id, source, lambda file: self._read(path_of(path, file))
            )
            return {"name": name} | self._take(name, source)
        except (RefusedError, TemplateError) as error:
            return {"status": "refused", "message": str(error)}

    def _take(self, name: str, source: str) -> dict[str, Any]:
        session, course_id = self._session, self._course_id
        if publishing.is_current(session, course_id, name, source):
            return {"status": "unchanged"}
        if self._seconds_left <= 0:
            raise RefusedError(f"An import stops after {TESTING_MINUTES} minutes. Import again to carry on.")
        base, began = history.current_number(session, course_id, name), time.monotonic()
        try:
            publishing.require_pictures(session, course_id, source)
            tested = previews.self_test(name, source, self._sandbox)
        except previews.BrokenError as error:
            draft = drafts.save(session, self._actor, course_id, drafts.Text(source, name, base))
            return {
                "status": "draft",
                "draft_id": draft.id,
                "message": str(error.findings[0])[:_LONGEST_MESSAGE],
            }
        finally:
            self._seconds_left -= time.monotonic() - began
        version = publishing.store(session, self._actor, course_id, tested, "Imported")
        message = "It stands in for the built-in question." if base == history.BUILT_IN else ""
        return {"status": "new" if base is None else "updated", "version": version.number, "message": message}
