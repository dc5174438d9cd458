"""The waiting page in a real browser."""

from quizdsp.courses.sitting import waiting
from tests.fixtures.browser import PHONE, assert_accessible, watched_page


def test_it_leads_to_the_paper_by_itself_without_scripts(
    sqlite_only, room, browser, live_server, client_for, monkeypatch
):
    quiz, cookie = room.quiz(), client_for(room.student).get_cookie("quizdsp_session")
    start = f"/courses/{quiz.course_id}/quiz/{quiz.id}"
    login = [{"name": cookie.key, "value": cookie.value, "url": live_server}]
    monkeypatch.setattr(waiting, "CROWDED_SECONDS", -1)
    with monkeypatch.context() as stalled, watched_page(browser, live_server, viewport=PHONE) as page:
        stalled.setattr(waiting, "_PAUSES_WHEN_CROWDED", 600)
        page.context.add_cookies(login)
        page.goto(start)
        page.get_by_role("button", name="Start").click()
        page.get_by_role("heading", name="You are number 1 in line").wait_for()
        assert_accessible(page)

    waiting.leave(room.session, quiz, room.student.id)
    with watched_page(browser, live_server, java_script_enabled=False) as page:
        page.context.add_cookies(login)
        page.goto(start)
        with page.expect_response(lambda response: response.status == 202):
            page.get_by_role("button", name="Start").click()
        page.wait_for_url("**/attempts/*")
        assert page.get_by_role("heading", name="Question 1").is_visible()
