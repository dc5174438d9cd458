"""An attempt as its student may see it now. What is not yet released is left out here, not in a page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Part, PartGrade, Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import part_marks, reviews, rubrics
from quizdsp.courses.sitting import photos, submission
from quizdsp.courses.timing import release, schedule
from quizdsp.courses.timing.release import Rules
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.marks import Review
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.scans import ScanPage


@dataclass(frozen=True)
class MarkingView:
    """What a person made of a part. The rubric gives the answer away, so it is empty until solutions show."""

    score: float
    comment: str
    met: Sequence[rubrics.Line]
    unmet: Sequence[rubrics.Line]


@dataclass(frozen=True)
class AnswerView:
    """One box. `grade` belongs to the text now in it, so it is None once that has been edited."""

    text: str
    version: int
    has_hint: bool
    unreadable: str | None
    grade: PartGrade | None
    photos: Sequence[AnswerPicture] = ()
    marking: MarkingView | None = None
    waiting: bool = False


@dataclass(frozen=True)
class TryView:
    answers: Mapping[str, str]
    score: float


@dataclass(frozen=True)
class QuestionView:
    """`original` is the question as first shown, if a regrade has corrected it since."""

    id: int
    number: int
    points: float
    dropped: bool
    variant: Variant
    original: Variant | None
    answers: dict[str, AnswerView]
    is_open: bool
    can_check: bool
    can_reveal: bool
    tries: Sequence[TryView]
    tries_used: int
    tries_left: int | None
    solution_shown: bool
    score: float | None
    overridden: bool
    comment: str
    reviews: Sequence[Review]
    can_request_review: bool

    @property
    def waiting(self) -> bool:
        return any(answer.waiting for answer in self.answers.values())


@dataclass(frozen=True)
class AttemptView:
    attempt: Attempt
    title: str
    is_open: bool
    seconds_left: float | None
    marks_shown: bool
    solutions_shown: bool
    score: float | None
    questions: Sequence[QuestionView]
    scans: Sequence[ScanPage] = ()

    @property
    def waiting(self) -> bool:
        return self.score is not None and self.attempt.waiting


def view_attempt(session: Session, attempt: Attempt, *, staff: bool = False) -> AttemptView:
    submission.close_if_expired(session, attempt)
    rules = _rules(attempt, staff)
    return AttemptView(
        attempt=attempt,
        title=attempt.quiz.title if attempt.quiz else attempt.title,
        is_open=attempt.submitted_at is None,
        seconds_left=schedule.seconds_left(attempt),
        marks_shown=rules.marks_shown,
        solutions_shown=rules.solutions_shown,
        score=attempt.score if rules.marks_shown else None,
        questions=_view_questions(session, attempt, rules),
        scans=photos.scans_of(session, attempt) if rules.marks_shown else (),
    )


def awaits_release(attempt: Attempt) -> bool:
    """Whether it is handed in, and its student may not yet see its marks."""
    quiz = attempt.quiz if attempt.kind == "quiz" and attempt.submitted_at else None
    return quiz is not None and not release.marks_shown(quiz, release.close_for(attempt))


def receipt(attempt: Attempt) -> AttemptView:
    """An attempt that awaits release, without its questions. It need not have been graded."""
    assert attempt.quiz
    return AttemptView(
        attempt, attempt.quiz.title, False, schedule.seconds_left(attempt), False, False, None, ()
    )


def view_question(session: Session, question: Question, *, staff: bool = False) -> QuestionView:
    attempt = question.attempt
    submission.close_if_expired(session, attempt)
    return _view_questions(session, attempt, _rules(attempt, staff), question.id)[0]


def _rules(attempt: Attempt, staff: bool) -> Rules:
    rules = release.rules_of(attempt)
    return replace(rules, marks_shown=True, solutions_shown=True) if staff else rules


def _view_questions(
    session: Session, attempt: Attempt, rules: Rules, only: int | None = None
) -> list[QuestionView]:
    questions = submission.load_questions(session, attempt, only)
    found: Sequence[Review] = ()
    if attempt.quiz and rules.marks_shown:
        theirs = select(Review).where(Review.question_id.in_([question.id for question in questions]))
        found = session.scalars(theirs.order_by(Review.id).execution_options(populate_existing=True)).all()
    is_open = schedule.is_open(attempt)
    views = [
        _view(question, rules, is_open, [review for review in found if review.question_id == question.id])
        for question in questions
    ]
    return _with_handwork(session, attempt, rules, questions, views) if attempt.quiz else views


def _with_handwork(
    session: Session, attempt: Attempt, rules: Rules, questions: Sequence[Question], views: list[QuestionView]
) -> list[QuestionView]:
    """Adds the pictures of working, and what markers have made of each part."""
    ids, shown = [question.id for question in questions], rules.marks_shown and attempt.graded_at
    written = any(part.kind == "text" for view in views for part in view.variant.parts)
    pictures = photos.of_questions(session, ids) if shown or (written and attempt.kind != "paper") else {}
    marks = part_marks.of_questions(session, ids) if shown else {}
    for question, view in zip(questions, views, strict=True):
        for name, answer in view.answers.items():
            if held := pictures.get((question.id, name)):
                view.answers[name] = answer = replace(answer, photos=held)
            mark = marks.get(question.id, {}).get(name)
            if mark and any(part.name == name for part in view.variant.parts):
                view.answers[name] = _marked(session, question, answer, mark, view.solution_shown)
    return views


def _marked(
    session: Session, question: Question, answer: AnswerView, mark: PartMark, explained: bool
) -> AnswerView:
    grade = answer.grade or PartGrade("unmarked", 0.0, answer.text, "")
    if mark.waiting and not question.dropped and question.override is None:
        return replace(
            answer,
            grade=PartGrade("unmarked", 0.0, grade.read_as, "It is waiting for a marker."),
            waiting=True,
        )
    if mark.score is None:
        return answer
    ticked = mark.ticked or ()
    by_rubric = explained and mark.ticked is not None
    lines = rubrics.scheme_for(session, question, mark.part).lines if by_rubric else ()
    met, unmet = ([line for line in lines if (line.name in ticked) == wanted] for wanted in (True, False))
    if mark.score != grade.score or grade.verdict in ("unmarked", "invalid"):
        grade = PartGrade("correct" if mark.score == 1 else "incorrect", mark.score, grade.read_as, "")
    return replace(answer, grade=grade, marking=MarkingView(mark.score, mark.comment, met, unmet))


def _view(question: Question, rules: Rules, attempt_is_open: bool, its_reviews: list[Review]) -> QuestionView:
    is_open = attempt_is_open and question.closed_at is None
    marks = rules.marks_shown or rules.checks
    solution = rules.solutions_shown or (rules.reveals and question.closed_at is not None)
    variant = stored_variants.current(question, solved=solution)
    original = (
        stored_variants.as_shown(question, solved=solution) if question.stored.corrected_packed else None
    )
    grades = _grades(question, explained=rules.checks or solution) if marks else {}
    parts = {part.name: part for part in variant.parts}
    answers = {
        answer.part: _view_answer(answer, parts.get(answer.part), rules.hints, grades.get(answer.part))
        for answer in question.answers
    }
    scored = rules.marks_shown or (rules.checks and question.score is not None)
    titled = question.attempt.kind == "practice"  # A title names the method.
    return QuestionView(
        id=question.id,
        number=question.number,
        points=question.points,
        dropped=question.dropped,
        variant=_released(variant)
        if solution
        else _unreleased(variant, titled, question.hinted_parts, grades),
        original=original and (_released(original) if solution else _unreleased(original, titled, (), {})),
        answers=answers,
        is_open=is_open,
        can_check=is_open and rules.checks,
        can_reveal=is_open and rules.reveals,
        tries=[TryView(graded.answers, graded.score) for graded in question.tries if marks],
        tries_used=question.tries_used,
        tries_left=max(0, rules.tries - question.tries_used) if rules.checks and rules.tries else None,
        solution_shown=solution,
        score=question.counted_score if scored else None,
        overridden=rules.marks_shown and question.override is not None,
        comment=question.comment if rules.marks_shown else "",
        reviews=its_reviews,
        can_request_review=rules.marks_shown and reviews.can_request(question, its_reviews),
    )


def _view_answer(answer: Answer, part: Part | None, hints: bool, grade: PartGrade | None) -> AnswerView:
    """A part that a correction removed is no longer asked, so its text need not be readable."""
    unreadable = (
        stored_variants.AnswerFormat.of(part).trouble_with(answer.text) if part and answer.text else None
    )
    return AnswerView(answer.text, answer.version, bool(hints and part and part.hint), unreadable, grade)


def _grades(question: Question, *, explained: bool) -> dict[str, PartGrade]:
    """The last try's grades. "The sign is wrong" gives the key away, so explanations wait for solutions."""
    if not question.tries:
        return {}
    last, texts = question.tries[-1], question.texts
    return {
        name: grade
        if explained or grade.verdict == "invalid"
        else replace(grade, message=grade.message if grade.consistent else "", mistake=None, feedback="")
        for name, grade in stored_variants.grade_of(last).parts.items()
        if last.answers[name].strip() == texts[name].strip()
    }


