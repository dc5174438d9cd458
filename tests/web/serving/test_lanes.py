"""The order of requests in one process, on a real server with one thread."""

import socket
import threading
import time

import pytest
from flask import Flask, request

from quizdsp.web.serving import event_loop, lanes
from quizdsp.web.serving.server import Server


@pytest.mark.parametrize(
    ("method", "path", "lane"),
    [
        ("POST", "/answers/1/x", "ANSWERS"),
        ("POST", "/quiz/attempts/1/submit", "ANSWERS"),
        ("PATCH", "/api/v1/questions/1/answers", "ANSWERS"),
        ("GET", "/attempts/1/summary", "WRITING"),
        ("GET", "/static/abc/js/attempt.js", "WRITING"),
        ("POST", "/courses/1/quiz/1", "OTHER"),
        ("POST", "/courses/1/attempts/1", "OTHER"),
        ("POST", "/api/v1/courses/1/quizzes/1/attempts", "OTHER"),
    ],
)
def test_lane(method, path, lane):
    assert lanes.Lane.of(method, path).name == lane


def test_answers_go_first_and_only_they_are_served_for_a_client_that_has_gone(monkeypatch):
    app, served, queued = Flask(__name__), [], threading.Semaphore(0)
    busy, free = threading.Event(), threading.Event()
    add_task = lanes.Dispatcher.add_task
    monkeypatch.setattr(lanes.Dispatcher, "add_task", lambda *given: (add_task(*given), queued.release()))

    @app.route("/<path:_>", methods=["GET", "POST"])
    def anything(_):
        busy.set()
        free.wait(30)
        served.append((request.path, lanes.queued_seconds() > 0.1))
        return ""

    def send(line):
        connection = socket.create_connection(("127.0.0.1", server.port), timeout=30)
        connection.sendall(f"{line} HTTP/1.1\r\nHost: here\r\nContent-Length: 0\r\n\r\n".encode())
        assert queued.acquire(timeout=30)
        return connection

    server = Server(app, "127.0.0.1", 0, threads=1)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        with send("GET /first"):
            assert busy.wait(30)
            send("POST /abandoned").close()
            with send("POST /start") as start:
                send("POST /answers/1/x").close()
                time.sleep(0.1)
                free.set()
                assert start.recv(100).startswith(b"HTTP/1.1 200")
    finally:
        free.set()
        server.stop()
        thread.join()
    assert served[1:] == [("/answers/1/x", True), ("/start", True)]


def test_requests_sent_before_the_last_reply_or_just_after_it_are_answered_without_a_wait(monkeypatch):
    monkeypatch.setattr(event_loop, "_SWEEP_SECONDS", 600)  # So that only a proper wake-up moves the loop.
    app = Flask(__name__)
    app.get("/<int:size>")(lambda size: (time.sleep(0.002), "x" * size + "END")[1])
    server = Server(app, "127.0.0.1", 0)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
            for sizes in [[1], [1, 1], [3_000_000, 1]] * 30:
                for size in sizes:
                    connection.sendall(f"GET /{size} HTTP/1.1\r\nHost: here\r\n\r\n".encode())
                    time.sleep(0.001)
                received = bytearray()
                while len(received) < sum(sizes) or received.count(b"END") < len(sizes):
                    received += connection.recv(2**22) or pytest.fail("The server hung up.")
                assert received.count(b"200 OK") == len(sizes)
    finally:
        server.stop()
        thread.join()
