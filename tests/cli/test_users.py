import json

import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.courses.people import accounts, links


@pytest.fixture
def users(instance, monkeypatch):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    return lambda *arguments, **options: CliRunner().invoke(
        main, ["users", *arguments, "--instance", str(instance.folder)], **options
    )


def test_setup_prints_a_link_until_there_is_an_administrator(users, client, build, monkeypatch):
    monkeypatch.setenv("QUIZDSP_PUBLIC_URL", "https://quiz.example.org")
    path = users("setup").stdout.strip().removeprefix("https://quiz.example.org")
    assert "Create administrator" in client.get(path).text
    build.user(is_admin=True)
    assert "has an administrator already" in users("setup").stderr


def test_reset_prints_a_link_that_works(users, session, build):
    user = build.user()
    printed = users("reset", user.login.upper(), "--url", "https://quiz.example.org/").stdout.strip()
    address, _, token = printed.rpartition("/")
    assert (address, links.holder(session, token)) == ("https://quiz.example.org/welcome", user)


def test_promote_makes_an_administrator(users, session, build):
    user = build.user()
    users("promote", user.login)
    session.refresh(user)
    assert user.is_admin


def test_an_unknown_login_gets_one_line(users):
    result = users("reset", "nobody")
    assert (result.exit_code, result.output) == (1, "Error: No account has the login 'nobody'.\n")


def test_export_prints_or_writes_a_new_private_file(users, build, tmp_path):
    user, out = build.user(name="Zoë \ud800"), tmp_path / "data.json"
    assert json.loads(users("export", user.login).stdout)["users"][0]["name"] == "Zoë \ufffd"
    users("export", user.login, "--out", str(out))
    assert (json.loads(out.read_bytes())["users"][0]["id"], out.stat().st_mode & 0o077) == (user.id, 0)
    assert "File exists" in users("export", user.login, "--out", str(out)).stderr


def test_delete_asks_first(users, session, build):
    login = build.user().login
    assert users("delete", login, input="n\n").exit_code == 1
    assert accounts.find(session, login)
    assert users("delete", login, input="y\n").stdout.endswith("Deleted User 01.\n")
    assert not accounts.find(session, login)


def test_an_account_from_an_lms_is_named_by_an_email_address_of_its_own(users, build):
    for email in ("Own@example.org", "shared@example.org", "shared@example.org"):
        build.user(login=None, email=email)
    assert "Several accounts" in users("delete", "shared@example.org", "--yes").stderr
    assert users("delete", "own@example.org", "--yes").stdout == "Deleted User 01.\n"
