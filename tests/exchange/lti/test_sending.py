"""The outbox, against an LMS on loopback."""

import threading
from datetime import timedelta

import pytest
from flask import request

from quizdsp.courses.marks import passback
from quizdsp.courses.planning import own_dates, quizzes
from quizdsp.courses.results import overrides, regrading
from quizdsp.exchange.lti import extra, outbox, people, platforms, sending, tool_keys, transport
from tests.courses.classroom import race

CANVAS = "https://canvas.instructure.com/lti/submission"


@pytest.fixture
def quiz(room, lms, lms_course):
    """Two points, released on handing in."""
    quiz = room.quiz(show_marks="after_submit")
    passback.add_column(room.session, quiz, lms.column_url(1))
    return quiz


def set_mark(room, quiz, points, student=None):
    overrides.override_mark(room.session, room.instructor, quiz, (student or room.student).id, points, "Why")


def unsent(room, lms_course):
    room.session.expire_all()
    return outbox.unsent(room.session, lms_course, 1).items


def classmates(room, platform, count):
    students = [room.build.member(room.course) for _ in range(count)]
    for student in students:
        people.connect(room.session, platform, f"c{student.id}", student)
    return students


def test_a_mark_and_each_later_change_reach_the_lms(room, lms, lms_course, quiz):
    def sent():
        sending.send_scores(room.session)
        return lms.score("s1")

    attempt = room.sit(quiz, 2, 3)
    assert [mark.reason for mark in unsent(room, lms_course)] == ["Being sent."]
    assert sent() == 1
    regrading.start(room.session, room.instructor, quiz, regrading.Plan(None, ["t/b"]), dry_run=False)
    room.run_jobs()
    assert (sent(), lms.accepted[-1]["scoreMaximum"]) == (1, 1)
    overrides.override_question(room.session, room.instructor, room.questions(attempt)[0], 0.25, "Why")
    assert sent() == 0.25
    set_mark(room, quiz, 0)
    assert sent() == sent() == 0
    # One attempt, however often it is marked. The clock stood still, so the stamps were moved apart.
    assert [score[CANVAS]["new_submission"] for score in lms.accepted] == [True, False, False, False]
    assert (lms.requests.count("/token"), unsent(room, lms_course)) == (1, [])


@pytest.mark.usefixtures("sqlite_only")
def test_a_mark_that_is_taken_away_is_cleared(room, lms, quiz):
    for points in (2, None):
        set_mark(room, quiz, points)
        sending.send_scores(room.session)
    assert [score.get("scoreGiven") for score in lms.accepted] == [2, None]


@pytest.mark.parametrize("release", ["after_close", "manual"])
def test_nothing_is_sent_before_marks_are_released(room, lms, lms_course, clock, release):
    closes_at = clock.now.replace(year=clock.now.year + 4)
    quiz = room.quiz(show_marks=release, show_solutions=release, closes_at=closes_at)
    room.sit(quiz, 2, 2)
    passback.add_column(room.session, quiz, lms.column_url(1))
    outbox.retry(room.session, lms_course, everything=True)
    sending.send_scores(room.session)
    assert lms.requests == []
    assert [mark.reason for mark in unsent(room, lms_course)] == ["Marks are not released yet."]
    if release == "manual":
        quizzes.set_released(room.session, quiz, marks=True, solutions=False)
    else:
        clock.advance(days=5 * 365)
    sending.send_scores(room.session)
    assert lms.score("s1") == 2


def test_a_make_up_s_mark_is_sent_after_its_own_close(room, lms, lms_course, clock):
    quiz = room.quiz(closes_at=clock.now - timedelta(days=1))
    own_dates.give(
        room.session, None, quiz, room.student.id, own_dates.Times(None, clock.now + timedelta(minutes=1))
    )
    room.sit(quiz, 2, 2)
    passback.add_column(room.session, quiz, lms.column_url(1))
    sending.send_scores(room.session)
    assert [mark.reason for mark in unsent(room, lms_course)] == [
        "It waits for the student’s own closing time."
    ]
    clock.advance(seconds=65)
    sending.send_scores(room.session)
    assert lms.score("s1") == 2


