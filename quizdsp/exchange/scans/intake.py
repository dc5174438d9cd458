"""Taking scans in: each page is read, stored and put in its script, and whole scripts are entered."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.exchange.paper import papers
from quizdsp.exchange.scans import entering, limits, scripts
from quizdsp.exchange.scans.limits import ScanError
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import Printing, ScanPage

if TYPE_CHECKING:
    from quizdsp.exchange.scans.reader import SeenPage

_READING_SHARE = 0.9  # of the work; entering is the rest


class Source(NamedTuple):
    name: str
    size: int
    opened: Callable[[], AbstractContextManager[Path]]


@dataclass
class Tally:
    """How far the work has come: `file` and `page` are the next to read. `refused` says what was, and why."""

    file: int = 0
    page: int = 0
    new: int = 0
    known: int = 0
    entered: int = 0
    refused: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return f"New pages: {self.new}. Already here: {self.known}. Scripts entered: {self.entered}."


def take_in(
    session: Session, actor: User | None, quiz: Quiz, files: Sequence[Source], tally: Tally, niceness: int = 0
) -> Generator[float, None, None]:
    """Gives the share of the work that is done. It can stop at any point, and carry on from its tally."""
    with closing(_Intake(session, quiz, tally, niceness)) as intake:
        total = sum(file.size for file in files) or 1
        for file in files[tally.file :]:
            before = sum(earlier.size for earlier in files[: tally.file])
            for share in intake.read(file):
                yield _READING_SHARE * (before + share * file.size) / total
            tally.file, tally.page = tally.file + 1, 0
    scripts.identify(session, quiz)
    ready = [standing.script.id for standing in scripts.standings(session, quiz) if standing.is_due]
    clerk = entering.Clerk(session, actor, quiz)
    for done, script_id in enumerate(ready, 1):
        tally.entered += clerk.enter(script_id)
        yield _READING_SHARE + (1 - _READING_SHARE) * done / len(ready)


def require_printings(session: Session, quiz: Quiz) -> Sequence[Printing]:
    limits.require_extra()
    if not (printings := papers.printings_of(session, quiz)):
        raise ScanError(
            "This quiz has not been printed with corner codes. Other papers are graded from an answer sheet."
        )
    return printings


class _Intake:
    def __init__(self, session: Session, quiz: Quiz, tally: Tally, niceness: int) -> None:
        self._session, self._quiz, self._tally = session, quiz, tally
        self._printings = {(one.paper.code, one.key): one for one in require_printings(session, quiz)}
        self._layouts = {name: papers.layout_of(printing) for name, printing in self._printings.items()}
        from quizdsp.exchange.scans.reader import Reader  # It needs the extra.

        self._reader = Reader(self._layouts, niceness)

    def close(self) -> None:
        self._reader.close()

    def read(self, file: Source) -> Iterator[float]:
        """Gives the share of the file that is done. A file or page that is refused does not stop the rest."""
        tally = self._tally
        try:
            with file.opened() as path:
                pages = self._reader.count_pages(path)
                while tally.page < pages:
                    source = f"{file.name}, page {tally.page + 1}" if pages > 1 else file.name
                    try:
                        self._keep(self._reader.read(path, tally.page), source)
                    except ScanError as error:
                        tally.refused.append(f"{source}: {error}")
                    tally.page += 1
                    yield tally.page / pages
        except ScanError as error:
            tally.refused.append(f"{file.name}: {error}")

    def _keep(self, seen: "SeenPage", source: str) -> None:
        session, quiz, code = self._session, self._quiz, seen.code
        with writing(session):
            lock(session, quiz)
            known = session.scalar(select(ScanPage).filter_by(quiz_id=quiz.id, upload_digest=seen.digest))
            if known and known.status == "foreign" and known.readings is None and seen.status == "placed":
                session.delete(known)  # Its layout has become known since.
                session.flush()
            elif known:
                self._tally.known += 1
                return
            page = ScanPage(
                course_id=quiz.course_id,
                quiz_id=quiz.id,
                source=source,
                upload_digest=seen.digest,
                status=seen.status,
                code=str(code or ""),
                readings=seen.readings,
                student_number=seen.student_number,
                **asdict(seen.picture),
            )
            if code and seen.status == "placed":
                name = code.exam, code.layout
                script = scripts.script_for(
                    session, self._printings[name], self._layouts[name], code.version, code.copy
                )
                scripts.put(session, page, script, code.page)
            session.add(page)
        self._tally.new += 1
