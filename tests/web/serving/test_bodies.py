"""Large requests, over real HTTP."""

import json
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from quizdsp.courses.sitting.answering import MAX_ANSWER_LENGTH
from quizdsp.web.serving import bodies
from tests.fixtures.processes import eventually

pytestmark = pytest.mark.usefixtures("sqlite_only")

MB = 2**20
JSON = {"Content-Type": "application/json"}


@pytest.fixture
def connect(live_server):
    with ExitStack() as stack:
        yield lambda: stack.enter_context(closing(HTTPConnection(urlsplit(live_server).netloc, timeout=60)))


def begin(connection, length):
    connection.putrequest("POST", "/preview")
    for name, value in (JSON | {"Content-Length": length}).items():
        connection.putheader(name, value)
    connection.endheaders()
    return connection


def reply(connection):
    response = connection.getresponse()
    return response.status, response.read().decode()


def preview(connection, text="1/2", padding=0):
    body = {"kind": "number", "text": text, "variables": [], "unit": None, "form": None}
    connection.request("POST", "/preview", " " * padding + json.dumps(body), JSON)
    return reply(connection)


def test_a_body_that_no_page_takes_is_not_kept_and_is_told_the_limit(connect, monkeypatch):
    monkeypatch.setattr(bodies, "MAX_HELD_BYTES", 0)  # Any try at keeping it would give a 503.
    connection = begin(connect(), 17 * MB)
    connection.send(bytes(17 * MB))
    assert reply(connection) == (413, '{"error":"This page takes at most 1 MB."}\n')
    assert preview(connection)[0] == 200


def test_a_far_larger_one_is_refused_before_it_is_sent(connect):
    assert reply(begin(connect(), 32 * MB))[0] == 413


def test_a_body_of_unstated_length_has_the_same_limit(connect):
    connection = connect()
    connection.request("POST", "/preview", iter([bytes(MB), b"1"]), JSON)
    assert reply(connection)[0] == 413
    eventually(lambda: bodies.room.held == 0)


def test_long_headers_are_refused(connect):
    connection = connect()
    connection.request("GET", "/", headers={"Cookie": "a" * 32 * 1024})
    assert reply(connection)[0] == 431


def test_unfinished_bodies_share_a_ceiling_that_answers_pass(connect, monkeypatch):
    monkeypatch.setattr(bodies, "MAX_HELD_BYTES", MB)
    stalled = [begin(connect(), MB) for _ in range(2)]
    for connection in stalled:
        connection.send(bytes(MB // 2))
    eventually(lambda: bodies.room.held == MB)

    status, message = preview(connect(), padding=100_000)
    assert (status, "try again shortly" in message) == (503, True)
    assert preview(connect(), "𝜋" * MAX_ANSWER_LENGTH)[0] == 200

    for connection in stalled:
        connection.close()
    eventually(lambda: bodies.room.held == 0)
    assert preview(connect(), padding=900_000)[0] == 200
    eventually(lambda: bodies.room.held == 0)
