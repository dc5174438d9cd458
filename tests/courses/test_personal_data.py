import json

import pytest
from sqlalchemy import func, select

from quizdsp.courses import personal_data, stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, membership
from quizdsp.courses.results import gradebook, regrading
from quizdsp.courses.results.student_regrade import Remarking
from quizdsp.courses.sitting import submission
from quizdsp.store.models.accounts import Throttle, User
from quizdsp.store.models.base import Base
from tests.releases.populating import Populated
from tests.store.contents import contents_of


def test_every_table_that_refers_to_a_person_is_covered():
    keys = [key for table in Base.metadata.tables.values() for key in table.foreign_keys]
    own = {"users"}
    for _ in Base.metadata.tables:
        own |= {
            key.parent.table.name
            for key in keys
            if key.column.table.name in own and key.ondelete == "CASCADE"
        }
    assert own == personal_data.OWN.keys()

    to_people = {
        (key.parent.table.name, key.parent.name, key.ondelete)
        for key in keys
        if key.column.table.name == "users"
    }
    signed = {(table, column, "SET NULL") for table, (column, _) in personal_data.SIGNED.items()}
    assert to_people - {(table, "user_id", "CASCADE") for table in own} == signed
    loose = [
        c for t in Base.metadata.tables.values() for c in t.c if c.name == "user_id" and not c.foreign_keys
    ]
    assert not loose


def test_no_key_to_an_account_is_exported():
    for name, withheld in personal_data.OWN.items():
        columns = Base.metadata.tables[name].c.keys()
        assert set(withheld) <= set(columns)
        assert {each for each in columns if each.endswith(("hash", "key", "secret", "token"))} <= set(
            withheld
        )


def test_a_student_gets_exactly_the_rows_that_deleting_them_removes(build, session, database, clock):
    site = Populated(build)
    student, name, login = site.student, site.student.name, site.student.login
    text = personal_data.export(session, student).decode()
    copy = json.loads(text)

    assert copy["users"][0]["email"] == login
    assert [quiz["title"] for quiz in copy["quizzes"]] == ["Midterm", "Final"]
    assert [mark["score"] for mark in copy["marks"]] == [0.75]
    assert any(answer["text"].startswith("(2π·") for answer in copy["answers"])
    assert copy["questions"][0]["prompt"].startswith("Double $")
    for secret in (student.password_hash, student.session_key, "Add it to itself", site.students[1].name):
        assert secret not in text

    before = contents_of(database.url)
    personal_data.erase(session, student)
    after = contents_of(database.url)
    gone = {table: len(set(before[table]) - set(after[table])) for table in before}
    assert {table: count for table, count in gone.items() if count} == {
        table: len(copy[table]) for table in personal_data.OWN
    }
    assert name not in str(after) and login not in str(after)
    assert len(gradebook.table(session, site.course).rows) == 2


def test_what_a_deleted_instructor_did_stays_unsigned(build, session, database, clock):
    site = Populated(build)
    text = personal_data.export(session, site.instructor).decode()
    assert all(json.loads(text)["done_as_staff"].values())
    assert "Half for the method." not in text

    before = contents_of(database.url)
    with pytest.raises(RefusedError, match="only instructor of “Signals"):
        personal_data.erase(session, site.instructor)
    membership.enrol(session, site.course, site.admin, "instructor")
    personal_data.erase(session, site.instructor)
    after = contents_of(database.url)
    assert [table for table in before if len(before[table]) != len(after[table])] == ["users"]
    assert after["marks"] == before["marks"]


def test_a_copy_made_during_an_exam_gives_away_no_key(room, sqlite_only):
    question = room.questions(room.start(room.quiz()))[0]
    variant, text = (
        stored_variants.current(question),
        personal_data.export(room.session, room.student).decode(),
    )
    assert json.loads(text)["questions"][0]["prompt"] == variant.prompt
    assert f'"{variant.parts[0].reference}"' not in text and variant.solution not in text


def test_nobody_is_deleted_in_mid_exam_nor_is_the_last_administrator(room, session, build):
    with pytest.raises(RefusedError, match="needs an administrator"):
        personal_data.erase(session, build.user(is_admin=True))
    attempt = room.start(room.quiz(time_limit_minutes=30, title="Final"))
    with pytest.raises(RefusedError, match="is sitting “Final”"):
        personal_data.erase(session, room.student)
    submission.submit(session, attempt)
    with pytest.raises(RefusedError, match="password is wrong"):
        accounts.log_in(session, room.student.login, "mistyped", "192.0.2.1")
    personal_data.erase(session, room.student)
    assert session.scalar(select(func.count(User.id))) == 2
    assert session.scalars(select(Throttle.key)).all() == ["login-address:192.0.2.1"]


def test_a_regrade_outlasts_the_deletion_of_the_student_in_hand(room, session, build, monkeypatch):
    quiz, other = room.quiz(), build.member(room.course)
    for student in (room.student, other):
        room.sit(quiz, 2, 3, student=student)
    doomed = [room.student]

    def delete_meanwhile(*arguments):
        remarking = Remarking(*arguments)
        if doomed:
            personal_data.erase(session, doomed.pop())
        return remarking

    monkeypatch.setattr(regrading, "Remarking", delete_meanwhile)
    job = regrading.start(
        session, room.instructor, quiz, regrading.Plan(None, dropped=["t/b"]), dry_run=False
    )
    jobs.run_pending(session.info["database"])
    session.refresh(job)
    assert (job.status, room.mark(quiz, other)) == ("done", 1)
