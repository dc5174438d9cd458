"""Waitress on our own socket loop."""

import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from flask import Flask, request

from tests.fixtures.web import serving

LARGE = bytes(range(256)) * 40_000


@pytest.fixture
def connect():
    app = Flask(__name__)
    app.add_url_rule("/", "echo", lambda: request.get_data(), methods=["POST"])
    with serving(app) as url, ExitStack() as connections:
        yield lambda: connections.enter_context(closing(HTTPConnection(urlsplit(url).netloc, timeout=30)))


def echo(connection, body):
    connection.request("POST", "/", body)
    return connection.getresponse().read()


def test_a_class_keeps_its_connections_open(connect):
    connections = [connect() for _ in range(200)]
    for _ in range(2):
        for number, connection in enumerate(connections):
            connection.request("POST", "/", str(number))
        assert [int(each.getresponse().read()) for each in connections] == list(range(200))


def test_a_slow_reader_gets_all_of_a_large_reply_and_holds_nobody_up(connect):
    slow = connect()
    slow.request("POST", "/", LARGE)
    time.sleep(0.1)
    assert echo(connect(), b"quick") == b"quick"
    assert slow.getresponse().read() == LARGE
    assert echo(slow, b"again") == b"again"


def test_browsers_that_vanish_in_mid_request_or_mid_reply_harm_nobody(connect):
    for length in (len(LARGE), len(LARGE) + 1):
        gone = connect()
        gone.request("POST", "/", LARGE, {"Content-Length": str(length)})
        gone.close()
    assert echo(connect(), b"still here") == b"still here"
