"""A signature that was good once is not taken for good where it no longer is."""

import re
import time

import pytest

from quizdsp.web.context import LOGIN_LIFETIME


def test_a_cookie_that_was_accepted_still_expires(build, client_for, monkeypatch):
    client = client_for(build.user())
    assert [client.get("/courses/").status_code for _ in range(3)] == [200] * 3
    later = time.time() + LOGIN_LIFETIME.total_seconds() + 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert client.get("/courses/").location.startswith("/login")


@pytest.mark.parametrize(("place", "name"), [("headers", "X-CSRFToken"), ("data", "csrf_token")])
def test_a_token_that_was_accepted_serves_no_other_session(build, client_for, place, name):
    owner, other = (client_for(build.user()) for _ in range(2))
    token, _ = (re.search('name="csrf_token" value="([^"]+)', c.get("/join").text)[1] for c in (owner, other))
    sent = {"csrf": False, "headers": {}, "data": {"code": "none"}}
    sent[place][name] = token
    assert "session has ended" not in owner.post("/join", **sent).text
    assert "session has ended" in other.post("/join", **sent).text
