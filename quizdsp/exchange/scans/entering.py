"""From a scanned script to an attempt: bubbles become answers, and cut-outs wait for a marker."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from PIL import Image, ImageDraw
from sqlalchemy import ScalarResult, delete, select
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Part
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import part_marks, scoring
from quizdsp.courses.results.transcribing import Rewriting
from quizdsp.courses.sitting import submission
from quizdsp.exchange.paper import papers, recording
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.paper.layouts import Field, Layout
from quizdsp.exchange.paper.versions import Exam, Version
from quizdsp.exchange.scans import ink, scripts
from quizdsp.exchange.scans.scripts import Standing
from quizdsp.figures import pictures
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import ScanPage, ScanScript

_MARGIN_MM = 6  # Writing strays over a box's edge.
_REASON = "Its scanned page changed."


@dataclass(frozen=True)
class _Found:
    """One part's answer. With neither text nor picture it is blank, and with only a picture it waits."""

    question: int
    part: Part
    text: str = ""
    picture: pictures.Picture | None = None
    page_digest: str = ""


class Clerk:
    """Enters a quiz's scripts, unpacking each exam only once."""

    def __init__(self, session: Session, actor: User | None, quiz: Quiz) -> None:
        self._session, self._actor, self._quiz = session, actor, quiz
        self._printed: dict[int, tuple[Exam, Layout]] = {}

    def enter(self, script_id: int, *, anyway: bool = False) -> bool:
        """Enter a script or bring its attempt up to date, if that is due, and say whether it was.

        `anyway` overlooks missing pages, and answers from a sheet: those to this version stay, and others go.
        """
        while found := scripts.with_pages(self._session, self._quiz, script_id):
            [standing] = found
            script = standing.script
            if not (standing.is_due or (anyway and script.user_id and not script.attempt_id)):
                break
            if self._enter(standing):
                return True
        return False

    def _enter(self, standing: Standing) -> bool:
        """False, with nothing stored, if the script or its answers changed while its pages were being cut."""
        session, script, state = self._session, standing.script, _state(standing)
        exam, layout = self._printing_of(script)
        version, student = exam.versions[script.version - 1], script.user
        assert student
        found = list(_changed_parts(standing, version, layout.versions[script.version - 1]))
        questions = self._questions(student, version)
        rewritings = [_rewriting(question, found, afresh=bool(script.attempt_id)) for question in questions]
        with writing(session):
            lock(session, self._quiz)
            if list(map(_state, scripts.with_pages(session, self._quiz, script.id))) != [state]:
                return False
            if not all(rewriting.is_current(session) for rewriting in rewritings):
                return False
            if not questions:
                texts = tuple(_texts(number, found) for number in range(1, len(version) + 1))
                recording.record(
                    session, self._actor, student, self._quiz, exam, Script(0, "", script.version, texts)
                )
                questions = submission.load_questions(session, self._attempt_of(student).one())
            for rewriting in rewritings:
                rewriting.store(session, self._actor, _REASON)
            self._attach(questions, found)
            script.attempt_id, script.entered_from = questions[0].attempt_id, standing.page_ids
        return True

    def _printing_of(self, script: ScanScript) -> tuple[Exam, Layout]:
        if script.printing_id not in self._printed:
            printing = script.printing
            self._printed[printing.id] = papers.exam_of(printing.paper), papers.layout_of(printing)
        return self._printed[script.printing_id]

    def _attempt_of(self, student: User) -> ScalarResult[Attempt]:
        theirs = select(Attempt).filter_by(quiz_id=self._quiz.id, user_id=student.id, kind="paper")
        return self._session.scalars(theirs.execution_options(populate_existing=True))

    def _questions(self, student: User, version: Version) -> Sequence[Question]:
        """Those of the student's paper attempt, if they have one at this version."""
        attempt = self._attempt_of(student).first()
        questions = submission.load_questions(self._session, attempt) if attempt else ()
        asked = (stored_variants.as_shown(question, solved=False) for question in questions)
        same = [(one.template, one.seed) for one in asked] == [
            (d.variant.template, d.variant.seed) for d in version
        ]
        return questions if same else ()

    def _attach(self, questions: Sequence[Question], found: Sequence[_Found]) -> None:
        session, attempt = self._session, questions[0].attempt
        for question in questions:
            its_own = [one for one in found if one.question == question.number]
            outdated = delete(AnswerPicture).filter_by(question_id=question.id)
            session.execute(outdated.where(AnswerPicture.part.in_([one.part.name for one in its_own])))
            for one in its_own:
                place = {"question_id": question.id, "part": one.part.name}
                if one.picture:
                    session.add(AnswerPicture(**place, upload_digest=one.page_digest, **asdict(one.picture)))
                elif one.part.kind == "text":
                    self._give_nothing(question, one.part.name)
        part_marks.note_waiting(session, attempt, afresh=False)
        scoring.score_attempt(session, attempt)
        scoring.update_mark_for(session, attempt, "paper", self._actor)

    def _give_nothing(self, question: Question, part: str) -> None:
        """On paper a written part waits even when it has no text, so an empty box is settled here."""
        mark = part_marks.find(self._session, question, part)
        if mark and mark.waiting and not question.texts[part].strip():
            part_marks.award(self._session, None, question, part, 0.0, comment="The box is empty.")


