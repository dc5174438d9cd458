"""No staff form overwrites a newer change, loses a typed one, or touches students without asking."""

import html
import re
from datetime import timedelta

import pytest

from quizdsp.courses.people import access, site
from quizdsp.courses.planning import extra_time, quizzes
from quizdsp.courses.results import overrides
from quizdsp.courses.timing import release, schedule
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.questions import words_of
from tests.web.teaching.forms import Form, quiz_url


@pytest.fixture
def staff(room, client, clock):
    return client.log_in(room.instructor)


def question_in(response):
    assert response.status_code == 409
    return html.unescape(re.search(r"Nothing is changed yet.*?<form", response.text, re.S)[0])


def go_ahead(staff, response):
    return Form(staff, response, "Go ahead").send()


def test_a_stale_settings_page_keeps_the_time_given_back(room, session, staff, clock):
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    stale = Form(staff, quiz_url(quiz, "settings"), "Save settings")
    extra_time.give_back(session, None, quiz, 15)
    quizzes.configure(session, None, quiz, hints=True)
    assert stale.send(title="Renamed", shuffle="on").status_code == 302
    session.refresh(quiz)
    assert (quiz.title, quiz.shuffle, quiz.hints) == ("Renamed", True, True)
    assert quiz.closes_at == clock.now + timedelta(minutes=75)


def test_a_field_that_both_changed_is_refused_once_with_both_values(room, session, staff):
    quiz = room.quiz()
    stale = Form(staff, quiz_url(quiz, "settings"), "Save settings")
    quizzes.configure(session, None, quiz, time_limit_minutes=90, max_attempts=2)
    refused = stale.send(time_limit_minutes="75", hints="on")
    assert refused.status_code == 409
    assert "Meanwhile this became “90”" in refused.text
    assert Form(staff, refused, "Save settings").send().status_code == 302
    session.refresh(quiz)
    assert (quiz.time_limit_minutes, quiz.max_attempts, quiz.hints) == (75, 2, True)


def test_a_form_sent_twice_is_no_clash_but_an_action_is_not_done_twice(room, session, staff):
    quiz = room.quiz()
    attempt = room.start(quiz)
    settings = Form(staff, quiz_url(quiz, "settings"), "Save settings")
    gift = Form(staff, quiz_url(quiz, "time"), "Give time back")
    assert [settings.send(title="New").status_code for _ in range(2)] == [302, 302]
    assert [gift.send(minutes="10").status_code for _ in range(2)] == [302, 409]
    code = Form(staff, f"/courses/{room.course.id}/people/", "New code")
    assert [code.send().status_code for _ in range(2)] == [302, 409]
    session.refresh(attempt)
    assert attempt.granted_seconds == 600


def test_a_stale_mark_does_not_replace_a_colleagues(room, session, staff):
    quiz = room.quiz()
    attempt, base = room.sit(quiz, 9, 9), f"/courses/{room.course.id}/gradebook"
    question = room.questions(attempt)[0]
    one = Form(staff, f"{base}/attempts/{attempt.id}", "Save mark")
    whole = Form(staff, f"{base}/quizzes/{quiz.id}/students/{room.student.id}", "Save mark")
    overrides.override_question(session, room.instructor, question, 1, "Right after all")
    assert one.send(**{f"comment-{question.id}": "No marks"}).status_code == 409
    overrides.override_mark(session, room.instructor, quiz, room.student.id, 1.5, "Oral")
    assert whole.send(points="0.5", comment="Late").status_code == 409
    assert room.mark(quiz) == 0.75


