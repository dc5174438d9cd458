"""How the staff's pages bear 2,000 students and 30 quizzes, beside a class of 100 in the same run.

Each student has a graded attempt and a mark for each quiz, written straight into a new SQLite database.
Requests go through the whole app, without a socket. The figures are medians.
"""

import random
import statistics
import tempfile
from contextlib import closing
from pathlib import Path
from time import perf_counter

from sqlalchemy import event, insert

from quizdsp.authoring import catalog
from quizdsp.courses.people import accounts, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.instance import open_instance, sqlite_url
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marks import Mark, MarkChange
from quizdsp.web.app import create_app

SMALL, LARGE, QUIZZES, REPEATS = 100, 2_000, 30, 9
PAGES = {
    "gradebook": "gradebook/",
    "gradebook, last page": "gradebook/?page=99",
    "gradebook, search": "gradebook/?search=0042",
    "quiz list": "manage/quizzes/",
    "one quiz's results": "manage/quizzes/1/results",
    "audit trail": "gradebook/audit",
}


def fill(session, students):
    instructor = accounts.create(session, login="instructor", name="Instructor", can_teach=True)
    course = membership.create_course(session, instructor, title="Benchmark", time_zone="UTC")
    people = [{"name": f"Student {number:04}", "login": f"s{number}"} for number in range(students)]
    dice, ended = random.Random(0), {"kind": "quiz", "submitted_at": clock.now(), "graded_at": clock.now()}
    with writing(session):
        ids = session.scalars(insert(User).returning(User.id), people).all()
        session.execute(
            insert(Membership).values(course_id=course.id, role="student"),
            [{"user_id": each} for each in ids],
        )
        for number in range(QUIZZES):
            quiz = quizzes.create(session, course, "homework", title=f"Quiz {number + 1}")
            quizzes.add_item(session, quiz, catalog.builtin_ids()[:1], points=10)
            quiz.published = True
            keys = [{"quiz_id": quiz.id, "user_id": each} for each in ids]
            marks = [key | {"score": dice.random()} for key in keys]
            session.execute(insert(Mark), marks)
            session.execute(insert(Attempt), [mark | ended for mark in marks])
            session.execute(insert(MarkChange).values(course_id=course.id, cause="submission"), keys)
    return instructor, course


def measure(students):
    """By name, the milliseconds and the number of queries."""
    with tempfile.TemporaryDirectory() as name:
        instance = open_instance(Path(name), database_url=sqlite_url(Path(name)))
        with closing(instance.database) as database, database.session() as session:
            instructor, course = fill(session, students)
            client = create_app(instance).test_client()
            with client.session_transaction() as cookie:
                cookie["_user_id"] = accounts.session_token(instructor)
            queries = []
            event.listen(database.engine, "before_cursor_execute", lambda *_: queries.append(1))

            def timed(action, *arguments):
                times = []
                for _ in range(REPEATS):
                    queries.clear()
                    started = perf_counter()
                    action(*arguments)
                    times.append((perf_counter() - started) * 1000)
                return statistics.median(times), len(queries)

            def visit(path):
                assert client.get(f"/courses/{course.id}/{path}").status_code == 200

            pages = {label: timed(visit, path) for label, path in PAGES.items()}
            return pages | {"every mark, for export": timed(gradebook.table, session, course)}


if __name__ == "__main__":
    small, large = measure(SMALL), measure(LARGE)
    print(f"{'':24}{SMALL:>6} students{LARGE:>6} students   ratio   queries")
    for label, (few, few_queries) in small.items():
        many, many_queries = large[label]
        print(f"{label:24}{few:12.1f} ms{many:12.1f} ms{many / few:8.1f}{few_queries:6}, {many_queries}")