def _state(standing: Standing) -> object:
    script = standing.script
    return script.user_id, script.attempt_id, script.entered_from, standing.page_ids, standing.troubles


def _texts(question: int, found: Sequence[_Found]) -> dict[str, str]:
    return {one.part.name: one.text for one in found if one.question == question}


def _rewriting(question: Question, found: Sequence[_Found], *, afresh: bool) -> Rewriting:
    """A changed page's parts start `afresh`. Under answers from a sheet, bubbles only fill what is blank."""
    texts = _texts(question.number, found)
    gaps = {part: text for part, text in texts.items() if text and not question.texts[part].strip()}
    return Rewriting(question, texts if afresh else gaps)


def _changed_parts(
    standing: Standing, version: Version, pages: Sequence[Sequence[Field]]
) -> Iterator[_Found]:
    script = standing.script
    for index, (page, fields) in enumerate(zip(standing.printed, pages, strict=True)):
        if script.attempt_id and script.entered_from[index] == standing.page_ids[index]:
            continue
        parts = {
            place: next(part for part in version[field.question - 1].variant.parts if part.name == field.part)
            for place, field in enumerate(fields)
            if field.kind != "digit"
        }
        if page and page.readings is not None:
            yield from _cut_up(page, page.readings, fields, parts)
        else:
            picture = (
                _whole(page) if page else _notice(f"Page {index + 1} of this script has not been scanned.")
            )
            digest = page.upload_digest if page else ""
            yield from (
                _Found(fields[place].question, part, "", picture, digest) for place, part in parts.items()
            )


def _cut_up(
    page: ScanPage, readings: Sequence[list[int] | None], fields: Sequence[Field], parts: dict[int, Part]
) -> Iterator[_Found]:
    with Image.open(io.BytesIO(page.data)) as image:
        for place, part in parts.items():
            field, filled = fields[place], readings[place]
            if filled == []:
                yield _Found(field.question, part)
                continue
            chosen = filled if filled and (part.multiple or len(filled) == 1) else []
            text = ", ".join(part.options[option].key for option in chosen)
            picture = pictures.encode(ink.cut_out(image, field.area, _MARGIN_MM), pictures.OF_WORKING)
            yield _Found(field.question, part, text, picture, page.upload_digest)


def _whole(page: ScanPage) -> pictures.Picture:
    return pictures.Picture(page.media_type, page.width, page.height, page.data)


def _notice(words: str) -> pictures.Picture:
    """Stands in for a cut-out, so that its part waits for a person instead of counting as blank."""
    image = Image.new("L", (900, 90), "white")
    ImageDraw.Draw(image).text((20, 28), words, font_size=28)
    return pictures.encode(image, pictures.OF_WORKING, lossless=True)
