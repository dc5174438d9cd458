"""For `exam_cost`: sits an exam for each student's number on standard input, and prints each step's time.

It runs on the tree that PYTHONPATH names, so it uses only what release 0.1.0 has too.
"""

import gc
import itertools
import json
import random
import re
import sqlite3
import sys
import time
import zlib
from collections import Counter
from importlib import import_module
from pathlib import Path
from unittest import mock

from werkzeug.test import Client

import quizdsp
from benchmarks.load.campus import TOPICS, campus
from benchmarks.load.student import intended_text
from quizdsp.web.app import create_app

SAVES = 20
quizzes = import_module("quizdsp.courses.quizzes")


class Stopwatch:
    """A WSGI app that adds the processor time of another to the step in hand."""

    def __init__(self, app):
        self._app, self.step, self.seconds = app, "", Counter()

    def __call__(self, environ, start_response):
        began = time.process_time()
        body = list(self._app(environ, start_response))
        self.seconds[self.step] += time.process_time() - began
        return body


def publish(site, bank):
    quiz = quizzes.create(site.session, site.course, "exam", title="Exam")
    for topic in TOPICS:
        quizzes.add_item(
            site.session, quiz, sorted(f"{topic}/{p.stem}" for p in bank.glob(f"{topic}/*.toml"))
        )
    quizzes.set_published(site.session, quiz, True)
    return quiz


def answers_for(site, attempt_id, dice):
    keys = sqlite3.connect(site.instance.database.url.database)
    theirs = "SELECT id, packed FROM variants JOIN questions ON id = question_id WHERE attempt_id = ?"
    for question, packed in keys.execute(f"{theirs} ORDER BY number", [attempt_id]).fetchall():
        stored = json.loads(zlib.decompress(packed))
        for part in quizdsp.generate(stored["template"], stored["seed"]).parts:
            yield question, part.name, intended_text(part.to_json(), dice)
    keys.close()


def sit(site, app, quiz, number):
    watch = Stopwatch(app)
    client = Client(watch)
    client.set_cookie(*site.logged_in(site.students[number]).popitem())

    def ask(step, method, path, **options):
        watch.step = step
        reply = client.open(path, method=method, follow_redirects=True, **options)
        assert reply.status_code == 200, (step, reply.status)
        return reply

    place = f"/courses/{quiz.course_id}/quiz/{quiz.id}"
    form = {
        "csrf_token": re.search('name="csrf_token" value="([^"]+)', ask("quiz page", "GET", place).text)[1]
    }
    watch.step = "start"
    with mock.patch("secrets.randbits", return_value=number):
        attempt = client.post(place, data=form).location
    review = re.search('data-review="([^"]+)', ask("exam page", "GET", attempt).text)
    boxes = list(answers_for(site, int(attempt.rpartition("/")[2]), random.Random(number)))
    for count, (question, part, text) in zip(range(SAVES), itertools.cycle(boxes)):
        typed = {"text": text, "version": count // len(boxes), "tab": "1", "sequence": count, "seconds": 5}
        token = {"X-CSRFToken": form["csrf_token"]}
        saved = ask(f"{SAVES} saves", "POST", f"/answers/{question}/{part}", json=typed, headers=token)
        assert saved.json["status"] == "saved"
    if review:  # Once all is saved, the script goes straight there. In 0.1.0 it sends the form.
        ask("summary", "GET", review[1])
    else:
        ask("summary", "POST", f"{attempt}?then=summary", data=form)
    ask("hand-in and marking", "POST", f"{attempt}/submit", data=form)
    quizzes.set_released(site.session, quiz, marks=True, solutions=True)
    assert "Worked solution" in ask("solutions page", "GET", attempt).text
    quizzes.set_released(site.session, quiz, marks=False, solutions=False)
    return watch.seconds


if __name__ == "__main__":
    with campus(int(sys.argv[2])) as site:
        app, quiz = create_app(site.instance), publish(site, Path(sys.argv[1]))
        gc.freeze()  # As each release's server sets its process up.
        getattr(import_module("quizdsp.web.server"), "share_interpreter", lambda: gc.set_threshold(20_000))()
        for line in sys.stdin:
            print(json.dumps(sit(site, app, quiz, int(line))), flush=True)
