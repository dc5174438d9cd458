"""The staff's forms, posted as a browser would. Who may reach each route is in test_routes.py."""

import html
import re
from datetime import UTC, datetime

import pytest

from quizdsp.courses.background import jobs
from quizdsp.courses.marks import reviews
from quizdsp.courses.people import access, links, membership, site
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import regrading
from quizdsp.courses.sitting import submission
from quizdsp.store.database import writing

SETTINGS = {
    "title": "Final",
    "kind": "exam",
    "counting": "best",
    "show_marks": "after_close",
    "show_solutions": "after_close",
}


@pytest.fixture
def staff(room, client):
    return client.log_in(room.instructor)


def quiz_url(quiz, page=""):
    return f"/courses/{quiz.course_id}/manage/quizzes/{quiz.id}/{page}"


def token_in(response):
    return re.search(r"/welcome/([\w-]+)", response.text)[1]


def test_settings_are_read_in_the_courses_zone(room, session, staff):
    quiz = room.quiz()
    typed = {"closes_at": "2027-07-01T11:00", "time_limit_minutes": "90", "rtol": "0.5", "hints": "on"}
    page = staff.post(quiz_url(quiz, "settings"), data=SETTINGS | typed, follow_redirects=True)
    session.refresh(quiz)
    assert (quiz.closes_at, quiz.time_limit_minutes) == (datetime(2027, 7, 1, 9, tzinfo=UTC), 90)
    assert (quiz.rtol, quiz.hints, quiz.max_attempts) == (0.005, True, None)
    assert "Thu 1 Jul 2027, 11:00 CEST" in page.text


def test_fields_left_alone_keep_their_exact_values(room, session, staff):
    repeated_hour = datetime(2027, 10, 31, 1, 30, tzinfo=UTC)
    quiz = room.quiz(closes_at=repeated_hour, rtol=0.07)
    room.start(quiz)
    shown = dict(
        re.findall(r'name="(closes_at|rtol)"[^>]*value="([^"]*)"', staff.get(quiz_url(quiz, "settings")).text)
    )
    assert staff.post(quiz_url(quiz, "settings"), data=SETTINGS | shown).status_code == 302
    session.refresh(quiz)
    assert (quiz.title, quiz.closes_at, quiz.rtol) == ("Final", repeated_hour, 0.07)


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("closes_at", "2027-03-28T02:30"),
        ("tries", "1.5"),
        ("tries", "1e400"),
        ("max_attempts", "1e300"),
        ("rtol", "1%"),
    ],
)
def test_a_refused_setting_is_shown_beside_its_field_with_everything_typed(room, staff, field, typed):
    page = staff.post(
        quiz_url(room.quiz(), "settings"), data=SETTINGS | {"instructions": "No notes", field: typed}
    )
    assert page.status_code == 400
    assert all(text in page.text for text in (f'id="{field}-error"', f'value="{typed}"', "No notes"))


def test_questions_and_pools_are_added_changed_and_removed(room, session, staff):
    quiz = room.quiz()
    add, ticked = quiz_url(quiz, "questions/add"), {"template_id": ["t/c", "t/two"], "points": "2"}
    staff.post(add, data=ticked)
    staff.post(add, data=ticked | {"count": "1"})
    staff.post(add, data={"topic": "z", "topic_count": "3", "topic_points": "1"})
    assert staff.post(add, data={"points": "1"}).status_code == 400
    session.expire_all()
    first, *_, pool = quiz.items
    assert (pool.title, pool.count, "z/partial-fractions" in pool.template_ids, quiz.points) == (
        "z-transform",
        3,
        True,
        11,
    )

    change = quiz_url(quiz, f"questions/{pool.id}")
    refused = staff.post(change, data={f"count-{pool.id}": "2", f"points-{pool.id}": "-1"})
    assert f'id="points-{pool.id}-error"' in refused.text
    staff.post(change, data={f"count-{pool.id}": "2", f"points-{pool.id}": "5"})
    staff.post(change, data={"action": "up"})
    staff.post(quiz_url(quiz, f"questions/{first.id}"), data={"action": "remove"})
    session.expire_all()
    assert (quiz.items[-2], quiz.points) == (pool, 17)


