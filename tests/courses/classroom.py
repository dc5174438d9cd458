"""A course whose questions a test can work out for itself, and shorthand for sitting its quizzes."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from sqlalchemy import select

from quizdsp.authoring import catalog
from quizdsp.authoring.format.template import parse_template
from quizdsp.courses import stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.sitting import answering, attempts, submission, tries
from quizdsp.store.models.marks import Mark

DOUBLE = """
title = "Doubling"
prompt = 'Double $@{a}$.'
solution = 'Add it to itself: $@{x}$. @{ stem([a, x]) }'

[draw]
a = "integer(100003, 499999)"

[[part]]
name = "x"
ask = 'Twice the number'
kind = "number"
answer = "2 * a"
hint = 'Think of a pair.'
mistakes = [{ name = "halved", answer = "a / 2", feedback = 'That is half of it.' }]
"""
WRONG_KEY = DOUBLE.replace("2 * a", "3 * a")
TWO_PARTS = (
    DOUBLE
    + """
[[part]]
name = "y"
ask = 'The number itself'
kind = "integer"
answer = "a"
"""
)


class Classroom:
    """`sources` holds templates that the bank is made to offer; changing one is like editing it."""

    def __init__(self, session, build, monkeypatch):
        self.session, self.build = session, build
        self.sources = {"t/a": DOUBLE, "t/b": DOUBLE, "t/c": DOUBLE, "t/two": TWO_PARTS, "t/wrong": WRONG_KEY}
        builtin = catalog.load_builtin
        monkeypatch.setattr(
            catalog,
            "load_builtin",
            lambda name: parse_template(name, self.sources[name]) if name in self.sources else builtin(name),
        )
        self.course = build.course()
        self.instructor = build.member(self.course, "instructor")
        self.student = build.member(self.course)

    def quiz(self, kind="exam", templates=("t/a", "t/b"), **settings):
        return self.build.quiz(self.course, templates, kind, **{"shuffle": False} | settings)

    def start(self, quiz, student=None):
        return attempts.start_quiz(self.session, student or self.student, quiz)

    def questions(self, attempt):
        return submission.load_questions(self.session, attempt)

    def type(self, question, times=2, **texts):
        """Save `times` the drawn number as the answer, or else the texts given."""
        drawn = stored_variants.current(question).values["a"]
        return answering.save_answers(self.session, question, texts or {"x": str(times * drawn)})

    def check(self, question, times=2, **texts):
        self.type(question, times, **texts)
        return tries.check(self.session, question)

    def sit(self, quiz, *multiples, student=None):
        """A whole attempt, answering each question with that multiple of its number; 2 is right."""
        attempt = self.start(quiz, student)
        for question, times in zip(self.questions(attempt), multiples, strict=False):
            self.type(question, times)
        submission.submit(self.session, attempt)
        return attempt

    def mark(self, quiz, student=None):
        return self.session.scalar(
            select(Mark.score).filter_by(quiz_id=quiz.id, user_id=(student or self.student).id)
        )

    def run_jobs(self):
        jobs.run_pending(self.session.info["database"])
        self.session.expire_all()


def race(database, *runners):
    """Start the functions at the same moment, each with a session of its own, and give their results."""
    line = Barrier(len(runners))

    def run(runner):
        with database.session() as session:
            line.wait()
            return runner(session)

    with ThreadPoolExecutor(len(runners)) as pool:
        return list(pool.map(run, runners))
