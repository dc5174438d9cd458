"""A class's stored history: a few attempts really sat and graded, then copied to every student and quiz."""

import random
import sqlite3
from contextlib import closing

from benchmarks.load.student import intended_text
from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import answering, attempts, submission
from quizdsp.store.models.base import Base

_MODELS = 20
_NEW_QUESTION = "copies.id * 100 + questions.number"
_VIA_QUESTIONS = "JOIN questions ON questions.id = question_id JOIN copies ON model = attempt_id"
# For each table: how its rows are found from `copies`, and the columns that change.
_COPIES = {
    "attempts": (
        "JOIN copies ON model = attempts.id",
        {"id": "copies.id", "user_id": "who", "quiz_id": "quiz"},
    ),
    "questions": (
        "JOIN copies ON model = attempt_id",
        {"id": _NEW_QUESTION, "attempt_id": "copies.id", "item_id": "item_id + item_shift"},
    ),
    **{name: (_VIA_QUESTIONS, {"question_id": _NEW_QUESTION}) for name in ("variants", "answers", "tries")},
    "marks": (
        "JOIN attempts USING (quiz_id, user_id) JOIN copies ON model = attempts.id",
        {"user_id": "who", "quiz_id": "quiz"},
    ),
}


def add_past_exams(site, count):
    """That many exams, each of which every student has handed in."""
    exams = [site.quiz() for _ in range(count)]
    models = [_sit(site.session, each, exams[0]).id for each in site.students[:_MODELS]]
    dice = random.Random(0)
    wanted = [
        (dice.choice(models), student.id, exam.id, exam.items[0].id - exams[0].items[0].id)
        for exam in exams
        for student in site.students[_MODELS * (exam is exams[0]) :]
    ]
    with closing(sqlite3.connect(site.instance.database.url.database)) as connection:
        with connection:
            _copy(connection, wanted, first_id=1000 + max(models))
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return exams


def _sit(session, student, exam):
    attempt, dice = attempts.start_quiz(session, student, exam), random.Random(student.id)
    for question in submission.load_questions(session, attempt):
        parts = stored_variants.current(question).to_json()["parts"]
        answering.save_answers(session, question, {part["name"]: intended_text(part, dice) for part in parts})
    submission.submit(session, attempt)
    return attempt


def _copy(connection, wanted, first_id):
    connection.execute("CREATE TEMP TABLE copies (id INTEGER PRIMARY KEY, model, who, quiz, item_shift)")
    rows = [(number, *row) for number, row in enumerate(wanted, first_id)]
    connection.executemany("INSERT INTO copies VALUES (?, ?, ?, ?, ?)", rows)
    for table, (joins, changed) in _COPIES.items():
        names = Base.metadata.tables[table].columns.keys()
        values = ", ".join(changed.get(name, f'{table}."{name}"') for name in names)
        quoted = ", ".join(f'"{name}"' for name in names)
        connection.execute(
            f"INSERT INTO {table} ({quoted}) SELECT {values} FROM {table} {joins} ORDER BY copies.id"
        )
