import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.courses import links


@pytest.fixture
def users(instance, monkeypatch):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    return lambda *arguments: CliRunner().invoke(
        main, ["users", *arguments, "--instance", str(instance.folder)]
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
