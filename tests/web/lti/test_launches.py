"""What a launch is refused for, and whom it logs in to what."""

import time

import pytest
from sqlalchemy import func, select

from quizdsp.courses.people import access, membership
from quizdsp.courses.planning import quizzes
from quizdsp.exchange.lti import id_tokens, launches, outbox, people, platforms
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.exchange.lti.messages import CORE, DEEP_LINKING
from quizdsp.store.models.accounts import User
from tests.courses.classroom import race
from tests.fixtures.database import PASSWORD

jwt = pytest.importorskip("jwt")
fake = pytest.importorskip("tests.exchange.lti.platform")
person = fake.person
TEACHER, STUDENT = person("t1", "Instructor"), person("s1")


def assert_refused(response, message):
    assert response.status_code in (400, 403)
    assert message in response.text
    assert 'name="ticket"' not in response.text


def resigned(fields, key=None, algorithm="RS256", **changes):
    """The same launch under the same key id, with claims changed or, for None, left out."""
    token = fields["id_token"]
    claims = jwt.decode(token, options={"verify_signature": False}) | changes
    claims = {name: value for name, value in claims.items() if value is not None}
    key = None if algorithm == "none" else key or fake.private_key("first")
    header = {"kid": jwt.get_unverified_header(token)["kid"]}
    return fields | {"id_token": jwt.encode(claims, key, algorithm, header)}


@pytest.mark.usefixtures("sqlite_only")
def test_a_new_student_lands_on_the_quiz(visitor, room, lms, lms_course):
    quiz = room.quiz()
    page = visitor.launch(person("new", name="<b>Zoë</b>"), quiz=quiz.id, column=1)
    assert f"frame-ancestors {lms.url}" in page.headers["Content-Security-Policy"]
    assert not any(cookie.startswith("quizdsp_session") for cookie in page.headers.getlist("Set-Cookie"))
    assert visitor.user_id is None
    assert visitor.step("enter").location == f"/courses/{room.course.id}/quiz/{quiz.id}"
    user = room.session.get(User, visitor.user_id)
    assert (user.name, user.login) == ("<b>Zoë</b>", None)
    assert access.role_in(room.session, user, room.course.id) == "student"
    assert "following a link in your LMS" in visitor.client.get("/account").text


def test_a_faulty_token_is_refused_with_its_cause(visitor, lms_course):
    fields, now = visitor.signed(STUDENT), int(time.time())
    for changes, message in [
        ({"key": fake.private_key("other")}, "not signed with any of"),
        ({"algorithm": "none"}, "signed with RS256"),
        ({"key": "a shared secret" * 3, "algorithm": "HS256"}, "signed with RS256"),
        ({"exp": now - 120}, "has expired"),
        ({"exp": None}, "not a complete token"),
        ({"iat": now + 3600}, "dated in the future"),
        ({"iss": "https://other.example.org"}, "another LMS"),
        ({"aud": "other"}, "another tool"),
        ({"aud": [fake.CLIENT_ID, "other"], "azp": None}, "another tool"),
        ({"azp": "other"}, "another tool"),
        ({"nonce": "other"}, "another login"),
        ({"sub": None}, "who you are"),
        ({"sub": "a\0b"}, "who you are"),
        ({CORE + "deployment_id": "other"}, "is not registered"),
        ({CORE + "version": "1.1"}, "neither an LTI 1.3 link"),
        ({CORE + "message_type": ["LtiResourceLinkRequest"]}, "neither an LTI 1.3 link"),
        ({CORE + "context": "1"}, "which course"),
        ({CORE + "roles": [fake.ROLE + "Mentor"]}, "can open this"),
    ]:
        assert_refused(visitor.post(resigned(fields, **changes)), message)
    for token in ("", "a.b.c", "é" * 50):
        assert_refused(visitor.post(fields | {"id_token": token}), "not a complete token")
    assert_refused(visitor.post(fields | {"state": "1\0"}), "did not begin here")
    assert visitor.post(resigned(fields, sub=4711, aud=[fake.CLIENT_ID])).status_code == 200


