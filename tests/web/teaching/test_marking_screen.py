"""Written answers, from the student's box to the marker's keyboard and back."""

import io

import pytest
from playwright.sync_api import expect

from quizdsp.courses.marks import part_marks, rubrics
from quizdsp.courses.sitting import photos
from tests.courses.writing import hand_in, written_quiz
from tests.figures.uploads import opened, picture_file
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.questions import words_of


@pytest.fixture
def screen(room, client):
    """A marker's address for a waiting answer, and the form that its page holds."""
    question = hand_in(room, written_quiz(room))
    client.log_in(room.instructor)
    version = part_marks.version_of(question, "why", part_marks.find(room.session, question, "why"))
    return question, f"/courses/{room.course.id}/gradebook/marking/{question.id}/why", {"version": version}


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ({}, "Tick what the answer has"),
        ({"points": "0.76"}, "Points must be from 0 to 0.75"),
        ({"points": "-1"}, "Points must be from 0 to 0.75"),
        ({"points": "half"}, "Type a number"),
        ({"ticked": "gone"}, "has left the rubric"),
    ],
)
def test_a_refused_mark_keeps_its_comment_and_the_answer_waits(room, client, screen, sent, cause):
    question, address, form = screen
    response = client.post(address, data=form | sent | {"comment": "Kept <here>"})
    assert (
        response.status_code == 400 and cause in words_of(response) and "Kept &lt;here&gt;" in response.text
    )
    assert part_marks.find(room.session, question, "why").waiting


def test_a_stale_screen_shows_the_other_mark_and_keeps_its_own(room, client, build, screen):
    question, address, form = screen
    colleague = build.member(room.course, "assistant")
    rubrics.mark(room.session, colleague, question, "why", ["other"], comment="Theirs")
    response = client.post(address, data=form | {"points": "0.1", "comment": "Mine"})
    for shown in (
        "your mark is not saved",
        f"0.5, by {colleague.name}",
        "Theirs",
        "Mine",
        "Save mine instead",
    ):
        assert shown in words_of(response)
    assert room.mark(question.attempt.quiz) == pytest.approx(0.75)


def test_saving_a_rubric_untouched_keeps_its_exact_shares(room, client, screen):
    question, address, _ = screen
    question.points = 1.1
    room.build.add(question)
    before = rubrics.scheme_for(room.session, question, "why").lines
    form = {
        "rubric_version": 0,
        "worth-factor": "0.28",
        "worth-other": "0.55",
        "new_text": "Slip",
        "new_worth": "-0.165",
    }
    assert client.post(f"{address}/rubric", data=form).status_code == 302
    *kept, added = rubrics.scheme_for(room.session, question, "why").lines
    assert (tuple(kept), added.share) == (before, pytest.approx(-0.2))


def test_a_photo_is_reencoded_and_seen_only_by_its_student_and_the_staff(room, client_for, build):
    (question,) = room.questions(room.start(written_quiz(room)))
    student, address = client_for(room.student), f"/questions/{question.id}/photos/why"
    refused = student.post(address, data={"photo": (io.BytesIO(b"<svg onload='x'/>"), "a.png")})
    assert refused.status_code == 400 and "not a PNG, JPEG" in words_of(refused)
    upload = picture_file("JPEG", (3000, 1500), comment=b"taken at home") + b"<script>"
    assert student.post(address, data={"photo": (io.BytesIO(upload), "a.jpg")}).status_code == 302
    (photo,) = photos.of_questions(room.session, [question.id])[question.id, "why"]
    own = f"/questions/{question.id}/pictures/{photo.id}"
    for who, url in ((room.student, own), (room.instructor, f"/courses/{room.course.id}/gradebook{own}")):
        data = client_for(who).get(url).data
        assert opened(data).size == (2000, 1000) and b"at home" not in data and b"<script>" not in data
    classmate = build.member(room.course)
    (theirs,) = room.questions(room.start(question.attempt.quiz, classmate))
    for url in (own, f"/questions/{theirs.id}/pictures/{photo.id}"):
        assert client_for(classmate).get(url).status_code == 404


