import re
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

import quizdsp.web
from quizdsp.store.database import Database
from quizdsp.store.instance import open_instance
from quizdsp.web import templating
from tests.fixtures.web import make_app
from tests.web.questions import RESIDUES, fields_of

OWN_PAGE = {"Sec-Fetch-Site": "same-origin"}


def test_health(client):
    assert client.get("/healthz").text == "ok\n"


@pytest.mark.parametrize("path", ["/", "/nowhere"])
def test_the_policy_allows_nothing_inline_or_foreign(client, path):
    headers = client.get(path).headers
    sources = {
        source for rule in headers["Content-Security-Policy"].split("; ") for source in rule.split()[1:]
    }
    assert sources == {"'self'", "'none'"}
    assert headers["Cache-Control"] == "no-store"


def test_no_template_has_what_the_policy_would_block():
    inline = re.compile(
        r"\sstyle=\"[\w-]+:|<style|\son[a-z]+=\"|<script(?![^>]*\b(?:src=|type=\"application/json))"
    )
    templates = list((Path(quizdsp.web.__file__).parent / "templates").rglob("*.html"))
    assert templates
    assert not [path.name for path in templates if inline.search(path.read_text(encoding="utf-8"))]


def test_static_files_are_kept_for_good_and_set_no_cookie(client):
    for url in re.findall(r'"(/static/[^"]+)"', client.get("/").text):
        with client.get(url) as response:
            assert response.cache_control.max_age > 10**7, url
            assert "Set-Cookie" not in response.headers and "Vary" not in response.headers


def test_a_missing_static_file_is_a_plain_404_for_a_returning_guest(client):
    client.post("/practice/one", data={"template": RESIDUES})
    assert client.get("/static/an-older-release/site.js").status_code == 404


def test_bottomless_json_is_refused(client):
    assert client.post("/preview", data="[" * 100_000, content_type="application/json").status_code == 400


def test_a_post_needs_its_token_and_a_foreign_form_is_not_offered_again(client):
    response = client.post(
        "/practice/one", data={"template": RESIDUES}, csrf=False, headers={"Sec-Fetch-Site": "cross-site"}
    )
    assert response.status_code == 400
    assert "Send it again" not in response.text


def test_a_password_is_never_written_back(client):
    response = client.post(
        "/account", data={"old": "my secret", "new": "my secret"}, csrf=False, headers=OWN_PAGE
    )
    assert response.status_code == 400 and "my secret" not in response.text


def test_a_token_outlasts_a_long_exam(client, monkeypatch):
    form = fields_of(client.get("/practice/"))
    later = time.time() + 12 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    assert client.post("/practice/one", data=form | {"template": RESIDUES}, csrf=False).status_code == 302


def test_an_oversized_request_is_told_the_limit(client):
    response = client.post("/login", data={"login": "x" * 2**21})
    assert response.status_code == 413 and "at most 1 MB" in response.text


@pytest.mark.parametrize("path", ["/nowhere", f"/attempts/{2**63}", f"/attempts/{'9' * 5000}", "/attempts/١"])
def test_an_address_that_names_nothing_is_not_found(client, path):
    assert "Page not found" in client.get(path).text
    assert client.get(path, headers={"Accept": "application/json"}).json["error"]


def test_a_locked_database_gives_503_and_keeps_the_form(tmp_path):
    instance = open_instance(tmp_path)
    instance.database.close()
    with closing(Database(instance.database.url, lock_wait=0.05)) as impatient:
        client = make_app(replace(instance, database=impatient)).test_client()
        with closing(sqlite3.connect(impatient.url.database)) as other:
            other.execute("BEGIN IMMEDIATE")
            response = client.post("/practice/one", data={"template": RESIDUES}, headers=OWN_PAGE)
        assert response.status_code == 503 and "Nothing was saved" in response.text
        assert client.post("/practice/one", data=fields_of(response), csrf=False).status_code == 302


def test_a_fault_of_ours_shows_no_traceback(instance):
    app = make_app(instance, PROPAGATE_EXCEPTIONS=False)
    app.add_url_rule("/broken", "broken", lambda: "no rule")
    response = app.test_client().get("/broken")
    assert response.status_code == 500
    assert "The fault is ours" in response.text and "RuntimeError" not in response.text


def test_menus_offer_only_what_the_visitor_may_open(client, build):
    assert ">Courses<" not in client.get("/").text
    page = client.log_in(build.user()).get("/practice/history").text
    assert ">Courses<" in page
    # A phone shows the second History, under More, in place of the first.
    assert re.findall(r'aria-current="page">(\w+)', page) == ["Practice", "History", "History"]


@pytest.mark.parametrize(
    ("format_", "value", "shown"),
    [
        (templating.percent, 0.999, "99%"),
        (templating.percent, 1.0, "100%"),
        (templating.percent, None, "–"),
        (templating.points, 10.0, "10"),
        (templating.points, 2 / 3, "0.67"),
        (templating.duration, timedelta(minutes=90), "1 h 30 min"),
        (templating.attributes, {"data_a": '"', "b": True, "c": False, "d": 0}, ' data-a="&#34;" b d="0"'),
    ],
)
def test_filters(format_, value, shown):
    assert format_(value) == shown
