import json

import pytest
from sqlalchemy import func, select

from quizdsp.courses import merging, personal_data
from quizdsp.courses.entry import campus
from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.people import accounts, membership
from quizdsp.courses.planning import extra_time
from quizdsp.courses.results import overrides
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.base import Base
from quizdsp.store.models.entry import MergedAccount
from quizdsp.store.models.marks import MarkChange
from quizdsp.store.models.quizzes import Extension
from tests.fixtures.database import PASSWORD
from tests.releases.populating import Populated


def counts(session):
    tables = Base.metadata.tables
    return {name: session.scalar(select(func.count()).select_from(table)) for name, table in tables.items()}


@pytest.mark.parametrize("kept_has_work", [False, True])
def test_every_row_of_every_table_moves_or_is_set_aside(build, session, clock, kept_has_work):
    site = Populated(build)
    kept = site.students[2] if kept_has_work else build.user()
    before, secret = counts(session), site.student.password_hash
    merging.merge(session, site.admin, kept, site.student)
    record = session.scalars(select(MergedAccount).order_by(MergedAccount.id.desc())).first().set_aside
    lost = {
        name for name, count in counts(session).items() if count + len(record.get(name, ())) < before[name]
    }
    assert lost == {"account_links", "api_tokens", "outgoing_mail"}
    assert secret not in json.dumps(record)
    copy = json.loads(personal_data.export(session, kept))
    assert [mark["score"] for mark in copy["marks"]] == [1 if kept_has_work else 0.75]


@pytest.mark.parametrize(("counting", "expected"), [("first", 0), ("last", 1), ("mean", 0.5)])
def test_attempts_count_in_the_order_that_they_were_begun(room, session, build, clock, counting, expected):
    quiz, twin = room.quiz("homework", counting=counting, max_attempts=None), build.member(room.course)
    for student, multiples in ((twin, (3, 3)), (room.student, (2, 3)), (twin, (2, 2))):
        room.sit(quiz, *multiples, student=student)
        clock.advance(minutes=1)
    merging.merge(session, room.instructor, room.student, twin)
    assert session.scalars(select(Attempt.score).order_by(Attempt.number)).all() == [0, 0.5, 1]
    assert room.mark(quiz) == expected
    assert bool(session.scalar(select(MarkChange.id).filter_by(cause="merge"))) == (expected != 0.5)


def test_a_roster_s_place_takes_the_password_and_a_mark_of_zero_set_by_hand_stands(room, session):
    quiz, used = room.quiz("homework"), room.student
    place = membership.invite(session, room.course, login="ada@example.org", name="Ada", student_number="7")
    room.sit(quiz, 2, 2, student=place.user)
    overrides.override_mark(session, room.instructor, quiz, used.id, 0, "Copied")
    extra_time.extend(session, None, quiz, used.id, minutes=10)
    extra_time.extend(session, None, quiz, place.user_id, minutes=0, attempts=1)
    merging.merge(session, room.instructor, place.user, used)
    assert accounts.log_in(session, "ada@example.org", PASSWORD, "192.0.2.1") == place.user
    assert (room.mark(quiz, place.user), place.student_number) == (0, "7")
    assert session.execute(select(Extension.minutes, Extension.attempts)).all() == [(10, 1)]


def two_overrides(room, pair):
    quiz = room.quiz()
    for points, user in enumerate(pair):
        overrides.override_mark(room.session, room.instructor, quiz, user.id, points, "Why")


def two_open_attempts(room, pair):
    quiz = room.quiz("homework")
    for user in pair:
        room.start(quiz, user)


def an_exam_under_way(room, pair):
    room.start(room.quiz("exam"), pair[1])


def two_campus_identities(room, pair):
    for user in pair:
        campus.connect(room.session, campus.Person("issuer", str(user.id), "", user.login), user)


def a_colleague_s_course(room, pair):
    membership.enrol(room.session, room.build.course(), pair[1])


def powers_elsewhere(room, pair):
    membership.enrol(room.session, room.build.course(), pair[0], "assistant")


@pytest.mark.parametrize(
    "obstacle",
    [
        two_overrides,
        two_open_attempts,
        an_exam_under_way,
        two_campus_identities,
        a_colleague_s_course,
        powers_elsewhere,
    ],
)
def test_a_refused_merge_changes_nothing(room, session, build, obstacle):
    pair = room.student, build.member(room.course)
    obstacle(room, pair)
    before = counts(session)
    with pytest.raises((RefusedError, ForbiddenError)):
        merging.merge(session, room.instructor, *pair)
    assert counts(session) == before
