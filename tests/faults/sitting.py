"""Students who sit an exam over real HTTP, and remember what the server told them."""

import itertools
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode

from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import submission
from quizdsp.store.models.attempts import Answer, Attempt
from quizdsp.store.models.marks import Mark
from tests.fixtures.database import PASSWORD
from tests.fixtures.processes import PATIENCE_SECONDS, eventually

TEMPLATES = ["signals/convolution-dt"] * 2
NO_REPLY = 0


class Reply(NamedTuple):
    status: int
    text: str = ""
    location: str | None = None


class Student:
    """`port` is the server that requests go to, unless one names another."""

    def __init__(self, user, port):
        self.user_id, self.login, self.port = user.id, user.login, port
        self.cookies, self.token = SimpleCookie(), ""
        self.acknowledged, self.unanswered = {}, {}
        self.saves, self.tab = 0, "tab"
        self._sequence = itertools.count(1)

    def ask(self, path, form=None, *, body=None, port=None, **headers):
        headers |= {"X-CSRFToken": self.token, "Cookie": self.cookies.output([], "", ";").strip()}
        if body is not None:
            body, headers["Content-Type"] = json.dumps(body), "application/json"
        elif form is not None:
            body, headers["Content-Type"] = urlencode(form), "application/x-www-form-urlencoded"
        with closing(HTTPConnection("127.0.0.1", port or self.port, timeout=PATIENCE_SECONDS)) as connection:
            try:
                connection.request("GET" if body is None else "POST", path, body, headers)
                response = connection.getresponse()
                text = response.read().decode()
            except (ConnectionError, HTTPException):
                return Reply(NO_REPLY)
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return Reply(response.status, text, response.headers["Location"])

    def log_in(self, password=PASSWORD, **options):
        self.token = json.loads(self.ask("/session", **options).text)["csrf_token"]
        return self.ask("/login", {"login": self.login, "password": password}, **options)

    def start(self, quiz, port=None):
        self.attempt = self.ask(f"/courses/{quiz.course_id}/quiz/{quiz.id}", {}, port=port).location
        page = self.ask(self.attempt, port=port).text
        self.boxes = [(int(number), part) for number, part in re.findall(r'"/answers/(\d+)/(\w+)"', page)]
        assert self.boxes, page
        return self.attempt

    def save(self, box, text, port=None, tab=None):
        """As the page does it. Gives "saved", "stale", "closed", or the status of a failure."""
        body = {
            "text": text,
            "version": 0,
            "tab": tab or self.tab,
            "sequence": next(self._sequence),
            "seconds": 1,
        }
        reply = self.ask("/answers/{}/{}".format(*box), body=body, port=port)
        outcome = json.loads(reply.text)["status"] if reply.status == 200 else reply.status
        if outcome == "saved":
            self.acknowledged[box], self.unanswered[box] = text, set()
            self.saves += 1
        elif outcome == NO_REPLY:
            self.unanswered.setdefault(box, set()).add(text)
        return outcome

    def submit(self, port=None):
        return self.ask(f"{self.attempt}/submit", {}, port=port).status


class Exam:
    def __init__(self, build, size, kind="exam", **settings):
        self.session, self.course = build.session, build.course()
        self.instructor = build.member(self.course, "instructor")
        self.quiz = build.quiz(self.course, TEMPLATES, kind, **{"time_limit_minutes": 30} | settings)
        self.users = [build.member(self.course) for _ in range(size)]

    def begin(self, *ports):
        self.students = [Student(user, port) for user, port in zip(self.users, itertools.cycle(ports))]
        for student in self.students:
            student.log_in()
            student.start(self.quiz)
        return self.students

    @contextmanager
    def typing(self):
        """Everyone saves new texts without pause. Gives the set of outcomes so far."""
        done, outcomes = threading.Event(), set()

        def type_on(student):
            for box in itertools.cycle(student.boxes):
                outcome = student.save(box, f"{{{next(numbers)}}}")
                outcomes.add(outcome)
                if done.wait(0 if outcome == "saved" else 0.05):
                    return

        numbers = itertools.count(1000 * sum(student.saves for student in self.students))
        with ThreadPoolExecutor(len(self.students)) as pool:
            typists = [pool.submit(type_on, student) for student in self.students]
            try:
                yield outcomes
            finally:
                done.set()
        for typist in typists:
            typist.result()

    def await_saves(self, count=5):
        goals = {student: student.saves + count for student in self.students}
        eventually(lambda: all(student.saves >= goal for student, goal in goals.items()))

    def stored(self):
        rows = self.session.execute(select(Answer.question_id, Answer.part, Answer.text))
        return {(question_id, part): text for question_id, part, text in rows}

    def assert_nothing_lost(self):
        """Each box holds its last acknowledged text, or a later one whose reply never came."""
        stored = self.stored()
        for student in self.students:
            assert student.acknowledged
            for box, text in student.acknowledged.items():
                assert stored[box] in {text, *student.unanswered[box]}

    def attempts(self):
        ours = select(Attempt).filter_by(quiz_id=self.quiz.id).order_by(Attempt.user_id)
        return self.session.scalars(ours.execution_options(populate_existing=True)).all()

    def answer_rightly(self, student, questions):
        """Save the key of the first so many questions, and nonsense in the others."""
        attempt = next(each for each in self.attempts() if each.user_id == student.user_id)
        for place, question in enumerate(submission.load_questions(self.session, attempt)):
            for part in stored_variants.current(question).parts:
                text = part.reference if place < questions else "987654"
                assert student.save((question.id, part.name), text) == "saved"

    def marks(self):
        """Once every attempt is graded."""
        eventually(lambda: all(attempt.graded_at for attempt in self.attempts()))
        marks = select(Mark.score).filter_by(quiz_id=self.quiz.id).order_by(Mark.user_id)
        return self.session.scalars(marks).all()


def together(*calls):
    line = threading.Barrier(len(calls))
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: (line.wait(), call())[1], calls))