def test_an_attempt_is_shown_as_typed_and_an_assistant_settles_its_review(room, session, build, client):
    quiz, typed = room.quiz(), '<img src=x> "2 +'
    attempt = room.start(quiz)
    question = room.questions(attempt)[0]
    room.type(question, x=typed)
    submission.submit(session, attempt)
    client.log_in(build.member(room.course, "assistant"))
    base = f"/courses/{room.course.id}"
    for url in (f"{base}/reviews", f"{base}/gradebook/attempts/{attempt.id}"):
        text = client.get(url).text
        assert typed in html.unescape(text)
        assert "<img src=x" not in text
    form = {f"points-{question.id}": "0.5", f"comment-{question.id}": ""}
    url = f"{base}/gradebook/questions/{question.id}"
    assert f'id="comment-{question.id}-error"' in client.post(url, data=form).text
    client.post(url, data=form | {f"comment-{question.id}": "Nearly"})
    assert (room.mark(quiz), reviews.count_waiting(session, room.course)) == (0.25, 0)
    assert "Override: Nearly" in client.get(f"{base}/gradebook/audit?quiz={quiz.id}").text


def test_a_running_job_is_not_said_to_wait(room, session, staff):
    job = jobs.enqueue(
        session, "regrade", {"quiz_id": room.quiz().id}, title="Regrade", course_id=room.course.id
    )
    with writing(session):
        job.status = "running"
    page = staff.get(f"/courses/{room.course.id}/jobs/{job.id}/").text
    assert "Starting" in page and "Waiting to start" not in page


def test_a_regraded_attempt_shows_both_what_was_seen_and_the_new_key(room, session, staff):
    quiz = room.quiz(templates=["t/wrong"])
    attempt = room.sit(quiz, 2)
    room.sources["t/wrong"] = room.sources["t/a"].replace("Double", "Multiply by two")
    assert "1 of 1 were given an older one" in staff.get(quiz_url(quiz, "regrade/")).text
    dry = staff.post(
        quiz_url(quiz, "regrade/"), data={"correct": "t/wrong", f"points-{quiz.items[0].id}": "1"}
    )
    assert "Waiting to start" in staff.get(dry.location).text
    room.run_jobs()
    assert "+100%" in staff.get(dry.location).text
    staff.post(f"{dry.location}/apply")
    room.run_jobs()
    text = staff.get(f"/courses/{room.course.id}/gradebook/attempts/{attempt.id}").text
    assert (room.mark(quiz), "Double" in text, "Multiply by two" in text) == (1, True, True)
    assert len(regrading.history(session, quiz)) == 2


def test_time_is_given_back_extended_and_reopened(room, session, staff, clock):
    quiz = room.quiz()
    attempt, base = room.start(quiz), f"/courses/{room.course.id}/gradebook"
    record = f"{base}/quizzes/{quiz.id}/students/{room.student.id}"

    def minutes_left():
        session.refresh(attempt)
        return (attempt.ends_at - clock.now).total_seconds() / 60

    staff.post(quiz_url(quiz, "time"), data={"minutes": "10"})
    staff.post(f"{record}/extension", data={"minutes": "5"})
    staff.post(
        f"/courses/{room.course.id}/people/{room.student.id}",
        data={"role": "student", "extra_time_percent": "50"},
    )
    assert minutes_left() == 60 + 10 + 5 + 30
    assert "Time limit 1 h 35 min" in staff.get(quiz_url(quiz, "time")).text
    submission.submit(session, attempt)
    staff.post(f"{base}/attempts/{attempt.id}/reopen", data={"minutes": "120"})
    assert (minutes_left(), attempt.submitted_at) == (120, None)
    assert (
        "set by hand"
        in staff.post(
            f"{record}/override", data={"points": "1", "comment": "Oral"}, follow_redirects=True
        ).text
    )
    assert room.mark(quiz) == 0.5


