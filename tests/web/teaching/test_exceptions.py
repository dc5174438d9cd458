from datetime import timedelta

from quizdsp.courses.people import membership
from quizdsp.courses.planning import own_dates
from quizdsp.courses.timing import schedule
from tests.web.teaching.forms import Form, quiz_url


def local(room, moment):
    return schedule.format_local(moment, room.course.time_zone)


def test_a_stale_page_keeps_the_newer_dates_of_a_section(room, session, clock, client_for):
    membership.enrol(session, room.course, room.student, section="Lab 1/2")
    quiz, client, later = room.quiz(), client_for(room.instructor), clock.now + timedelta(days=3)
    url = quiz_url(quiz, "time/section?name=Lab+1/2")
    assert url in client.get(quiz_url(quiz, "time")).text
    first, second = (Form(client, url, "Save dates") for _ in range(2))
    first.send(closes_at=local(room, later))
    second.send(time_limit_minutes="45")
    assert own_dates.times_of(session, quiz, "Lab 1/2") == own_dates.Times(None, later, 45)
    Form(client, url, "Remove own dates").send()
    assert own_dates.of_quiz(session, quiz) == []


def test_dates_that_cut_an_attempt_short_are_asked_about(room, session, client_for):
    quiz = room.quiz()
    room.start(quiz)
    form = Form(client_for(room.instructor), quiz_url(quiz, f"time/students/{room.student.id}"), "Save dates")
    assert "This takes time from" in form.send(time_limit_minutes="5").text
    assert own_dates.of_quiz(session, quiz) == []


def test_a_student_is_told_of_a_bonus_and_of_being_excused(room, client_for):
    quiz, staff = room.quiz("practice"), client_for(room.instructor)
    room.sit(quiz, 2, 2)
    url, own = (
        quiz_url(quiz, f"time/students/{room.student.id}"),
        f"/courses/{room.course.id}/quiz/{quiz.id}",
    )
    Form(staff, url, "Save").send(bonus="0.5", reason="Found a misprint.")
    page = client_for(room.student).get(own).text
    assert "125%" in page
    assert "a bonus of 0.5 points" in page
    Form(staff, url, "Save").send(excused="on", reason="In hospital.")
    page = client_for(room.student).get(own).text
    assert "You are excused" in page
    assert "hospital" not in page
