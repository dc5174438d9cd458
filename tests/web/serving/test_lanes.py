"""The order of requests in one process, on a real server with one thread."""

import socket
import threading
import time

import pytest
from flask import Flask, request

from quizdsp.web.serving import lanes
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
