from dataclasses import replace

import pytest

from quizdsp.courses.people import accounts, links, site
from tests.fixtures.database import PASSWORD
from tests.web.questions import RESIDUES, fields_of, latest_attempt

NEWCOMER = {"name": "Student 01", "login": "student01@example.org", "password": PASSWORD}


def who(client):
    return client.get("/session").json["user"]


def test_the_setup_link_makes_one_administrator(client, session):
    path = links.SETUP_PATH.format(token=links.setup_token(session))
    assert client.get(path).status_code == 200
    assert client.post(path, data=NEWCOMER).location == "/courses/"
    assert accounts.find(session, NEWCOMER["login"]).is_admin
    assert client.get(path).status_code == 404


def test_a_guests_history_follows_them_and_leaves_the_browser(client, session, auth):
    client.post("/practice/one", data={"template": RESIDUES})
    client.post("/signup", data=NEWCOMER)
    assert latest_attempt(session).user_id == accounts.find(session, NEWCOMER["login"]).id == who(client)
    assert client.get_cookie("quizdsp_guest") is None
    auth.log_out()
    assert "Nothing here yet" in client.get("/practice/history").text


def test_a_refused_form_keeps_all_but_the_password(client):
    response = client.post("/signup", data=NEWCOMER | {"password": "shrt"})
    assert response.status_code == 400
    assert fields_of(response)["login"] == NEWCOMER["login"]
    assert 'id="password-error"' in response.text and "shrt" not in response.text


def test_with_open_sign_up_off_a_course_code_is_the_way_in(client, session, build):
    course = build.course()
    site.save(session, replace(site.load(session), open_sign_up=False))
    assert client.post("/signup", data=NEWCOMER).status_code == 400
    form = client.get(f"/join?code={course.join_code}", follow_redirects=True)
    assert course.title in client.post("/signup", data=fields_of(form) | NEWCOMER, follow_redirects=True).text


def test_an_account_joins_by_code(client, build):
    course = build.course()
    assert client.log_in(build.user()).post("/join", data={"code": "WRONG"}).status_code == 400
    assert client.post("/join", data={"code": course.join_code.lower()}).location == f"/courses/{course.id}/"


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/formulas?q=z", "/formulas?q=z"),
        ("//example.org", "/practice/"),
        ("/\\example.org", "/practice/"),
        ("/\t/example.org", "/practice/"),
        ("https://example.org", "/practice/"),
    ],
)
def test_login_goes_on_only_within_the_site(client, build, wanted, reached):
    form = {"login": build.user().login, "password": PASSWORD}
    assert client.post("/login", query_string={"next": wanted}, data=form).location == reached


def test_guessing_is_slowed_without_shutting_out_a_classmate(auth, build):
    guessed_at = build.user()
    statuses = [
        auth.log_in(guessed_at, "wrong").status_code
        for _ in range(accounts.FAILURES_AT_ONE_ADDRESS.count + 1)
    ]
    assert (statuses[0], statuses[-1]) == (400, 429)
    assert auth.log_in(build.user()).status_code == 302


def test_changing_a_password_logs_out_only_the_other_devices(client, client_for, build):
    user = build.user()
    other = client_for(user)
    assert (
        client.log_in(user).post("/account", data={"old": "wrong", "new": "a new password"}).status_code
        == 400
    )
    client.post("/account", data={"old": PASSWORD, "new": "a new password"})
    assert (who(client), who(other)) == (user.id, None)


def test_a_password_link_works_once(client, auth, session, build):
    invited = build.user(password_hash=None)
    path = links.WELCOME_PATH.format(token=links.issue(session, invited))
    assert invited.login in client.get(path).text
    client.post(path, data={"password": "a new password"})
    assert who(client) == invited.id
    assert client.get(path).status_code == 404
    assert auth.log_in(invited, "a new password").status_code == 302


def test_a_name_stays_text(client, build):
    page = client.log_in(build.user()).post("/account", data={"name": "<i>x</i>"}, follow_redirects=True)
    assert "&lt;i&gt;x&lt;/i&gt;" in page.text and "<i>" not in page.text
