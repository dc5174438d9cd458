"""Requests stay flat as history grows only if none of their statements reads a whole table."""

import re
from datetime import timedelta

from sqlalchemy import event

from quizdsp.courses.people import access, accounts
from quizdsp.courses.planning import extra_time
from quizdsp.courses.results import gradebook, regrading
from quizdsp.courses.sitting import attempts, overview, submission, viewing
from tests.fixtures.database import PASSWORD

# Partial indexes, which hold only unfinished attempts.
HARMLESS = re.compile(r"CONSTANT ROW|VIRTUAL TABLE|INDEX ix_attempts_(running_out|ungraded|open)")


def test_no_statement_of_an_exam_day_scans_a_table(sqlite_only, room, database, session, clock):
    statements = {}

    @event.listens_for(database.engine, "before_cursor_execute")
    def record(connection, cursor, statement, parameters, *_):
        if statement.startswith(("SELECT", "UPDATE", "DELETE")):
            statements[statement] = parameters[0] if isinstance(parameters, list) else parameters

    student = accounts.log_in(session, room.student.login, PASSWORD, "address")
    practice = attempts.start_practice(session, student, ["t/a"])
    room.check(access.own_question(session, student, room.questions(practice)[0].id))
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    attempt, began = room.start(quiz), clock.now
    room.type(room.questions(attempt)[0], x="2 +")
    clock.advance(hours=2)
    submission.close_expired(session)
    extra_time.give_back(session, room.instructor, quiz, 5, since=began)
    submission.submit(session, attempt)
    regrading.start(session, room.instructor, quiz, regrading.Plan(0.1), dry_run=False)
    room.run_jobs()
    overview.student_quizzes(session, student, room.course)
    viewing.view_attempt(session, access.own_attempt(session, student, attempt.id), staff=True)
    gradebook.table(session, room.course)
    gradebook.progress(session, room.course)
    list(gradebook.question_marks(session, quiz))

    assert len(statements) > 50
    for statement, parameters in list(statements.items()):
        plan = session.connection().exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", parameters)
        assert [step for *_, step in plan if step.startswith("SCAN") and not HARMLESS.search(step)] == [], (
            statement
        )
