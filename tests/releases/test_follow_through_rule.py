"""A quiz that students began under 0.1.0 keeps that release's follow-through."""

from contextlib import closing
from pathlib import Path

from quizdsp.store import backups, schema


def test_only_a_quiz_with_students_attempts_keeps_the_old_rule(tmp_path):
    old = backups.unpack(Path(__file__).with_name("0.1.0.zip"), tmp_path).file
    with closing(backups.sqlite_file(old)) as database:
        with database.engine.begin() as connection:
            connection.exec_driver_sql("UPDATE attempts SET kind = 'preview' WHERE title = 'Final'")
        schema.upgrade(database)
        with database.engine.connect() as connection:
            rules = connection.exec_driver_sql("SELECT title, follow_through FROM quizzes").all()
    assert dict(rules) == {"Midterm": "always", "Final": "explained"}
