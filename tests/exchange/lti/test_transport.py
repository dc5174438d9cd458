import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from quizdsp.exchange.lti import transport
from quizdsp.exchange.lti.errors import PlatformError


@contextmanager
def endless_server(start, chunk, pause):
    """Answers one request with `start`, and then with `chunk` until the caller hangs up."""
    done = threading.Event()

    def answer():
        with suppress(OSError), listener.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(start)
            while not done.wait(pause):
                connection.sendall(chunk)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        done.set()


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nX: ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_a_reply_that_trickles_in_is_cut_off(start):
    with endless_server(start, b"1", 0.02) as url, pytest.raises(PlatformError, match="did not answer"):
        transport.call(url, {}, seconds=0.3)


def test_a_reply_has_a_largest_size():
    with (
        endless_server(b"HTTP/1.1 200 OK\r\n\r\n", b" " * 2**20, 0) as url,
        pytest.raises(PlatformError, match="more than 8 MB"),
    ):
        transport.call(url, {})


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://LMS.example.org:443/a?b", "https://lms.example.org"),
        ("https://lms.example.org:8443", "https://lms.example.org:8443"),
        ("http://localhost:8000/", "http://localhost:8000"),
        ("http://lms.example.org/", None),
        ("https://lms.example.org@other.example.org/", None),
        ("https://lms.example.org\\.other.example.org/", None),
        ("https://lms.example.org/a\r\nb", None),
        ("https://lms.example.org:99999/", None),
        ("lms.example.org", None),
    ],
)
def test_only_a_plain_https_or_local_url_has_an_origin(url, origin):
    assert transport.origin_of(url) == origin
