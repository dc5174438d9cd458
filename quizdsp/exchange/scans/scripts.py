"""The scripts that scanned pages make up: whose each is, and what keeps it out of the gradebook."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session, defer, joinedload

from quizdsp.courses.people import membership
from quizdsp.exchange.paper.layouts import Layout
from quizdsp.exchange.paper.typesetting import MAX_DIGITS, PageSetup
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import Printing, ScanPage, ScanScript


@dataclass
class Standing:
    """A script with its pages. `doubt` says why a person must decide whose it is."""

    script: ScanScript
    pages: list[ScanPage] = field(default_factory=list)
    doubt: str = ""
    # Its student has a paper attempt that was typed into an answer sheet.
    typed_in: bool = False

    @property
    def printed(self) -> list[ScanPage | None]:
        """Its printed pages in order, with None for any that is missing."""
        placed = {page.number: page for page in self.pages if page.status == "placed"}
        return [placed.get(number) for number in range(1, self.script.page_count + 1)]

    @property
    def page_ids(self) -> list[int | None]:
        return [page.id if page else None for page in self.printed]

    @property
    def missing(self) -> list[int]:
        return [number for number, page in enumerate(self.printed, 1) if page is None]

    @property
    def repeats(self) -> list[ScanPage]:
        return [page for page in self.pages if page.status == "repeated"]

    @property
    def student_number(self) -> str:
        first = self.printed[0]
        return first.student_number if first else ""

    @property
    def name(self) -> str:
        return f"Version {self.script.version}" + (
            f", copy {self.script.copy}" if self.script.copy > 1 else ""
        )

    @property
    def troubles(self) -> list[str]:
        """What a person must settle."""
        pages = {"Missing": self.missing, "Repeated": sorted({page.number or 0 for page in self.repeats})}
        found = [
            f"{what}: page {', '.join(map(str, numbers))}." for what, numbers in pages.items() if numbers
        ]
        found += ["Its student already has a script from an answer sheet."] * self.typed_in
        return [self.doubt, *found] if self.doubt else found

    @property
    def is_due(self) -> bool:
        """Whether to enter it without asking: it is whole and sure, or it is entered and has changed."""
        if self.script.attempt_id:
            return self.script.entered_from != self.page_ids
        return self.script.user_id is not None and not self.troubles


def grid_width(students: Sequence[Membership]) -> int:
    """How many digits the student-number grid needs for this class."""
    longest = max((len(_digits(student.student_number)) for student in students), default=0)
    return min(max(longest, PageSetup.digits), MAX_DIGITS)


def script_for(session: Session, printing: Printing, layout: Layout, version: int, copy: int) -> ScanScript:
    """Made if it is new. The caller has locked the quiz."""
    which = {"printing_id": printing.id, "version": version, "copy": copy}
    script = session.scalar(select(ScanScript).filter_by(**which).execution_options(populate_existing=True))
    if script is None:
        paper, pages = printing.paper, len(layout.versions[version - 1])
        script = ScanScript(course_id=paper.course_id, quiz_id=paper.quiz_id, page_count=pages, **which)
        session.add(script)
        session.flush()
    return script


def put(session: Session, page: ScanPage, script: ScanScript, number: int | None) -> None:
    """Put a page in a script, as a repeat if its place is taken. The caller has locked the quiz."""
    there = select(ScanPage.id).filter_by(script_id=script.id, number=number, status="placed")
    taken = number is not None and session.scalar(there) not in (None, page.id)
    page.script_id, page.number, page.status = script.id, number, "repeated" if taken else "placed"


def standings(session: Session, quiz: Quiz) -> list[Standing]:
    found = with_pages(session, quiz)
    for standing, (_, doubt) in zip(found, _owners(session, quiz, found), strict=True):
        standing.doubt = doubt
    return found


def with_pages(session: Session, quiz: Quiz, only: int | None = None) -> list[Standing]:
    """The quiz's scripts, or the one of that id, read afresh. Their `doubt` is not worked out."""
    scripts = select(ScanScript).filter_by(quiz_id=quiz.id).options(joinedload(ScanScript.user))
    pages = select(ScanPage).order_by(ScanPage.number.is_(None), ScanPage.number, ScanPage.id)
    on_paper = select(Attempt.user_id).filter_by(quiz_id=quiz.id, kind="paper")
    if only:
        scripts, pages = scripts.filter_by(id=only), pages.filter_by(script_id=only)
        on_paper = on_paper.where(Attempt.user_id.in_(select(ScanScript.user_id).filter_by(id=only)))
    else:
        pages = pages.filter_by(quiz_id=quiz.id).options(defer(ScanPage.readings))
    attempted = set(session.scalars(on_paper))
    in_order = scripts.order_by(ScanScript.printing_id, ScanScript.version, ScanScript.copy)
    found = {
        script.id: Standing(script, typed_in=not script.attempt_id and script.user_id in attempted)
        for script in session.scalars(in_order.execution_options(populate_existing=True))
    }
    for page in session.scalars(pages.execution_options(populate_existing=True)):
        if page.script_id in found:
            found[page.script_id].pages.append(page)
    return list(found.values())