def test_a_person_is_added_given_a_link_and_removed(room, session, staff):
    people = f"/courses/{room.course.id}/people"
    added = staff.post(
        f"{people}/new", data={"login": "ta@example.org", "name": "Assistant 01", "role": "assistant"}
    )
    assert "1 person has yet" in staff.get(f"{people}/").text
    for layout, mimetype in (("page", "text/html"), ("csv", "text/csv")):
        invitations = staff.post(f"{people}/invitations", data={"format": layout})
        assert (invitations.mimetype, links.holder(session, token_in(invitations)).login) == (
            mimetype,
            "ta@example.org",
        )
    person = links.holder(session, token_in(staff.post(f"{added.location}/link")))
    assert access.role_in(session, person, room.course.id) == "assistant"
    staff.post(f"{added.location}/remove")
    assert access.role_in(session, person, room.course.id) is None


def test_a_quiz_is_copied_and_only_an_untaken_one_deleted(room, session, staff):
    quiz = room.quiz()
    room.start(quiz)
    staff.post(quiz_url(quiz, "copy"))
    _, copy = quizzes.of_course(session, room.course)
    assert [staff.post(quiz_url(each, "delete")).status_code for each in (quiz, copy)] == [400, 302]
    assert quizzes.of_course(session, room.course) == [quiz]


def test_an_administrator_sets_up_the_site_and_appoints_an_instructor(session, build, client):
    client.log_in(build.user(is_admin=True))
    client.post("/admin/", data={"name": "Signals", "open_sign_up": "on"})
    assert site.load(session) == site.SiteSettings("Signals", guest_practice=False, open_sign_up=True)
    made = client.post("/admin/people/new", data={"login": "teacher", "name": "Instructor 01"})
    teacher = links.holder(session, token_in(made))
    assert (teacher.can_teach, teacher.is_admin) == (True, False)
    client.post(f"/admin/people/{teacher.id}", data={"is_admin": "on"})
    session.refresh(teacher)
    assert teacher.is_admin


def test_pages_make_as_many_queries_for_a_large_course_as_for_a_small_one(
    room, session, build, staff, count_queries
):
    def add_quiz_and_students(questions):
        quiz = room.quiz(templates=["t/a", "t/b", "t/c"][:questions], show_marks="after_submit")
        for _ in range(questions):
            student = build.member(room.course)
            attempt = room.sit(quiz, 2, 9, 9, student=student)
            for question in room.questions(attempt):
                reviews.request(session, question, "Why?")
        return quiz, student, attempt

    def counts(quiz, student, attempt):
        course_pages = ["manage/quizzes/", "gradebook/", "gradebook/audit", "reviews", "people/", "settings"]
        course_pages += [
            f"gradebook/attempts/{attempt.id}",
            f"gradebook/quizzes/{quiz.id}/students/{student.id}",
        ]
        urls = [f"/courses/{room.course.id}/{page}" for page in course_pages]
        for url in urls + [quiz_url(quiz, page) for page in ("", "results", "time", "regrade/", "settings")]:
            with count_queries() as queries:
                assert staff.get(url).status_code == 200
            yield len(queries)

    assert list(counts(*add_quiz_and_students(1))) == list(counts(*add_quiz_and_students(3)))


def test_more_time_that_comes_after_an_attempt_ran_out_says_so(room, session, staff, clock):
    quiz, course = room.quiz(), f"/courses/{room.course.id}"
    room.start(quiz)
    clock.advance(minutes=70)
    submission.close_expired(session)
    extension = f"{course}/gradebook/quizzes/{quiz.id}/students/{room.student.id}/extension"
    for address, form, warned in (
        (extension, {"minutes": "5"}, False),
        (extension, {"minutes": "30"}, True),
        (f"{course}/people/{room.student.id}", {"role": "student", "extra_time_percent": "50"}, True),
        (quiz_url(quiz, "settings"), SETTINGS | {"time_limit_minutes": "90"}, True),
    ):
        assert ("had already run out" in staff.post(address, data=form, follow_redirects=True).text) == warned


def test_staff_pages_are_closed_to_an_assistant_who_is_sitting_an_exam_elsewhere(room, build, client):
    other = build.course()
    membership.enrol(room.session, other, room.student, "assistant")
    bank = f"/courses/{other.id}/bank/question?template=z/partial-fractions"
    exam = room.start(room.quiz())
    closed = client.log_in(room.student).get(bank)
    assert closed.status_code == 403 and f'href="/attempts/{exam.id}"' in closed.text
    submission.submit(room.session, exam)
    assert "Worked solution" in client.get(bank).text
