"""Reading marks: the class table, one quiz's attempts, marks by question and the audit trail."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import ColumnElement, case, func, select
from sqlalchemy.orm import Session, joinedload

from quizdsp.courses import paging
from quizdsp.courses.marks import scoring
from quizdsp.courses.people import membership
from quizdsp.courses.planning import categories, quizzes
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.results import course_grade
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.marks import Mark, MarkChange
from quizdsp.store.models.quizzes import OwnDates, Quiz

_STUDENTS_PER_BATCH = 100


@dataclass(frozen=True)
class Row:
    """A student, with a score from 0 to 1 for each quiz id that they have a mark for.

    The scores of the quizzes in `waiting` are not final: a part waits for a person, and counts as 0.
    """

    user_id: int
    name: str
    login: str | None
    email: str | None
    student_number: str | None
    section: str | None
    lms_ids: Mapping[str, str]
    scores: Mapping[int, float]
    waiting: Collection[int] = ()
    excused: Collection[int] = ()
    # The quizzes that are still open to them on dates of their own.
    postponed: Collection[int] = ()


@dataclass(frozen=True)
class Gradebook:
    quizzes: Sequence[Quiz]
    rows: Sequence[Row]
    categories: Sequence[Category] = ()

    @property
    def points(self) -> float:
        """Of the quizzes that are for credit."""
        return sum(quiz.points for quiz in self._for_credit)

    def points_for(self, row: Row) -> float:
        return sum(quiz.points for quiz in self._for_credit if quiz.id not in row.excused)

    @property
    def waiting(self) -> int:
        """How many marks wait for a person."""
        return sum(len(row.waiting) for row in self.rows)

    def total(self, row: Row) -> float:
        """The points earned in the quizzes that are for credit, with none weighted or dropped."""
        return sum(row.scores.get(quiz.id, 0.0) * quiz.points for quiz in self._for_credit)

    def grade(self, row: Row, *, final: bool = False) -> course_grade.Grade:
        """So far or, if `final`, with a 0 for every quiz that has no mark yet."""
        entries = [
            course_grade.entry(
                quiz,
                row.scores.get(quiz.id),
                excused=quiz.id in row.excused,
                waiting=quiz.id in row.waiting,
                too_late=final or (quiz.id in self._ended and quiz.id not in row.postponed),
            )
            for quiz in self._for_credit
        ]
        return course_grade.add_up(self.categories, entries)

    @cached_property
    def _for_credit(self) -> list[Quiz]:
        return [quiz for quiz in self.quizzes if quiz.for_credit]

    @cached_property
    def _ended(self) -> set[int]:
        return {quiz.id for quiz in self.quizzes if course_grade.has_ended(quiz)}


@dataclass(frozen=True)
class Progress:
    """How far a class is with a quiz. Marks that are `waiting` for a person are not in `marked` or `mean`."""

    marked: int
    mean: float | None
    working: int
    waiting: int = 0


@dataclass(frozen=True)
class Result:
    member: Membership
    mark: Mark | None
    attempts: Sequence[Attempt]


@dataclass(frozen=True)
class QuestionMark:
    """One question of one graded attempt. `score` runs from 0 to 1, and includes any override."""

    user_id: int
    name: str
    login: str | None
    student_number: str | None
    attempt_number: int
    question_number: int
    template_id: str
    points: float
    score: float
    overridden: bool
    dropped: bool
    tries_used: int
    seconds: int
    waiting: bool = False


def table(session: Session, course: Course, students: Sequence[Membership] | None = None) -> Gradebook:
    """The marks of these students, or of all, in four queries. Drafts that nobody took are left out."""
    marks = select(Mark.user_id, Mark.quiz_id, Mark.score, Mark.waiting, Mark.excused)
    marks = marks.where(_in_course(course), Mark.score.is_not(None) | Mark.excused)
    if students is None:
        students = membership.members(session, course, "student")
    else:
        marks = marks.where(Mark.user_id.in_([member.user_id for member in students]))
    scores: dict[int, dict[int, float]] = defaultdict(dict)
    waiting: dict[int, tuple[int, ...]] = defaultdict(tuple)
    excused: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for user_id, quiz_id, score, waits, is_excused in session.connection().execute(marks):
        if is_excused:
            excused[user_id] += (quiz_id,)
            continue
        scores[user_id][quiz_id] = score or 0.0
        if waits:
            waiting[user_id] += (quiz_id,)
    has_marks = select(Mark.quiz_id).where(Mark.quiz_id == Quiz.id, Mark.score.is_not(None)).exists()
    listed = quizzes.of_course(session, course, Quiz.published | has_marks)
    later = _postponed(session, course)
    rows = [
        _row(one, scores[one.user_id], waiting[one.user_id], excused[one.user_id], later) for one in students
    ]
    return Gradebook(listed, rows, categories.of_course(course))


def progress(session: Session, course: Course, quiz: Quiz | None = None) -> Mapping[int, Progress]:
    """By quiz id, for one quiz or all. The marks of people who are no longer students are left out."""
    students = select(Membership.user_id).filter_by(course_id=course.id, role="student")
    # Adding 0 makes SQLite test each mark against the set, rather than search for each student's mark.
    theirs = (Mark.quiz_id == Quiz.id) & (Mark.user_id + 0).in_(students)
    working = select(func.count()).where(
        Attempt.quiz_id == Quiz.id, Attempt.kind == "quiz", Attempt.submitted_at.is_(None)
    )
    final, waiting = case((~Mark.waiting, Mark.score)), func.count(case((Mark.waiting, 1)))
    query = select(Quiz.id, func.count(final), func.avg(final), working.scalar_subquery(), waiting)
    query = query.outerjoin(Mark, theirs).where(Quiz.course_id == course.id).group_by(Quiz.id)
    rows = session.execute(query.where(Quiz.id == quiz.id) if quiz else query)
    return {row[0]: Progress(*row[1:]) for row in rows}


def results(session: Session, quiz: Quiz, students: Sequence[Membership]) -> list[Result]:
    ids = [member.user_id for member in students]
    marks = session.scalars(select(Mark).where(Mark.quiz_id == quiz.id, Mark.user_id.in_(ids)))
    by_student = {mark.user_id: mark for mark in marks}
    theirs = select(Attempt).where(
        Attempt.quiz_id == quiz.id, Attempt.user_id.in_(ids), Attempt.kind.in_(COUNTED_KINDS)
    )
    attempts: dict[int, list[Attempt]] = defaultdict(list)
    for attempt in session.scalars(theirs.order_by(Attempt.number)):
        attempts[attempt.user_id].append(attempt)
    return [Result(member, by_student.get(member.user_id), attempts[member.user_id]) for member in students]


def question_marks(session: Session, quiz: Quiz) -> Iterator[QuestionMark]:
    """Read in batches, so that memory stays flat and no transaction stays open."""
    query = (
        select(User.id, User.name, User.login, Membership.student_number, Attempt.number, Question)
        .add_columns(scoring.QUESTION_WAITS)
        .select_from(Attempt)
        .join(Question)
        .join(User)
        .join(Membership, (Membership.user_id == User.id) & (Membership.course_id == quiz.course_id))
        .where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS), Attempt.graded_at.is_not(None))
        .order_by(Attempt.user_id, Attempt.number, Question.number)
    )
    students = scoring.students_with_attempts(session, quiz)
    for start in range(0, len(students), _STUDENTS_PER_BATCH):
        batch = query.where(Attempt.user_id.in_(students[start : start + _STUDENTS_PER_BATCH]))
        for user_id, name, login, student_number, attempt_number, question, waits in session.execute(
            batch
        ).all():
            yield QuestionMark(
                user_id,
                name,
                login,
                student_number,
                attempt_number,
                question.number,
                question.template_id,
                question.points,
                question.counted_score,
                question.override is not None,
                question.dropped,
                question.tries_used,
                question.seconds,
                waits,
            )


def audit_trail(
    session: Session,
    course: Course,
    *,
    quiz_id: int | None = None,
    user_id: int | None = None,
    page: int = 1,
    size: int = paging.PAGE_SIZE,
) -> paging.Page[MarkChange]:
    """Newest first."""
    narrowed = {name: value for name, value in (("quiz_id", quiz_id), ("user_id", user_id)) if value}
    query = select(MarkChange).filter_by(course_id=course.id, **narrowed).order_by(MarkChange.id.desc())
    related = (joinedload(MarkChange.user), joinedload(MarkChange.actor), joinedload(MarkChange.quiz))
    return paging.page_of(session, query.options(*related), page, size)


def _in_course(course: Course) -> ColumnElement[bool]:
    return Mark.quiz_id.in_(select(Quiz.id).filter_by(course_id=course.id))


def _postponed(session: Session, course: Course) -> Mapping[int | str | None, list[int]]:
    """By user id or section, the quizzes for which their own dates have yet to end."""
    running = select(OwnDates).join(Quiz).where(Quiz.course_id == course.id, OwnDates.over_at > clock.now())
    found = defaultdict(list)
    for dates in session.scalars(running):
        found[dates.user_id or dates.section].append(dates.quiz_id)
    return found


def _row(
    member: Membership,
    scores: Mapping[int, float],
    waiting: Collection[int],
    excused: Collection[int],
    postponed: Mapping[int | str | None, list[int]],
) -> Row:
    user = member.user
    return Row(
        user.id,
        user.name,
        user.login,
        user.email,
        member.student_number,
        member.section,
        member.lms_ids,
        scores,
        waiting,
        excused,
        (*postponed.get(user.id, ()), *postponed.get(member.section, ())),
    )
