"""A sample course with simulated students, for trying the product out."""

import random
import secrets
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy.orm import Session

from quizdsp.authoring.catalog import TOPICS
from quizdsp.authoring.variants.variant import Part
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import reviews
from quizdsp.courses.people import access, accounts, membership, passwords, sections, site
from quizdsp.courses.planning import announcements, categories, extra_time, own_dates, quizzes, templates
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.results import overrides
from quizdsp.courses.sitting import answering, attempts, overview, submission
from quizdsp.courses.study import exam_plans, needs
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Course, Role
from quizdsp.store.models.quizzes import Quiz

TITLE = "Sample course (simulated students)"
_TOPICS = ("signals", "sampling", "dft", "z", "lti", "fir")
_CATEGORIES = {"homework": Category("Homework", 30, drop_lowest=1), "exam": Category("Exams", 70)}


@dataclass(frozen=True)
class Login:
    role: str
    login: str
    password: str


@dataclass(frozen=True)
class Sample:
    course: Course
    logins: list[Login]


def create(session: Session, students: int = 24, seed: int | None = None) -> Sample:
    """Fill an empty site. Only the logins returned have passwords."""
    dice = random.Random(seed)
    site.save(session, site.SiteSettings(name="quizdsp demo"))
    instructor = accounts.create(
        session, login="instructor@example.org", name="Sample Instructor", is_admin=True, can_teach=True
    )
    assert instructor, "The site is not empty."
    course = membership.create_course(session, instructor, title=TITLE, time_zone="UTC")
    assistant = _invite(session, course, "assistant", "Sample Assistant", "assistant")
    learners = [
        _invite(session, course, f"student{number:02}", f"Student {number:02}", "student", f"{number:06}")
        for number in range(1, students + 1)
    ]
    extra_time.accommodate(session, instructor, membership.members(session, course, "student")[-1], 25)
    categories.save(session, course, list(_CATEGORIES.values()))
    _add_quizzes(session, course, {learner: dice.uniform(0.45, 0.95) for learner in learners}, dice)
    _add_exceptions(session, course, instructor, learners)
    sections.set_limit(session, access.member_of(session, course.id, assistant.id), ["A"])
    _begin_the_final(session, course, learners[1:7])
    _plan_for_exam(session, learners[0], course, dice)
    people = {"instructor": instructor, "assistant": assistant, "student": learners[0]}
    return Sample(course, [_give_password(session, role, person) for role, person in people.items()])


def _invite(
    session: Session, course: Course, box: str, name: str, role: Role, number: str | None = None
) -> User:
    login = f"{box}@example.org"
    return membership.invite(session, course, login=login, name=name, role=role, student_number=number).user


def _give_password(session: Session, role: str, user: User) -> Login:
    password = secrets.token_urlsafe(9)
    accounts.set_password(session, user, passwords.hashed(password))
    return Login(role, user.login or "", password)


def _add_quizzes(session: Session, course: Course, abilities: dict[User, float], dice: random.Random) -> None:
    by_topic: dict[str, list[str]] = {}
    for summary in templates.summaries(session, course.id):
        if not summary.written:
            by_topic.setdefault(summary.topic, []).append(summary.id)
    pools = {topic: by_topic[topic] for topic in _TOPICS if topic in by_topic}
    hour = clock.now().replace(minute=0, second=0, microsecond=0)

    for preset, title, days_ago, topics in (
        ("homework", "Homework 1", 21, _TOPICS[:3]),
        ("homework", "Homework 2", 14, _TOPICS[3:]),
        ("exam", "Midterm exam", 7, _TOPICS),
    ):
        quiz = _create(session, course, preset, title=f"{title} (simulated)")
        quizzes.add_each(session, quiz, [dice.choice(pools[topic]) for topic in topics], points=2)
        quizzes.set_published(session, quiz, True)
        taken = [
            _simulate(session, attempts.start_quiz(session, learner, quiz), ability, dice)
            for learner, ability in abilities.items()
        ]
        _move_to_past(session, quiz, taken, timedelta(days=days_ago), dice)
    question = submission.load_questions(session, taken[-1])[0]
    reviews.request(session, question, "A simulated request: please look at this answer again.")

    for preset, title in (("practice", "Revision quiz"), ("exam", "Final exam")):
        quiz = _create(session, course, preset, title=f"{title} (try it)", closes_at=hour + timedelta(days=7))
        for topic, pool in pools.items():
            quizzes.add_item(session, quiz, pool, title=TOPICS[topic])
        quizzes.set_published(session, quiz, True)


