import re
from contextlib import closing

import pytest
from click.testing import CliRunner
from sqlalchemy import select

from quizdsp.cli import main
from quizdsp.courses import personal_data
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, api_tokens, links
from quizdsp.store.instance import SECRET_KEY_FILE, open_instance
from quizdsp.store.models.api_tokens import ApiToken
from quizdsp.web.api import OPERATIONS
from tests.fixtures.api import Caller
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.fixtures.database import PASSWORD, postgres_database
from tests.store.contents import url_text


@pytest.fixture
def run(instance):
    def invoke(*arguments, folder=instance.folder, url=instance.database.url):
        line = [*map(str, arguments), "--instance", str(folder)]
        variables = {"QUIZDSP_DATABASE_URL": url and url_text(url)}
        return CliRunner().invoke(main, line, env=variables, catch_exceptions=False)

    return invoke


def test_a_token_is_made_shown_once_and_revoked_on_the_account_page(page, app, build):
    user = build.user()
    page.set_viewport_size(PHONE)
    log_in(page, user)
    page.goto("/account")
    page.get_by_text("Make a token").click()
    page.get_by_label("What it is for").fill("<b>Notebook</b>")
    page.get_by_label("Read only").check()
    for password in ("a wrong one", PASSWORD):
        page.get_by_label("Your password").fill(password)
        page.get_by_role("button", name="Make token").click()
    secret = page.get_by_text(api_tokens.PREFIX).inner_text()
    assert_accessible(page)
    token = Caller(app, secret).get("/me")["token"]
    assert (token["label"], token["read_only"]) == ("<b>Notebook</b>", True)
    page.goto("/account")
    assert secret not in page.content()
    page.get_by_role("button", name="Revoke <b>Notebook</b>").click()
    page.get_by_text("The token is revoked.").wait_for()
    Caller(app, secret).get("/me", 401)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"password": ""}, "password is wrong"), ({"label": " "}, "cannot be empty"), ({"days": "0"}, "from 1")],
)
def test_a_refused_form_makes_no_token(client_for, build, session, change, message, sqlite_only):
    user = build.user()
    form = {"label": "Script", "days": "7", "password": PASSWORD} | change
    response = client_for(user).post("/account/tokens", data=form)
    assert (response.status_code, message in response.text) == (400, True)
    assert not api_tokens.of_user(session, user)


def test_nobody_revokes_another_s_token(client_for, api, build, session, sqlite_only):
    owner = build.user()
    caller = api(owner)
    (token,) = api_tokens.of_user(session, owner)
    assert client_for(build.user()).post(f"/account/tokens/{token.id}/revoke").status_code == 404
    assert caller.get("/me")["login"] == owner.login


def test_the_database_holds_no_token(session, build, sqlite_only):
    secret = api_tokens.issue(session, build.user(), "Script", days=None)
    assert "Script" in repr(session.execute(select(ApiToken.__table__)).all())
    assert secret[-20:] not in repr(session.execute(select(ApiToken.__table__)).all())
    assert api_tokens.recognise(session, session.scalar(select(ApiToken.token_hash))) is None


def test_a_token_expires_and_its_use_is_noted(api, build, clock, session):
    user = build.user()
    caller = api(user, days=1)
    clock.advance(hours=23, minutes=59)
    caller.get("/me")
    assert api_tokens.of_user(session, user)[0].used_at == clock.now
    clock.advance(minutes=1)
    assert "expired" in caller.get("/me", 401)["error"]


def test_a_new_password_or_a_deleted_account_ends_its_tokens(api, build, session):
    users = [build.user() for _ in range(4)]
    *ended, untouched = map(api, users)
    accounts.change_password(session, users[0], PASSWORD, "another long password")
    links.redeem(session, links.issue(session, users[1]), "another long password")
    personal_data.erase(session, users[2])
    for caller in ended:
        caller.get("/me", 401)
    assert session.scalars(select(ApiToken.user_id)).all() == [untouched.get("/me")["id"]]