def _released(variant: Variant) -> Variant:
    return replace(variant, seed=0, source="")


def _unreleased(
    variant: Variant, titled: bool, hinted: Sequence[str], grades: Mapping[str, PartGrade]
) -> Variant:
    """Built up from what is known to be harmless, so that a field added to variants later stays hidden."""
    parts = tuple(
        Part(
            name=part.name,
            ask=part.ask,
            kind=part.kind,
            reference="",
            variables=part.variables,
            unit=part.unit,
            options=part.options,
            hint=part.hint if part.name in hinted else "",
            weight=part.weight,
            form=part.form,
            multiple=part.multiple,
            start=part.start,
            grid=part.grid,
            labels=part.labels,
            items=part.wording.items,
            # A check may state what an earlier part asks for, so it waits for the explanation.
            checks=part.checks if part.name in grades and grades[part.name].feedback else (),
        )
        for part in variant.parts
    )
    texts = [variant.prompt, *(grade.feedback for grade in grades.values())]
    texts += [
        text for part in parts for text in (part.ask, part.hint, *(option.text for option in part.options))
    ]
    figures = tuple(
        figure for figure in variant.figures if any(f"(figure:{figure.name})" in text for text in texts)
    )
    return Variant(
        variant.template, 0, variant.title if titled else "", {}, variant.prompt, "", figures, parts, ""
    )
