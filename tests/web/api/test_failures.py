"""`Caller` asserts the one shape of every failure."""

import pytest
from sqlalchemy.exc import OperationalError

from quizdsp.courses.planning import templates
from quizdsp.store.database import StorageError
from quizdsp.web.security import MAX_REQUEST_BYTES
from quizdsp.web.serving import rates

pytestmark = pytest.mark.usefixtures("sqlite_only")

CHECK = {"kind": "number", "reference": "1", "answer": "1"}


def test_unknown_addresses_and_methods(api):
    caller = api()
    for path in ("/nothing", "", "/../v2/bank", "/bank/", "/attempts/x", f"/attempts/{2**63}"):
        assert caller.get(path, 404)["code"] == "not_found"
    for method in ("GET", "PATCH", "DELETE"):
        caller(method, f"/courses/1/quizzes/{2**63}", status=404)
    assert caller.get("/check", 405)["code"] == "method_not_allowed"
    assert "POST" in caller.response.headers["Allow"]


def test_a_malformed_request_has_its_field_named(api):
    caller, script = api(), {"template": "z/partial-fractions", "seed": 1}
    for path, body, field in [
        ("/check", [], None),
        ("/check", {"kind": "number", "reference": "1"}, "answer"),
        ("/check", CHECK | {"answer": 1.0}, "answer"),
        ("/check", CHECK | {"rtoll": 0.1}, "rtoll"),
        ("/check", CHECK | {"value": 0.1}, "value"),
        ("/check", CHECK | {"rtol": "0.1"}, "rtol"),
        ("/check", CHECK | {"rtol": float("nan")}, "rtol"),
        ("/check", CHECK | {"rtol": 10**400}, "rtol"),
        ("/check", CHECK | {"variables": "nk"}, "variables"),
        ("/check/batch", {"items": [CHECK, CHECK | {"kind": "essay"}]}, "items.1.kind"),
        ("/check/batch", {"items": [CHECK, None]}, "items.1"),
        ("/check/batch", {"items": [3]}, "items.0"),
        ("/generate", script | {"seed": True}, "seed"),
        ("/generate", script | {"seed": 1.5}, "seed"),
        ("/generate", script | {"seed": 2**53}, "seed"),
        ("/grade", script | {"answers": {"A": 1}}, "answers.A"),
        ("/grade", script | {"answers": {"value": 1}}, "answers.value"),
    ]:
        failure = caller.post(path, body, 400)
        assert (failure["code"], failure["field"]) == ("malformed", field), body
    for query in ("page=0", "page=x", "page=1&page=2", "page=٣", "per_page=501", "pge=1", "difficulty="):
        assert caller.get(f"/bank?{query}", 400)["field"] == query.partition("=")[0]


def test_bodies_that_are_not_json(api):
    def send(data, status, content_type="application/json"):
        return api()("POST", "/check", status=status, data=data, content_type=content_type)

    assert "line 1 column 2" in send("{'kind': 1}", 400)["error"]
    assert "UTF-8" in send('{"answer": "45°"}'.encode("cp1252"), 400)["error"]
    assert "nests too deeply" in send("[" * 100_000, 400)["error"]
    assert send("null", 400)["field"] is None
    assert send("kind=number", 415, "application/x-www-form-urlencoded")["code"] == "not_json"
    assert "1,048,576 bytes" in send(" " * (MAX_REQUEST_BYTES + 1), 413)["error"]
    for encoding in ("utf-8-sig", "utf-16"):  # As Windows saves a file.
        typed = '{"kind": "angle", "reference": "pi/4",\r\n"answer": "45°"}'
        assert send(typed.encode(encoding), 200)["verdict"] == "correct"


def test_each_account_has_its_own_rate(api, build, monkeypatch):
    monkeypatch.setattr(rates, "REQUESTS", rates.Rate(per_second=0.001, burst=2))
    user = build.user()
    for caller in (api(user), api(user), api(build.user()), api()):
        caller.get("/topics")
    caller = api(user)
    assert caller.get("/topics", 429)["code"] == "throttled"
    assert int(caller.response.headers["Retry-After"]) > 0
    caller("PATCH", "/questions/1/answers", {"answers": {}}, 404)  # Saves are counted apart.


@pytest.mark.parametrize(
    ("fault", "status"),
    [(KeyError("inner"), 500), (OperationalError("inner", {}, OSError()), 503), (StorageError("Full."), 503)],
)
def test_a_fault_of_ours_is_logged_and_not_described(api, app, monkeypatch, caplog, fault, status):
    def fail(*_):
        raise fault

    app.config["PROPAGATE_EXCEPTIONS"] = False
    monkeypatch.setattr(templates, "topics", fail)
    assert "inner" not in api().get("/topics", status)["error"]
    assert [record.levelname for record in caplog.records] == ["ERROR"]
