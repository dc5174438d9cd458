"""The administrator's and the instructor's pages."""

import subprocess
import sys

import pytest

from quizdsp.courses.marks import passback
from quizdsp.courses.results import overrides
from quizdsp.exchange.lti import contexts, people, platforms, sending

WITHOUT_THE_EXTRA = """
import sys
sys.modules.update(jwt=None, cryptography=None)
from pathlib import Path
from quizdsp.courses.background import worker
from quizdsp.courses.people import accounts
from quizdsp.store.database import Database
from quizdsp.store.instance import Instance
from quizdsp.web.app import create_app

instance = Instance(Path(sys.argv[1]), "k" * 32, Database(sys.argv[2]))
client = create_app(instance).test_client()
with instance.database.session() as session, client.session_transaction() as cookie:
    cookie["_user_id"] = accounts.session_token(accounts.find(session, "admin"))
    next(task for task in worker._tasks if task.__name__ == "send_scores")(session)
for path in ("/admin/lti/", "/lti/login", "/lti/keys"):
    response = client.get(path)
    print(response.status_code, "needs the lti extra" in response.text, sys.executable in response.text)
"""


@pytest.fixture
def admin(build, client_for):
    return client_for(build.user("Admin", is_admin=True, login="admin"))


def test_the_site_runs_without_the_extra_and_says_how_to_get_it(instance, admin, sqlite_only):
    command = [sys.executable, "-c", WITHOUT_THE_EXTRA, instance.folder, str(instance.database.url)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["200 True True", "400 True False", "400 True False"], done.stderr


def test_a_faulty_registration_is_shown_again_with_its_cause(admin, lms, platform, session):
    for changes, message in [
        ({}, "registered already"),
        ({"issuer": " "}, "cannot be empty"),
        ({"keys_url": "http://lms.example.org/keys"}, "begins with https://"),
        ({"addresses": "https://lms.example.org; script-src *"}, "begins with https://"),
    ]:
        response = admin.post("/admin/lti/new", data=lms.form | {"name": "Typed"} | changes)
        assert (response.status_code, message in response.text, "Typed" in response.text) == (400, True, True)
    second = platforms.save(session, None, lms.form | {"client_id": "second"})
    assert "registered already" in admin.post(f"/admin/lti/{second.id}", data=lms.form).text


@pytest.mark.usefixtures("sqlite_only")
def test_only_public_keys_are_published_and_a_leaked_one_goes_at_once(admin, client, lms):
    (old,) = client.get("/lti/keys").json["keys"]
    admin.post("/admin/lti/key", data={"at_once": "on"})
    (new,) = client.get("/lti/keys").json["keys"]
    assert new.keys() == {"kty", "alg", "use", "kid", "n", "e"}
    assert new["n"] != old["n"]


@pytest.mark.usefixtures("sqlite_only")
def test_disconnecting_an_account_logs_it_out(admin, room, platform, lms_course, client_for):
    student, url = client_for(room.student), f"/admin/lti/{platform.id}/disconnect"
    assert "No account of that name" in admin.post(url, data={"login": "nobody"}).text
    admin.post(url, data={"login": room.student.login.upper()})
    assert people.account_of(room.session, platform, "s1") is None
    assert student.get("/session").json["user"] is None


def test_the_instructor_sees_what_is_unsent_and_sends_it(room, lms, lms_course, client_for):
    client, url = client_for(room.instructor), f"/courses/{room.course.id}/lms/"
    quiz = room.quiz(show_marks="after_submit")
    passback.add_column(room.session, quiz, lms.column_url(1))
    overrides.override_mark(room.session, room.instructor, quiz, room.student.id, 2, "Why")
    lms.interfere = lambda: ({"message": "This assignment is <unpublished>"}, 422)
    sending.send_scores(room.session)
    page = client.get(url).text
    assert all(text in page for text in ("1 unsent mark", room.student.name, "is &lt;unpublished&gt;"))
    lms.interfere = None
    client.post(url + "send")
    sending.send_scores(room.session)
    assert (lms.score("s1"), "unsent mark" in client.get(url).text) == (2, False)
    assert "Waiting to start" in client.post(url + "sync", follow_redirects=True).text
    assert url not in client.post(url + "disconnect", follow_redirects=True).text
    assert (contexts.of_course(room.session, room.course.id), room.mark(quiz)) == (None, 1)
