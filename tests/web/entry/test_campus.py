"""Campus sign-in in a browser, against npm's oidc-provider."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect
from sqlalchemy import func, select

from quizdsp.courses.people import membership, site
from quizdsp.exchange import openid
from quizdsp.store.models.accounts import User
from tests.fixtures.browser import assert_accessible, log_in
from tests.fixtures.database import PASSWORD

pytest.importorskip("authlib", reason="The sso extra is not installed")

SCRIPT = Path(__file__).with_name("provider.mjs")
SECRET = "s3cret+with/signs=%:"


@pytest.fixture
def issuer(live_server):
    if not (
        shutil.which("node")
        and any((each / "node_modules/oidc-provider").is_dir() for each in SCRIPT.parents)
    ):
        pytest.skip("npm's oidc-provider is not installed (run npm ci)")
    command = ["node", SCRIPT, f"{live_server.rstrip('/')}/login/campus/callback", SECRET]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield next(line.split()[1] for line in process.stdout if line.startswith("issuer "))


def sign_in(page, subject, address, verified=True):
    claims = {"sub": subject, "email": address, "email_verified": verified, "name": "Grace Newcomer"}
    page.get_by_label("Claims").fill(json.dumps(claims))
    page.get_by_role("button", name="Sign in").click()


def arrive(page, *claims, at="/login", **options):
    page.context.clear_cookies()
    page.goto(at)
    page.get_by_role("link", name="Log in with Uni ID").click()
    sign_in(page, *claims, **options)


def test_it_is_set_up_and_meets_people_at_their_places(build, session, issuer, page):
    course, admin = build.course(), build.user("Admin", is_admin=True)
    ada = membership.invite(session, course, login="ada@example.org", name="Ada Rostered").user
    log_in(page, admin)
    page.goto("/admin/sign-in")
    for label, text in {
        "Name": "Uni ID",
        "Issuer": f"{issuer}/x",
        "Client ID": "quizdsp",
        "Client secret": SECRET,
    }.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("answered 404")).to_be_visible()
    assert "s3cret" not in page.content()
    page.get_by_label("Issuer").fill(issuer)
    page.get_by_label("Client secret").fill(SECRET)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("One is stored")).to_be_visible()
    assert "s3cret" not in page.content()

    arrive(page, "1", ada.login, verified=False)
    expect(page.get_by_role("alert")).to_contain_text("no verified email address")
    assert_accessible(page)

    arrive(page, "1", "Ada@Example.org", at=f"/courses/{course.id}/")
    expect(page.get_by_role("banner")).to_contain_text(course.title)
    expect(page.get_by_role("link", name="Ada Rostered")).to_be_visible()

    arrive(page, "1", "married@example.org")
    expect(page.get_by_role("link", name="Ada Rostered")).to_be_visible()
    arrive(page, "2", ada.login)  # Her old address, given to someone else.
    expect(page.get_by_role("alert")).to_contain_text("already in use")

    site.save(session, site.SiteSettings(open_sign_up=False))
    arrive(page, "3", "grace@example.org")
    expect(page.get_by_role("alert")).to_contain_text("join code")
    arrive(page, "3", "grace@example.org", at=f"/join?code={course.join_code}")
    expect(page.get_by_role("link", name="Grace Newcomer")).to_be_visible()
    assert len(membership.members(session, course)) == 2
    assert session.scalar(select(func.count(User.id))) == 3


def test_an_account_in_use_is_connected_only_by_its_owner(build, session, issuer, page):
    openid.save(session, "Uni ID", "quizdsp", SECRET, openid.discover(issuer))
    owner, replies = build.user("Owner"), []
    arrive(page, "1", owner.login)
    expect(page.get_by_role("alert")).to_contain_text("already in use")
    page.get_by_label("Email or username").fill(owner.login)
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    for password in ("not the password", PASSWORD):
        page.get_by_label("Password here").fill(password)
        page.get_by_role("button", name="Connect").click()
        expect(page.get_by_text("password is wrong")).to_be_visible(visible=password != PASSWORD)
    page.get_by_role("link", name="Continue").click()  # The provider still knows them.
    expect(page.get_by_text(f"Connected, as {owner.login}")).to_be_visible()

    page.on("request", lambda request: "/callback" in request.url and replies.append(request.url))
    arrive(page, "1", owner.login)
    expect(page.get_by_role("link", name=owner.name)).to_be_visible()
    page.get_by_role("button", name="Log out").click()
    page.get_by_text("You are logged out").wait_for()
    page.goto(replies[0])
    expect(page.get_by_role("alert")).to_contain_text("not begun in this browser")

    page.context.clear_cookies()
    page.goto("/login/campus")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("alert")).to_contain_text("access_denied")

    openid.save(session, "Uni ID", "quizdsp", "an old secret", openid.discover(issuer))
    arrive(page, "1", owner.login)
    expect(page.get_by_role("alert")).to_contain_text("secret may be wrong")