@pytest.mark.usefixtures("sqlite_only")
def test_a_launch_works_once_in_the_browser_that_began_it(visitor, app, lms_course):
    fields = visitor.signed(STUDENT)
    cookie = visitor.client.get_cookie(f"quizdsp_lti_{fields['state']}", path="/lti/")
    assert_refused(app.test_client().post("/lti/launch", data=fields, csrf=False), "another browser")
    assert visitor.post(fields).status_code == 200
    assert_refused(visitor.post(fields), "used already")
    visitor.client.set_cookie(cookie.key, cookie.value, path="/lti/")
    assert_refused(visitor.post(fields), "This launch has been used already.")


def test_of_servers_given_the_same_launch_one_accepts_it(visitor, instance, lms, lms_course):
    fields = visitor.signed(STUDENT)
    login = launches.Login(fields["state"], instance.secret_key)

    def accept(session):
        try:
            return launches.accept(session, login, login.proof, fields["id_token"]).message.person.subject
        except LaunchError as error:
            return str(error)

    assert sorted(race(instance.database, *[accept] * 4)) == ["This launch has been used already."] * 3 + [
        "s1"
    ]
    assert lms.requests == ["/keys"]


@pytest.mark.usefixtures("sqlite_only")
def test_logins_and_tickets_expire(visitor, lms_course, clock):
    visitor.launch(STUDENT)
    fields = visitor.signed(STUDENT)
    clock.now += launches.LOGIN_LIFETIME
    assert_refused(visitor.post(fields), "has expired")
    clock.now += launches.TICKET_LIFETIME
    assert_refused(visitor.step("enter"), "has expired")


@pytest.mark.usefixtures("sqlite_only")
def test_a_ticket_is_good_for_one_login_from_this_site(visitor, lms, lms_course):
    visitor.launch(STUDENT)
    assert_refused(visitor.step("enter", origin=lms.url), "another site")
    assert visitor.step("enter").status_code == visitor.step("enter").status_code == 303
    visitor.client.post("/logout")
    assert_refused(visitor.step("enter"), "used already")
    assert visitor.user_id is None


@pytest.mark.usefixtures("sqlite_only")
def test_the_lms_may_change_its_key(visitor, lms, lms_course, clock):
    visitor.launch(STUDENT)
    lms.registration.use_key("other")
    clock.now += id_tokens.FETCH_INTERVAL
    assert visitor.launch(STUDENT).status_code == visitor.launch(STUDENT).status_code == 200
    assert lms.requests.count("/keys") == 2


def test_a_login_that_cannot_go_on_says_why(visitor, client, lms, platform, session):
    def login(**fields):
        return client.post("/lti/login", data={"iss": lms.url, "login_hint": "s1"} | fields, csrf=False)

    assert_refused(login(iss="https://other.example.org\0"), "not registered here")
    assert_refused(login(login_hint=""), "for an LMS to call")
    assert_refused(login(lti_message_hint="x" * 5000), "at most 4,000")
    assert_refused(visitor.client.get(login(own_window="1").location), "did not keep the cookie")
    assert_refused(visitor.post({"error": "login_required"}), "login_required")
    assert_refused(visitor.post({"oauth_nonce": "1"}), "LTI 1.1")
    assert_refused(visitor.launch(STUDENT), "instructors must open the link first")
    assert session.scalar(select(func.count(User.id))) == 0
    fields = visitor.signed(TEACHER)
    platforms.save(session, None, lms.form | {"client_id": "second"})
    assert_refused(login(), "more than once")
    platforms.remove(session, platform)
    assert_refused(visitor.post(fields), "no longer registered")