def test_the_other_forms_keep_newer_changes(room, session, build, staff):
    quiz, student, course = room.quiz(), room.student, f"/courses/{room.course.id}"
    admin = staff.application.test_client().log_in(build.user(is_admin=True))
    record = f"{course}/gradebook/quizzes/{quiz.id}/students/{student.id}"
    for who, url, button, first, second in (
        (staff, f"{course}/people/{student.id}", "Save", {"extra_time_percent": "50"}, {"section": "B"}),
        (staff, f"{course}/settings", "Save", {"title": "New"}, {"time_zone": "Asia/Tokyo"}),
        (staff, record, "Save extension", {"minutes": "5"}, {"attempts": "1"}),
        (admin, "/admin/", "Save", {"guest_practice": None}, {"name": "Campus"}),
        (admin, f"/admin/people/{student.id}", "Save", {"can_teach": "on"}, {"is_admin": "on"}),
    ):
        form = Form(who, url, button)
        assert (form.send(**first).status_code, form.send(**second).status_code) == (302, 302)
    session.expire_all()
    assert schedule.allowance_of(session, quiz, student.id) == schedule.Allowance(50, 5, 1)
    assert (room.course.title, room.course.time_zone) == ("New", "Asia/Tokyo")
    assert site.load(session) == site.SiteSettings("Campus", guest_practice=False)
    assert (student.can_teach, student.is_admin) == (True, True)


def test_saving_one_row_of_points_saves_the_others_and_reverts_none(room, session, staff):
    quiz = room.quiz(templates=["t/a", "t/b", "t/c"])
    first, second, third = (item.id for item in quiz.items)
    rows = Form(staff, quiz_url(quiz), "Save")
    quizzes.update_item(session, quiz, third, count=1, points=1 / 3)
    rows.send(**{f"points-{first}": "2", f"points-{second}": "3"})
    session.expire_all()
    assert [item.points for item in quiz.items] == [2, 3, 1 / 3]


def test_searching_keeps_the_ticks(room, session, staff):
    quiz = room.quiz()
    found = Form(staff, quiz_url(quiz, "questions/add"), "Search").send(
        template_id="z/partial-fractions", search="convolution", points="4"
    )
    Form(staff, found, "Add ticked questions").send()
    session.expire_all()
    assert (quiz.items[-1].template_ids, quiz.items[-1].points) == (["z/partial-fractions"], 4)


def test_publishing_is_of_what_the_page_showed(room, session, staff):
    quiz = room.quiz(access_code="tulip")
    quizzes.set_published(session, quiz, False)
    review = Form(staff, quiz_url(quiz, "publish"), "Publish")
    quizzes.configure(session, None, quiz, access_code="")
    again = review.send()
    assert again.status_code == 409 and "It opens at once, with no access code" in again.text
    Form(staff, again, "Publish").send()
    session.refresh(quiz)
    assert quiz.published


def test_a_shorter_limit_names_whom_it_ends_and_asks_again_if_there_are_more(
    room, session, build, staff, clock
):
    quiz, later = room.quiz(), build.member(room.course)
    attempt = room.start(quiz)
    clock.advance(minutes=30)
    room.start(quiz, later)
    asked = Form(staff, quiz_url(quiz, "settings"), "Save settings").send(time_limit_minutes="20")
    ends, shortens = question_in(asked).split("This takes time")
    assert "ends the attempts" in ends and room.student.name in ends and later.name in shortens
    session.expire_all()
    assert (quiz.time_limit_minutes, schedule.seconds_left(attempt)) == (60, 1800)
    room.start(quiz, build.member(room.course))
    asked = go_ahead(staff, asked)
    assert "It touches 2 students" in question_in(asked)
    assert go_ahead(staff, asked).status_code == 302
    session.expire_all()
    assert (quiz.time_limit_minutes, schedule.seconds_left(attempt)) == (20, 0)


def test_whatever_else_costs_a_student_time_asks(room, session, staff):
    quiz, person = room.quiz(), f"/courses/{room.course.id}/people/{room.student.id}"
    record = f"/courses/{room.course.id}/gradebook/quizzes/{quiz.id}/students/{room.student.id}"
    room.start(quiz)
    assert Form(staff, person, "Save").send(extra_time_percent="50").status_code == 302
    assert Form(staff, record, "Save extension").send(minutes="5").status_code == 302
    assert "takes time" in question_in(Form(staff, person, "Save").send(extra_time_percent=""))
    assert "takes time" in question_in(Form(staff, record, "Save extension").send(minutes=""))
    removal = Form(staff, person, "Remove from course").send()
    assert "ends the attempts" in question_in(removal)
    assert access.role_in(session, room.student, room.course.id) == "student"
    go_ahead(staff, removal)
    assert access.role_in(session, room.student, room.course.id) is None


