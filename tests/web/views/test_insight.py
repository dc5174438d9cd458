import re
from html import unescape

from quizdsp.courses.sitting import submission
from tests.courses.classroom import DOUBLE
from tests.fixtures.browser import PHONE, assert_accessible, log_in

ODD_KEY = DOUBLE.replace("2 * a", "2 * a if a % 2 == 0 else 3 * a")


def sit(room, quiz, students):
    for _ in range(students):
        room.sit(quiz, 2, 2, 2, student=room.build.member(room.course))


def paths(room, quiz):
    insight = f"/courses/{room.course.id}/manage/quizzes/{quiz.id}/insight"
    return f"/courses/{room.course.id}/insight", insight, f"{insight}/question?template=t/a"


def test_pages_before_anyone_has_handed_in(room, client_for, sqlite_only):
    course, quiz, question = map(client_for(room.instructor).get, paths(room, room.quiz()))
    assert "Nothing to show yet" in course.text
    assert "Nothing to show yet" in quiz.text
    assert question.status_code == 404


def test_queries_do_not_grow_with_students_or_questions(room, client_for, count_queries):
    client, counts = client_for(room.instructor), []
    for templates, students in ((["t/a"], 1), (["t/a", "t/b", "t/two"], 4)):
        quiz = room.quiz(templates=templates)
        sit(room, quiz, students)
        with count_queries() as statements:
            assert all("Small sample" in client.get(path).text for path in paths(room, quiz))
        counts.append(len(statements))
    assert counts[0] == counts[1]


def test_an_unreadable_input_stays_text_and_leads_to_its_attempt(room, client_for, sqlite_only):
    quiz = room.quiz()
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[0], x="<b>two</b>")
    submission.submit(room.session, attempt)
    client = client_for(room.build.member(room.course, "assistant"))
    page = client.get(paths(room, quiz)[2]).text
    assert "&lt;b&gt;two&lt;/b&gt;" in page
    assert "Regrade or drop" not in page
    example = client.get(unescape(re.search(r'href="([^"]*/examples/\d+)"', page)[1]))
    assert example.location.endswith(f"/attempts/{attempt.id}#question-1")


def test_a_flag_leads_to_the_answers_and_to_a_regrade(room, new_page):
    room.sources["t/a"] = ODD_KEY
    quiz = room.quiz()
    sit(room, quiz, 40)
    page = new_page(viewport=PHONE, color_scheme="dark")
    log_in(page, room.instructor)
    page.goto(paths(room, quiz)[1])
    assert "a is odd" in page.locator(".flag").inner_text()
    assert_accessible(page)
    page.get_by_role("link", name="See the answers").click()
    page.get_by_role("img", name="Mean score by drawn value. a is odd: 0%; Otherwise: 100%.").wait_for()
    assert_accessible(page)
    page.get_by_role("link", name="Regrade or drop").click()
    assert "Doubling" in page.locator(":target").inner_text()