def test_a_person_s_data_lists_their_tokens_without_the_hashes(session, build, sqlite_only):
    user = build.user()
    api_tokens.issue(session, user, "Notebook", days=None)
    exported = personal_data.export(session, user).decode()
    assert "Notebook" in exported
    assert session.scalar(select(ApiToken.token_hash)) not in exported


def test_an_account_has_only_so_many(session, build, monkeypatch):
    monkeypatch.setattr(api_tokens, "MAX_TOKENS", 1)
    user = build.user()
    api_tokens.issue(session, user, "One", days=None)
    with pytest.raises(RefusedError, match="at most 1"):
        api_tokens.issue(session, user, "Two", days=None)


def test_cookies_do_not_open_the_api_nor_tokens_the_pages(api, build, client_for, sqlite_only):
    user = build.user()
    response = client_for(user).get("/api/v1/me")
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert "Set-Cookie" not in response.headers
    assert api(user).client.get("/account").location.startswith("/login")


@pytest.mark.parametrize("header", ["Bearer qdsp_wrong", "Bearer", "Basic YTpi", "", "Bearer \xe9"])
def test_a_bad_token_is_not_taken_for_a_guest(api, header, sqlite_only):
    api()("GET", "/topics", status=401, headers={"Authorization": header})


def test_a_read_only_token_changes_nothing(api, room, sqlite_only):
    attempt = room.sit(room.quiz(), 2, 2)
    ids = {"course": room.course.id, "quiz": attempt.quiz_id, "attempt": attempt.id, "item": 1, "user": 1}
    ids |= {"question": room.questions(attempt)[0].id, "announcement": 1}
    staff, student = (api(who, read_only=True) for who in (room.instructor, room.student))
    for operation in OPERATIONS:
        if operation.method != "GET" and not re.match("generate|grade|check(_batch)?$", operation.name):
            path = re.sub(r"<int:(\w+)_id>", lambda found: str(ids[found[1]]), operation.path)
            caller = staff if path.startswith("/courses") else student
            assert "read only" in caller(operation.method, path, status=403)["error"]
    assert student.post("/generate", {"template": "t/a"})["title"] == "Doubling"


def test_the_command_line_makes_lists_and_revokes(run, app, build, sqlite_only):
    user = build.user()
    first, second = (
        Caller(app, run("users", "tokens", "create", user.login, *options).stdout.strip())
        for options in (["--label", "Marks", "--days", 30, "--read-only"], [])
    )
    assert first.get("/me")["token"]["read_only"]
    listed = [line.split("\t") for line in run("users", "tokens", "list", user.login).stdout.splitlines()]
    assert listed[0][1:] == ["full", "expires never", "used never", "Command line"]
    assert run("users", "tokens", "revoke", user.login).exit_code == 2
    assert run("users", "tokens", "revoke", user.login, listed[1][0]).exit_code == 0
    assert "no such token" in run("users", "tokens", "revoke", user.login, listed[1][0]).stderr
    first.get("/me", 401)
    second.get("/me")
    assert "revoked: 1" in run("users", "tokens", "revoke", user.login, "--all").stdout
    second.get("/me", 401)


def test_tokens_outlast_a_backup_and_a_move(
    run, instance, session, build, tmp_path, migrated_postgres, sqlite_only
):
    user, restored = build.user(), tmp_path / "restored"
    secret = api_tokens.issue(session, user, "Script", days=30)
    (instance.folder / SECRET_KEY_FILE).write_text(instance.secret_key)
    assert run("backup", tmp_path / "site.zip").exit_code == 0
    assert run("restore", tmp_path / "site.zip", folder=restored, url=None).exit_code == 0
    with postgres_database() as url:
        moved = run("move", url_text(url), folder=restored, url=None)
        assert moved.exit_code == 0, moved.output
        with (
            closing(open_instance(restored, database_url=url).database) as database,
            database.session() as there,
        ):
            assert api_tokens.recognise(there, secret).user.login == user.login