@pytest.mark.usefixtures("sqlite_only")
def test_an_email_address_opens_no_account_without_its_password(visitor, room, lms_course):
    admin = room.build.user("Admin", is_admin=True)
    assert "There is one with your email address" in visitor.launch(person("new", email=admin.email)).text
    assert_refused(visitor.step("enter"), "no account here")
    assert "password is wrong" in visitor.step("account", login=admin.login, password="a guess").text
    taken = visitor.step("account", login=room.student.login, password=PASSWORD)
    assert "connected to someone else" in taken.text
    visitor.step("account")
    visitor.step("enter")
    assert visitor.user_id not in (None, admin.id, room.student.id)


def test_an_instructor_vouches_only_for_accounts_that_they_manage(visitor, room, lms_course, client_for):
    invited = membership.invite(room.session, room.course, login="n1@lms.example.org", name="N. One").user
    admin = room.build.member(room.course, is_admin=True)
    visitor.launch(person("n2", email=admin.email))
    visitor.launch(person("n1"))
    ticked = {"match": [f"{invited.id} n1", f"{admin.id} n2"]}
    url = f"/courses/{room.course.id}/lms/matches"
    page = client_for(room.instructor).post(url, data=ticked, follow_redirects=True).text
    assert "Accounts connected: 1." in page
    assert people.account_of(room.session, lms_course.platform, "n2") is None
    visitor.step("enter")
    assert visitor.user_id == invited.id


@pytest.mark.usefixtures("sqlite_only")
def test_only_an_instructor_connects_a_course_or_chooses_a_quiz(visitor, room, lms, lms_course):
    quiz = room.quiz()
    assert_refused(visitor.launch(STUDENT, choose=True), "instructors can choose")
    visitor.launch(STUDENT, column=1)
    assert_refused(visitor.step("quiz", quiz=quiz.id), "instructors can do that")
    assert_refused(visitor.step("course", title="Mine", time_zone="UTC"), "instructors can do that")
    visitor.launch(TEACHER, claims={CORE + "context": {"id": "context-2"}})
    assert visitor.step("course", course=room.build.course().id).status_code == 404
    assert "connected to another already" in visitor.step("course", course=room.course.id).text
    elsewhere = {"accept_types": ["ltiResourceLink"], "deep_link_return_url": "https://other.example.org/"}
    fields = resigned(
        visitor.signed(TEACHER, choose=True), **{DEEP_LINKING + "deep_linking_settings": elsewhere}
    )
    assert_refused(visitor.post(fields), "not among the addresses")


@pytest.mark.usefixtures("sqlite_only")
def test_cancelling_returns_no_link(visitor, room, lms, lms_course):
    visitor.launch(TEACHER, choose=True)
    page = visitor.step("quiz", cancel="", quiz=room.quiz().id).text
    token = page.split('name="JWT" value="')[1].split('"')[0]
    assert lms.configuration.validate_deeplinking_resp({"JWT": token}) == []


def test_a_copied_link_waits_for_the_instructor_to_choose(visitor, room, lms_course):
    def students_landing():
        assert "Foreign" not in visitor.launch(STUDENT, **link).text
        return visitor.step("enter").location

    own, foreign = room.quiz(), room.build.quiz(room.build.course(), ["t/a"], title="Foreign")
    link, overview = {"quiz": foreign.id, "column": 1}, f"/courses/{room.course.id}/"
    assert students_landing() == overview
    assert "Choose a quiz" in visitor.launch(TEACHER, **link).text
    assert "Choose one of the quizzes" in visitor.step("quiz", quiz=foreign.id).text
    visitor.step("quiz", quiz=own.id)
    assert students_landing() == f"{overview}quiz/{own.id}"
    quizzes.set_published(room.session, own, False)
    assert students_landing() == overview
    outbox.forget_column(room.session, lms_course, outbox.tallies(room.session, lms_course)[0].column_id)
    assert "Choose a quiz" in visitor.launch(TEACHER, **link).text
