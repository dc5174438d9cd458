from datetime import timedelta

import pytest
from sqlalchemy import insert

from quizdsp.courses.errors import WaitingError
from quizdsp.courses.planning import announcements, own_dates
from quizdsp.courses.results import live, overrides
from quizdsp.courses.sitting import waiting
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.teaching.forms import Form, quiz_url


def test_each_student_has_a_state_a_time_left_and_a_last_save(room, session, build, clock, client_for):
    quiz = room.quiz()
    saving, thinking, gone, done, in_line, absent, excused = (build.member(room.course) for _ in range(7))
    papers = {student: room.start(quiz, student) for student in (saving, thinking, gone)}
    room.sit(quiz, 2, student=done)
    overrides.adjust_mark(session, room.instructor, quiz, excused.id, excused=True, bonus=0, comment="Ill.")
    clock.advance(minutes=3)
    room.type(room.questions(papers[saving])[0])
    client_for(thinking).get(f"/attempts/{papers[thinking].id}/clock")
    with pytest.raises(WaitingError):
        waiting.require_turn(session, waiting.turn_of(session, quiz.id, in_line.id, queued_seconds=9))

    seats = {seat.user_id: seat for seat in live.room(session, quiz).seats}
    found = [seats[each.id].state for each in (saving, thinking, gone, done, in_line, absent, excused)]
    assert found == ["writing", "writing", "quiet", "handed_in", "waiting", "not_begun", "excused"]
    assert (seats[saving.id].seconds_left, seats[saving.id].saved_at) == (57 * 60, clock.now)
    page = client_for(room.instructor).get(quiz_url(quiz, "live/?state=quiet")).text
    assert (gone.name in page, saving.name in page, "Writing: 2" in page) == (True, False, True)
    clock.advance(hours=1)
    assert live.room(session, quiz).counts["handed_in"] == 4


def test_students_are_listed_by_surname(room, session, build):
    expected = ["Zoë Ábel", "Yan Brown", "Cruz, Xi"]
    for name in reversed(expected):
        build.member(room.course, name=name)
    seats = live.room(session, room.quiz()).seats
    assert [seat.name for seat in seats if seat.user_id != room.student.id] == expected


def test_the_queries_are_as_many_for_2000_students(room, session, clock, client_for, count_queries):
    quiz, staff, student = room.quiz(), client_for(room.instructor), client_for(room.student)
    paper = f"/attempts/{room.start(quiz).id}"

    def counts():
        with count_queries() as announcing:
            assert staff.post(quiz_url(quiz, "live/"), data={"text": "Quiet, please."}).status_code == 302
        yield len(announcing)
        for client, url in (
            *((staff, quiz_url(quiz, page)) for page in ("live/", "time")),
            *((student, f"{paper}/{what}") for what in ("announcements", "clock")),
        ):
            with count_queries() as statements:
                assert client.get(url).status_code == 200
            yield len(statements)

    list(counts())  # Fills the caches.
    few = list(counts())
    with writing(session):
        people = [{"name": f"Extra {number}", "login": f"extra{number}"} for number in range(2000)]
        ids = [{"user_id": each} for each in session.scalars(insert(User).returning(User.id), people)]
        session.execute(insert(Membership).values(course_id=room.course.id, role="student", section="A"), ids)
        session.execute(insert(Attempt).values(quiz_id=quiz.id, kind="quiz"), ids[:1500])
    own_dates.give(session, None, quiz, "A", own_dates.Times(time_limit_minutes=90))
    assert list(counts()) == few
    assert few[-1] == 1


def test_a_correction_goes_to_those_who_were_asked_and_to_a_make_up(room, session, clock, api):
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    staff, url = api(room.instructor), f"/courses/{room.course.id}/quizzes/{quiz.id}"
    staff.post(f"{url}/announcements", {"text": "Ten minutes are left."}, 201)
    staff.post(f"{url}/announcements", {"text": "Twice", "template_id": "t/b", "replaces": "Double"}, 201)
    staff.post(f"{url}/announcements", {"text": "Twice", "template_id": "t/c"}, 422)
    clock.advance(days=1)
    dates = {"opens_at": clock.now.isoformat(), "closes_at": (clock.now + timedelta(hours=1)).isoformat()}
    staff("PUT", f"{url}/own-dates", {"user_id": room.student.id, **dates})
    (notice,) = api(room.student).get(f"/attempts/{room.start(quiz).id}")["announcements"]
    assert (notice["text"], notice["numbers"]) == ("Twice", [2])


def test_an_announcement_sent_again_after_a_lost_reply_is_made_once(room, session, client_for):
    quiz = room.quiz()
    form = Form(client_for(room.instructor), quiz_url(quiz, "live/"), "Send to open papers")
    assert [form.send(text="Stop writing.").status_code for _ in range(2)] == [302, 409]
    assert len(announcements.of_quiz(session, quiz)) == 1


def test_words_reach_an_open_paper_with_no_reload_and_nothing_lost(room, session, new_page, live_server):
    from playwright.sync_api import expect

    quiz = room.quiz()
    staff, paper = new_page(), new_page(viewport=PHONE)
    log_in(staff, room.instructor)
    staff.goto(quiz_url(quiz, "live/"))
    attempt = room.start(quiz)
    stored = [question.stored.packed for question in room.questions(attempt)]
    log_in(paper, room.student)
    paper.goto(f"/attempts/{attempt.id}")
    paper.evaluate("window.sameDocument = true")
    box = paper.locator("#question-2 input[type=text]")
    box.press_sequentially("12")

    staff.get_by_text("Announce, or correct a question").click()
    staff.get_by_label("Text", exact=True).fill("Find <b>twice</b> $x$")
    expect(staff.get_by_role("link", name="Writing: 1")).to_be_visible()
    staff.get_by_label("Corrects").select_option("t/b")
    staff.get_by_label("In place of the words").fill("Double")
    staff.get_by_role("button", name="Send to open papers").click()

    # By the clock's poll, with nothing typed meanwhile.
    expect(paper.get_by_role("alert").filter(has_text="Correction to question 2")).to_be_visible()
    expect(paper.locator("#question-2 del")).to_have_text("Double")
    expect(paper.locator("#question-2 ins")).to_contain_text("Find <b>twice</b>")
    expect(paper.locator("#question-1 del, #question-1 [data-announcement]")).to_have_count(0)
    assert_accessible(paper)

    # By a save's reply.
    staff.get_by_role("button", name="Withdraw").click()
    staff.get_by_text("Withdrawn.").wait_for()
    paper.keyboard.type("34")
    expect(paper.locator("[data-announcement], del")).to_have_count(0)
    expect(box).to_have_value("1234")
    expect(paper.locator("#question-2")).to_contain_text("Double")
    assert paper.evaluate("window.sameDocument")
    session.expire_all()
    assert [question.stored.packed for question in room.questions(attempt)] == stored
