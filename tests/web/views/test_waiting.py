"""Starts that wait their turn, through the pages and the API."""

from datetime import timedelta

import pytest
from sqlalchemy import select

from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import submission, waiting
from quizdsp.courses.timing import release
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.waiting import WaitingStart
from quizdsp.web.serving import lanes

CROWDED = {"environ_overrides": {lanes.QUEUED_SECONDS: 1}}


@pytest.fixture
def press_start(room, clock, client_for):
    """A student presses Start on a crowded server. The request has queued for a second."""

    def press(quiz, student=None, options=CROWDED, **form):
        client = client_for(student or room.build.member(room.course))
        clock.advance(seconds=0.001)
        return client, client.post(f"/courses/{quiz.course_id}/quiz/{quiz.id}", data=form, **options)

    return press


def refresh(client, page, **options):
    return client.get(page.headers["Refresh"].partition("url=")[2], **options)


def attempts_of(session):
    session.expire_all()
    return session.scalars(select(Attempt)).all()


def test_a_crowded_server_gives_places_and_then_papers_in_order(room, session, press_start):
    quiz, students = room.quiz(), [room.build.member(room.course) for _ in range(5)]
    line = [press_start(quiz, student) for student in students]
    for place, (_, page) in enumerate(line, start=1):
        assert f"number {place} in line" in page.text
        assert "<script" not in page.text
    assert list(waiting.waiting_for(session, quiz)) == [student.id for student in students]
    assert "number 5 in line" in refresh(*line[4], **CROWDED).text
    assert not attempts_of(session)

    for entry in line[:2]:
        assert refresh(*entry, **CROWDED).location.startswith("/attempts/")
    assert list(waiting.waiting_for(session, quiz)) == [student.id for student in students[2:]]
    assert refresh(*line[4], **CROWDED).location.startswith("/attempts/")


def test_a_newcomer_cannot_pass_a_long_line_but_those_who_left_hold_nobody_up(
    room, clock, press_start, monkeypatch
):
    monkeypatch.setattr(waiting, "_SLOWEST_PACE", 1)
    quiz = room.quiz()
    for _ in range(2):
        press_start(quiz)
    client, page = press_start(quiz, options={})
    assert "number 3 in line" in page.text
    clock.advance(seconds=10)
    assert refresh(client, page).location.startswith("/attempts/")


def test_a_place_lapses_and_an_old_tab_then_starts_nothing(room, session, clock, press_start):
    client, page = press_start(room.quiz())
    clock.advance(minutes=3)
    assert "press Start" in refresh(client, page, follow_redirects=True).text
    assert not attempts_of(session)
    waiting.forget_lapsed(session)
    assert not session.scalars(select(WaitingStart)).all()


def test_the_line_is_no_way_round_the_access_code(room, session, press_start):
    quiz = room.quiz(access_code="owl")
    client, refused = press_start(quiz, access_code="lark")
    assert "not the access code" in refused.text
    client.get(f"/waiting/{quiz.id}")
    assert not attempts_of(session)
    assert refresh(*press_start(quiz, access_code="owl")).location.startswith("/attempts/")


@pytest.mark.parametrize(("closes_in", "has"), [(7200, 3600), (3630, 3600), (600, 600), (20, 20)])
def test_waiting_never_shortens_the_clock(room, session, clock, press_start, closes_in, has):
    closes_at = clock.now + timedelta(seconds=closes_in - 0.999)  # From when the request arrives.
    quiz = room.quiz(time_limit_minutes=60, closes_at=closes_at, show_solutions="after_close")
    client, page = press_start(quiz)
    clock.advance(seconds=90)
    session.expire_all()
    assert not release.solutions_shown(quiz)
    refresh(client, page)

    (attempt,) = attempts_of(session)
    assert attempt.started_at == clock.now
    assert has <= (attempt.ends_at - clock.now).total_seconds() < has + 1
    assert quiz.over_at >= attempt.ends_at
    ends_at = attempt.ends_at
    quizzes.configure(session, None, quiz, opens_at=clock.now - timedelta(days=1))
    assert attempts_of(session)[0].ends_at == ends_at


def test_waiting_does_not_make_work_late(room, session, clock, press_start):
    due = clock.now + timedelta(seconds=60)
    late = {"late_until": due + timedelta(days=1), "late_penalty_percent": 50}
    client, page = press_start(room.quiz("homework", ["t/a"], closes_at=due, **late))
    clock.advance(seconds=100)
    refresh(client, page)
    clock.advance(seconds=30)
    (attempt,) = attempts_of(session)
    room.type(*room.questions(attempt))
    submission.submit(session, attempt)
    assert (attempt.score, attempt.penalty_percent) == (1, 0)


def test_a_quiz_that_is_closed_early_turns_its_line_away(room, session, clock, press_start):
    quiz = room.quiz()
    client, page = press_start(quiz)
    quizzes.configure(session, None, quiz, closes_at=clock.now - timedelta(minutes=5))
    assert "This quiz closed" in refresh(client, page, follow_redirects=True).text
    assert not attempts_of(session)


def test_the_api_says_when_to_ask_again(room, api):
    quiz, caller = room.quiz(), api(room.student)
    path = f"/courses/{quiz.course_id}/quizzes/{quiz.id}/attempts"
    assert caller("POST", path, {}, 503, **CROWDED)["code"] == "waiting"
    assert caller.response.headers["Retry-After"] == "3"
    assert len(caller("POST", path, {}, **CROWDED)["questions"]) == 2