def strays(session: Session, quiz: Quiz) -> Sequence[ScanPage]:
    """The pages that are in no script."""
    query = select(ScanPage).filter_by(quiz_id=quiz.id, script_id=None)
    return session.scalars(query.order_by(ScanPage.id)).all()


def identify(session: Session, quiz: Quiz) -> None:
    """Give each script that nobody has vouched for to the student whom its bubbles name beyond doubt."""
    found = with_pages(session, quiz)
    for standing, (user_id, _) in zip(found, _owners(session, quiz, found), strict=True):
        script = standing.script
        if user_id != script.user_id:
            with writing(session):
                lock(session, quiz)
                now = session.get(ScanScript, script.id, populate_existing=True)
                if now and not _is_settled(now) and not (user_id and script_of(session, quiz, user_id)):
                    now.user_id = user_id


def script_of(session: Session, quiz: Quiz, user_id: int) -> ScanScript | None:
    return session.scalar(select(ScanScript).filter_by(quiz_id=quiz.id, user_id=user_id).limit(1))


def _is_settled(script: ScanScript) -> bool:
    return script.confirmed or script.attempt_id is not None


def _owners(session: Session, quiz: Quiz, found: Sequence[Standing]) -> list[tuple[int | None, str]]:
    """For each script, its student's id if that is sure, and any doubt."""
    roster: dict[str, list[int]] = defaultdict(list)
    for student in membership.members(session, quiz.course, "student"):
        if digits := _digits(student.student_number):
            roster[digits.lstrip("0")].append(student.user_id)
    named = [roster[one.student_number.lstrip("0")] if one.student_number else [] for one in found]
    claims: Counter[int | None] = Counter()
    for standing, students in zip(found, named, strict=True):
        claims.update([standing.script.user_id] if _is_settled(standing.script) else students)
    return [_owner(standing, students, claims) for standing, students in zip(found, named, strict=True)]


def _owner(standing: Standing, named: Sequence[int], claims: Counter[int | None]) -> tuple[int | None, str]:
    script, number = standing.script, standing.student_number
    if script.confirmed:
        return script.user_id, "" if script.user_id else "It has been given to nobody."
    if script.attempt_id:
        changed = number and script.user_id not in named
        return script.user_id, f"The number {number} is not its student’s on the roster." if changed else ""
    if not standing.printed[0] or any(page.number == 1 for page in standing.repeats):
        return None, "Its student is not known."
    if not number:
        return None, "Its student number is blank or unclear."
    if len(named) != 1:
        return (
            None,
            f"{'Several students have' if named else 'Nobody on the roster has'} the number {number}.",
        )
    return (None, f"Another script also has the number {number}.") if claims[named[0]] > 1 else (named[0], "")


def _digits(student_number: str | None) -> str:
    return re.sub("[^0-9]", "", student_number or "")