def _add_exceptions(session: Session, course: Course, instructor: User, learners: list[User]) -> None:
    homework, *_, final = quizzes.of_course(session, course)
    for place, learner in enumerate(learners):
        membership.enrol(session, course, learner, section="AB"[place % 2])
    for learner, excused, bonus, why in (
        (learners[0], False, 1, "prize"),
        (learners[-1], True, 0, "illness"),
    ):
        overrides.adjust_mark(
            session,
            instructor,
            homework,
            learner.id,
            excused=excused,
            bonus=bonus,
            comment=f"A simulated {why}.",
        )
    if len(learners) > 1 and (closes_at := final.closes_at):
        own_dates.give(session, instructor, final, "B", own_dates.Times(time_limit_minutes=75))
        make_up = own_dates.Times(closes_at + timedelta(days=3), closes_at + timedelta(days=3, hours=2))
        own_dates.give(session, instructor, final, learners[-1].id, make_up)


def _begin_the_final(session: Session, course: Course, learners: list[User]) -> None:
    """For the Overview and the live page to show. With no browser, they soon go quiet."""
    final = quizzes.of_course(session, course)[-1]
    for learner in learners:
        if not overview.standing(session, learner, final).refusal:
            question = submission.load_questions(session, attempts.start_quiz(session, learner, final))[0]
            part = stored_variants.current(question, solved=False).parts[0]
            answering.save_answers(session, question, {part.name: part.reference})
    announcements.make(session, final, "A simulated announcement: calculators are allowed.")


def _create(session: Session, course: Course, preset: str, **settings: object) -> Quiz:
    category = _CATEGORIES[preset].name if preset in _CATEGORIES else ""
    return quizzes.create(session, course, preset, category=category, **settings)


def _plan_for_exam(session: Session, learner: User, course: Course, dice: random.Random) -> None:
    exam_on = (clock.now() + timedelta(days=7)).date().isoformat()
    wanted = exam_plans.request(exam_on, needs.course_topics(session, learner)[course])
    _simulate(session, exam_plans.start(session, learner, wanted), 0.6, dice)


def _simulate(session: Session, attempt: Attempt, ability: float, dice: random.Random) -> Attempt:
    typed = {
        question: {
            part.name: _answer(part, ability, dice) for part in stored_variants.current(question).parts
        }
        for question in submission.load_questions(session, attempt)
    }
    with writing(session):
        for question, texts in typed.items():
            answering.save_answers(session, question, texts, seconds=dice.randint(90, 540))
    submission.submit(session, attempt)
    return attempt


def _answer(part: Part, ability: float, dice: random.Random) -> str:
    if dice.random() < ability:
        return part.reference
    if part.options:
        return dice.choice(part.options).key
    if dice.random() < 0.06:
        return f"({part.reference}"  # For the review queue.
    return dice.choice(part.mistakes).answer if part.mistakes else ""


def _move_to_past(
    session: Session, quiz: Quiz, taken: list[Attempt], age: timedelta, dice: random.Random
) -> None:
    opens_at = clock.now().replace(hour=9, minute=0, second=0, microsecond=0) - age
    with writing(session):
        for attempt in taken:
            attempt.started_at = opens_at + timedelta(seconds=dice.randint(0, 600))
            attempt.submitted_at = attempt.started_at + timedelta(minutes=dice.randint(30, 59))
        quizzes.configure(session, None, quiz, opens_at=opens_at, closes_at=opens_at + timedelta(minutes=75))