@pytest.mark.usefixtures("sqlite_only")
def test_a_release_taken_back_in_mid_round_stops_the_rest(room, lms, platform, quiz, database):
    def unpublish():
        with database.session() as session:
            quizzes.set_published(session, session.get(type(quiz), quiz.id), False)

    for student in classmates(room, platform, 3):
        set_mark(room, quiz, 1, student)
    lms.interfere = unpublish
    sending.send_scores(room.session)
    assert len(lms.accepted) == 1


def test_failures_are_shown_and_retried_ever_more_slowly(room, lms, lms_course, quiz, clock, monkeypatch):
    monkeypatch.setattr(sending, "MAX_FAILURES", 4)
    set_mark(room, quiz, 2)
    headers, waits = {"Retry-After": "45", "Content-Type": "text/plain"}, []
    lms.interfere = lambda: (b"Down\0 for repair\xff", 503, headers)
    for _ in range(4):
        sending.send_scores(room.session)
        sending.send_scores(room.session)
        (mark,) = unsent(room, lms_course)
        waits.append(mark.next_try and (mark.next_try - clock.now).total_seconds())
        clock.now = mark.next_try or clock.now
    assert (waits, mark.failures) == ([45, 60, 120, None], 4)
    assert "answered 503" in mark.reason
    lms.interfere = None
    outbox.retry(room.session, lms_course)
    sending.send_scores(room.session)
    assert (lms.score("s1"), unsent(room, lms_course)) == (2, [])


def test_a_message_that_timed_out_cannot_overwrite_a_later_one(room, lms, lms_course, quiz, monkeypatch):
    set_mark(room, quiz, 0)
    sending.send_scores(room.session)
    held, arrived, go_on = [], threading.Event(), threading.Event()

    def stall():
        held.append(request.json)
        arrived.set()
        go_on.wait()
        return {}

    set_mark(room, quiz, 1)
    lms.interfere = stall
    with monkeypatch.context() as patch:
        patch.setattr(transport, "TIMEOUT_SECONDS", 0.5)
        sending.send_scores(room.session)
    go_on.set()
    assert arrived.wait(30)
    assert "did not answer within 0.5 seconds" in unsent(room, lms_course)[0].reason
    lms.interfere = None
    set_mark(room, quiz, 2)
    sending.send_scores(room.session)
    assert (lms.record(1, held[0])[1], lms.score("s1")) == (409, 2)


def test_a_change_during_sending_is_sent_too(room, lms, quiz, database):
    def regrade():
        lms.interfere = None
        with database.session() as session:
            overrides.override_mark(session, room.instructor, quiz, room.student.id, 2, "Why")
            sending.send_scores(session)  # As another server, which must leave the leased row alone.

    set_mark(room, quiz, 1)
    lms.interfere = regrade
    sending.send_scores(room.session)
    assert lms.score("s1") == 1
    sending.send_scores(room.session)
    assert [score["scoreGiven"] for score in lms.accepted] == [1, 2]


def test_several_servers_send_each_mark_once(room, lms, lms_course, platform, quiz, database):
    students = classmates(room, platform, 12)
    for student in students:
        set_mark(room, quiz, 1, student)
    race(database, *[sending.send_scores] * 4)
    assert sorted(score["userId"] for score in lms.accepted) == sorted(f"c{each.id}" for each in students)
    assert unsent(room, lms_course) == []


def test_servers_that_race_with_changes_end_on_the_last_mark(room, lms, lms_course, platform, quiz, database):
    students = classmates(room, platform, 3)

    def mark(session):
        for points in (0.5, 1, 1.5, 2):
            for student in students:
                overrides.override_mark(session, room.instructor, quiz, student.id, points, "Why")

    def send(session):
        for _ in range(6):
            sending.send_scores(session)

    race(database, mark, send, send)
    sending.send_scores(room.session)
    assert [lms.score(f"c{student.id}") for student in students] == [2, 2, 2]
    assert unsent(room, lms_course) == []


