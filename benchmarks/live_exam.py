"""What the live page and an announcement cost while 100, 1,000 and 2,000 students write.

Each has an open attempt with ten questions of two saved answers, written straight into a new SQLite database.
Requests go through the whole app, without a socket. The figures are median processor times.
"""

import statistics
from datetime import timedelta
from time import process_time

from sqlalchemy import event, insert, update

from benchmarks.load.campus import campus
from quizdsp.courses.planning import announcements
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.web.app import create_app

SIZES, REPEATS = (100, 1_000, 2_000), 15
BASELINE = "Clock poll"


def seat(site, quiz):
    """The attempts' ids, in the students' order."""
    session, now = site.session, clock.now()
    times = {"started_at": now, "ends_at": now + timedelta(hours=1)}
    with writing(session):
        sitting = [
            {"user_id": each.id, "quiz_id": quiz.id, "kind": "quiz", **times} for each in site.students
        ]
        ids = sorted(session.scalars(insert(Attempt).returning(Attempt.id), sitting))
        asked = [
            {"attempt_id": attempt_id, "number": item.position, "template_id": item.template_ids[0]}
            for attempt_id in ids
            for item in quiz.items
        ]
        questions = session.scalars(insert(Question).returning(Question.id), asked).all()
        saved = [{"question_id": each, "part": part} for each in questions for part in "xy"]
        session.execute(insert(Answer).values(format={}, saved_at=now), saved)
    return ids


def measure(students):
    """By name, the milliseconds and the number of queries."""
    with campus(students) as site:
        quiz, app, queries = site.quiz(), create_app(site.instance), []
        attempt_id = seat(site, quiz)[0]
        announcements.make(site.session, quiz, "Take $N = 8$.", template_id=quiz.items[0].template_ids[0])
        event.listen(site.instance.database.engine, "before_cursor_execute", lambda *_: queries.append(1))

        def forget_hearing():
            with writing(site.session):
                long_ago = clock.now() - timedelta(minutes=1)
                site.session.execute(update(Attempt).filter_by(id=attempt_id).values(heard_at=long_ago))

        def timed(person, path, before=lambda: None):
            client, times = app.test_client(), []
            client.set_cookie(*site.logged_in(person).popitem())
            for _ in range(REPEATS):
                before()
                queries.clear()
                started = process_time()
                assert client.get(path, headers={"Accept": "application/json"}).status_code == 200
                times.append((process_time() - started) * 1000)
            return statistics.median(times), len(queries)

        student, paper = site.students[0], f"/attempts/{attempt_id}"
        live = f"/courses/{site.course.id}/manage/quizzes/{quiz.id}/live/"
        return {
            BASELINE: timed(student, f"{paper}/clock"),
            "Clock poll that is noted": timed(student, f"{paper}/clock", forget_hearing),
            "Fetching announcements": timed(student, f"{paper}/announcements"),
            "Refreshing the live page": timed(site.instructor, live),
        }


if __name__ == "__main__":
    for size in SIZES:
        found = measure(size)
        for label, (cost, count) in found.items():
            polls = cost / found[BASELINE][0]
            print(f"{size:6} students  {label:26}{cost:8.2f} ms{polls:7.1f} polls{count:4} queries")