def test_a_long_answer_with_line_ends_is_saved_by_a_plain_form(room, client):
    (question,) = room.questions(attempt := room.start(written_quiz(room)))
    form = {f"answer-{question.id}-why": "A line.\r\n" * 1250, f"version-{question.id}-why": 0}
    client.log_in(room.student).post(f"/attempts/{attempt.id}", data=form)
    assert room.questions(attempt)[0].texts["why"] == "A line.\n" * 1250


def test_from_writing_to_a_mark_by_keyboard(room, sqlite_only, build, new_page):
    quiz = written_quiz(room, show_marks="after_submit", show_solutions="after_submit")
    attempt, other = room.start(quiz), build.member(room.course)
    phone = new_page(viewport=PHONE)
    log_in(phone, room.student)
    phone.goto(f"/attempts/{attempt.id}")
    phone.get_by_label("Why is it even?").fill("It is 2*a*1:\n$\\frac{x}{2}$ is whole.")
    expect(phone.locator(".reading-line mfrac")).to_be_visible()
    held = []
    phone.route("**/photos/why", lambda route: held.append(route), times=1)
    with phone.expect_file_chooser() as chooser:
        phone.get_by_role("button", name="Add a photo").click()
    chooser.value.set_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture_file("JPEG", (900, 600))}
    )
    phone.get_by_role("button", name="Review and hand in").click()
    expect(phone.get_by_text("Wait until this photo has been sent")).to_be_visible()
    while not held:
        phone.wait_for_timeout(50)
    held[0].continue_()
    expect(phone.get_by_alt_text("Working, picture 1")).to_be_visible()
    phone.reload()
    expect(phone.get_by_label("Why is it even?")).to_have_value("It is 2*a*1:\n$\\frac{x}{2}$ is whole.")
    assert_accessible(phone)
    phone.goto(f"/attempts/{attempt.id}/summary")
    phone.get_by_role("button", name="Hand in").click()
    expect(phone.get_by_text("Waiting to be marked: 0 of 1 point so far")).to_be_visible()
    hand_in(room, quiz, "Just because.", other)

    page = new_page()
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/manage/quizzes/{quiz.id}/marking")

    def press(*keys):
        """The last key leads to another page."""
        with page.expect_navigation():
            for key in keys:
                page.keyboard.press(key)

    with page.expect_navigation():
        page.get_by_role("button", name="Mark 2 waiting").click()
    expect(page.get_by_role("heading", name=room.student.name)).to_be_visible()
    press("n")
    assert room.student.name not in page.content()
    press("1", "c", *"Nearly", "Escape", "Enter")
    expect(page.get_by_text("Just because.")).to_be_visible()
    press("ArrowLeft")
    expect(page.get_by_role("checkbox", name="Names the factor 2")).to_be_checked()
    page.keyboard.press("e")
    page.get_by_label("Worth of line 1").fill("0.5")
    assert_accessible(page)
    press("Enter")
    press("ArrowRight")
    press("p", *"0.1", "Enter")
    expect(page.get_by_text("none is waiting")).to_be_visible()
    assert (room.mark(quiz), room.mark(quiz, other)) == pytest.approx((0.5, 0.35))

    phone.reload()
    for shown in ("Marked by hand: 0.5 of 0.75 points.", "Nearly", "a multiple of two"):
        expect(phone.get_by_text(shown)).to_be_visible()


def test_a_key_meant_for_the_next_student_does_not_mark_this_one(room, sqlite_only, screen, new_page):
    question, address, _ = screen
    page = new_page()
    log_in(page, room.instructor)
    page.goto(address)
    # Both in one turn, so that the second comes before the next page can.
    with page.expect_navigation():
        page.evaluate(
            "for (const key of 'rw')"
            " document.body.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}))"
        )
    assert part_marks.find(room.session, question, "why").score == 1