def test_the_mark_of_a_server_that_died_is_sent_by_another(room, lms, quiz, clock, monkeypatch):
    def die(*_):
        raise SystemExit

    set_mark(room, quiz, 2)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(transport, "call", die)
        sending.send_scores(room.session)
    sending.send_scores(room.session)
    assert lms.accepted == []
    clock.now += sending.LEASE
    sending.send_scores(room.session)
    assert lms.score("s1") == 2


def test_a_failing_column_does_not_hold_up_the_others(room, lms, platform, quiz):
    other = room.quiz(show_marks="after_submit")
    passback.add_column(room.session, other, lms.column_url(2))
    for student in classmates(room, platform, 5):
        set_mark(room, quiz, 1, student)
    set_mark(room, other, 2)
    lms.interfere = lambda: ("", 500) if request.path.startswith("/columns/1/") else None
    sending.send_scores(room.session)
    sending.send_scores(room.session)
    assert lms.score("s1", column=2) == 2


@pytest.mark.usefixtures("sqlite_only")
def test_a_mark_gets_past_the_lms_limit_on_attempts(room, lms, quiz):
    lms.interfere = lambda: ("No attempts are left", 422) if request.json[CANVAS]["new_submission"] else None
    room.sit(quiz, 2, 2)
    sending.send_scores(room.session)
    assert lms.score("s1") == 2


@pytest.mark.usefixtures("sqlite_only")
def test_a_withdrawn_token_is_replaced(room, lms, quiz):
    set_mark(room, quiz, 1)
    sending.send_scores(room.session)
    replies = iter([("", 401), None])
    lms.interfere = lambda: next(replies)
    set_mark(room, quiz, 2)
    sending.send_scores(room.session)
    assert (lms.score("s1"), lms.requests.count("/token")) == (2, 2)


@pytest.mark.usefixtures("sqlite_only")
def test_a_mark_waits_for_its_student_the_lms_and_the_extra(
    room, lms, lms_course, platform, quiz, monkeypatch
):
    def reasons():
        sending.send_scores(room.session)
        return " ".join(mark.reason for mark in unsent(room, lms_course))

    newcomer = room.build.member(room.course)
    set_mark(room, quiz, 2, newcomer)
    assert "not yet come here" in reasons()
    people.connect(room.session, platform, "s2", newcomer)
    platforms.save(room.session, platform, {k: v for k, v in lms.form.items() if k != "enabled"})
    assert "switched the LMS off" in reasons()
    platforms.save(room.session, platform, lms.form)
    with monkeypatch.context() as patch:
        patch.setattr(extra, "is_installed", lambda: False)
        assert "lacks the lti extra" in reasons()
    assert (reasons(), lms.score("s2")) == ("", 2)


@pytest.mark.usefixtures("sqlite_only")
def test_no_token_goes_to_an_address_that_is_not_registered(room, lms, lms_course):
    quiz = room.quiz(show_marks="after_submit")
    passback.add_column(room.session, quiz, lms.column_url(1).replace("localhost", "127.0.0.1"))
    set_mark(room, quiz, 2)
    sending.send_scores(room.session)
    assert lms.requests == []
    assert "not among the addresses" in unsent(room, lms_course)[0].reason


def test_a_column_that_changes_quiz_loses_the_old_marks(room, lms, quiz):
    set_mark(room, quiz, 2)
    sending.send_scores(room.session)
    passback.add_column(room.session, room.quiz(show_marks="after_submit"), lms.column_url(1))
    sending.send_scores(room.session)
    assert [score.get("scoreGiven") for score in lms.accepted] == [2, None]


@pytest.mark.usefixtures("sqlite_only")
def test_a_new_key_is_published_before_it_signs(session, lms, clock):
    def state():
        keys = tool_keys.published(session)
        return len(keys), tool_keys.signing(keys).kid == old.kid

    clock.advance(minutes=2)
    (old,) = tool_keys.published(session)
    tool_keys.rotate(session)
    assert state() == (2, True)
    clock.advance(hours=1)
    assert state() == (2, False)
    clock.advance(days=1)
    assert state() == (1, False)