def test_whatever_hides_released_marks_asks(room, session, build, staff, clock):
    quiz, absent = room.quiz(closes_at=clock.now + timedelta(hours=1)), build.member(room.course)
    attempt, course = room.sit(quiz, 2, 2), f"/courses/{room.course.id}"
    clock.advance(hours=2)
    tomorrow = schedule.format_local(clock.now + timedelta(days=1), room.course.time_zone)
    for url, button, typed in (
        (quiz_url(quiz, "settings"), "Save settings", {"closes_at": tomorrow}),
        (quiz_url(quiz, "settings"), "Save settings", {"show_marks": "manual", "show_solutions": "manual"}),
        (quiz_url(quiz), "Unpublish", {}),
        (quiz_url(quiz, "time"), "Give time back", {"minutes": "90"}),
        (f"{course}/gradebook/quizzes/{quiz.id}/students/{absent.id}", "Save extension", {"minutes": "900"}),
        (f"{course}/people/{absent.id}", "Save", {"extra_time_percent": "200"}),
        (f"{course}/gradebook/attempts/{attempt.id}", "Reopen", {}),
    ):
        question = question_in(Form(staff, url, button).send(**typed))
        assert "hides marks" in question and room.student.name in question, button
        session.expire_all()
        assert release.marks_shown(quiz)


def test_releasing_asks_while_some_work_and_taking_it_back_asks_too(room, build, staff):
    quiz, slow = room.quiz(), build.member(room.course)
    room.sit(quiz, 2, 2)
    room.start(quiz, slow)
    asked = Form(staff, quiz_url(quiz, "results"), "Release solutions").send()
    assert slow.name in question_in(asked)
    go_ahead(staff, asked)
    assert room.student.name in question_in(Form(staff, quiz_url(quiz, "results"), "Take back").send())


def test_typed_settings_go_with_publish_and_nothing_else_drops_them_unasked(room, session, page, clock):
    quiz = room.quiz()
    quizzes.set_published(session, quiz, False)
    log_in(page, room.instructor)
    page.set_viewport_size(PHONE)
    page.goto(quiz_url(quiz, "settings"))
    page.get_by_label("Opens").fill("2099-03-02T09:00")
    page.get_by_label("Access code", exact=True).fill("tulip")
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.get_by_role("button", name="Make a copy").click()
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Results").click(no_wait_after=True)
    page.get_by_role("button", name="Publish").click()
    page.get_by_text("Mon 2 Mar 2099, 09:00").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="Publish").click()
    page.get_by_text("Students can now see this quiz").wait_for()
    session.refresh(quiz)
    assert (asked, quiz.access_code, quiz.opens_at.year) == (["confirm", "beforeunload"], "tulip", 2099)


def test_staff_see_time_given_back_and_when_the_class_will_have_finished(room, client_for, clock):
    quiz = room.quiz(time_limit_minutes=60, closes_at=clock.now + timedelta(minutes=60))
    room.start(quiz)
    extra_time.give_back(room.session, room.instructor, quiz, 11)
    client, place = client_for(room.instructor), f"/courses/{quiz.course_id}/manage/quizzes/{quiz.id}"
    results = client.get(f"{place}/results")
    end = schedule.format_time(clock.now + timedelta(minutes=71), room.course.time_zone)
    assert f"It closes for the whole class on {end}" in words_of(results)
    record = re.search(rf'href="([^"]+/{room.student.id})"', results.text)[1]
    assert re.search("Time given back ?11 minutes", words_of(client.get(record)))
    clock.advance(minutes=72)
    assert "It closes for the whole class" not in client.get(f"{place}/results").text
