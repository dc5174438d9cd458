"""The ceiling: a bare Flask route that makes one durable SQLite commit, served as `quizdsp serve` serves."""

import signal
import sqlite3
import sys
import threading
from contextlib import closing

from flask import Flask, request

from quizdsp.cli import processes
from quizdsp.web.serving.server import Server

ROWS = 1000


def connect(path):
    connection = sqlite3.connect(path, timeout=10, isolation_level=None)
    connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
    return connection


def bare_app(path):
    with closing(connect(path)) as connection:
        connection.execute("CREATE TABLE answers (id INTEGER PRIMARY KEY, text TEXT)")
    app, own, turn = Flask(__name__), threading.local(), threading.Lock()

    @app.post("/answers/<int:number>")
    def save(number):
        if not hasattr(own, "connection"):
            own.connection = connect(path)
        with turn:  # Quicker than SQLite's own wait, which sleeps.
            own.connection.execute("REPLACE INTO answers VALUES (?, ?)", (number, request.json["text"]))
        return {"status": "saved"}

    return app


if __name__ == "__main__":
    path, workers = sys.argv[1], int(sys.argv[2])
    server = Server(bare_app(path), "127.0.0.1", 0)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    print(server.url, flush=True)
    processes.supervise([server.run] * workers)
