"""A request that is answered ahead of Flask gets just what Flask would have given."""

import json
import re

import pytest
from flask import request_started

from quizdsp.courses.people import accounts
from quizdsp.courses.sitting import answering, attempts, submission
from quizdsp.store.database import StorageError, writing
from quizdsp.web.serving import rates
from tests.web.questions import RESIDUES

SAVE = {"text": "3/4", "version": 0, "tab": "one", "sequence": 1, "seconds": 3}


class Paper:
    def __init__(self, app, build):
        self.app, self.session, course = app, build.session, build.course()
        self.student = build.member(course)
        self.quiz = build.quiz(course, [RESIDUES], kind="exam", time_limit_minutes=30)
        self.attempt = attempts.start_quiz(self.session, self.student, self.quiz)
        self.client = app.test_client().log_in(self.student)
        page = self.client.get(f"/attempts/{self.attempt.id}").text
        self.token = re.search('name="csrf_token" value="([^"]+)', page)[1]
        self.box = re.search('data-save="([^"]+)', page)[1]

    def save(self, body=SAVE, path=None, **options):
        sent = {
            "data": body if isinstance(body, bytes) else json.dumps(body),
            "content_type": "application/json",
        }
        sent["headers"] = {"X-CSRFToken": self.token}
        return self.client.post(path or self.box, csrf=False, **sent | options)

    def ask_the_time(self, **options):
        return self.client.get(f"/attempts/{self.attempt.id}/clock", **options)

    @property
    def stored(self):
        (question,) = submission.load_questions(self.session, self.attempt)
        return question.texts[self.box.rpartition("/")[2]]

    def change_quiz(self, **columns):
        with writing(self.session):
            for name, value in columns.items():
                setattr(self.quiz, name, value)


@pytest.fixture
def paper(app, build, clock):
    return Paper(app, build)


@pytest.fixture
def through_flask(app):
    begun = []
    with request_started.connected_to(lambda *_, **__: begun.append(True), app):
        yield begun


def test_an_ordinary_save_and_the_time_never_reach_flask(paper, through_flask):
    assert (paper.save().json["status"], paper.stored) == ("saved", "3/4")
    assert paper.ask_the_time().json == {"is_open": True, "seconds_left": 1800}
    assert through_flask == []


def after(prepare, send=Paper.save):
    return lambda paper, clock: (prepare(paper, clock), send(paper))[1]


CASES = {
    "a save": lambda p, _: p.save(),
    "over TLS": lambda p, _: p.save(environ_overrides={"wsgi.url_scheme": "https"}),
    "unreadable, with markup": lambda p, _: p.save(SAVE | {"text": "<b>ω\ud800"}),
    "a repeat": after(lambda p, _: p.save()),
    "a stale tab": after(lambda p, _: p.save(SAVE | {"text": "1", "tab": "two"})),
    "too long": lambda p, _: p.save(SAVE | {"text": "1" * 2001}),
    "a large body": lambda p, _: p.save(SAVE | {"text": "1" * 50_000}),
    "a missing field": lambda p, _: p.save({"text": "1"}),
    "null": lambda p, _: p.save(None),
    "broken JSON": lambda p, _: p.save(b'{"text": '),
    "deep JSON": lambda p, _: p.save(b"[" * 20_000),
    "UTF-16": lambda p, _: p.save(json.dumps(SAVE).encode("utf-16")),
    "not JSON": lambda p, _: p.save(
        content_type="text/plain", headers={"X-CSRFToken": p.token, "Accept": "application/json"}
    ),
    "no token": lambda p, _: p.save(headers={}),
    "a false token": lambda p, _: p.save(headers={"X-CSRFToken": f"x{p.token}"}),
    "no such part": lambda p, _: p.save(path=f"{p.box}x"),
    "no such question": lambda p, _: p.save(path="/answers/999999/a"),
    "time has run out": after(lambda _, clock: clock.advance(hours=1)),
    "handed in": after(lambda p, _: submission.submit(p.session, p.attempt)),
    "a new password": after(lambda p, _: accounts.set_password(p.session, p.student, "another hash")),
    "another network": after(lambda p, _: p.change_quiz(allowed_networks="192.0.2.0/24")),
    "the time": lambda p, _: p.ask_the_time(),
    "the time, with news": after(lambda p, _: p.change_quiz(announced=2), Paper.ask_the_time),
    "the time, when it is up": after(lambda _, clock: clock.advance(hours=1), Paper.ask_the_time),
}


@pytest.mark.parametrize("case", CASES)
def test_both_ways_give_the_same_reply_and_store_the_same(app, build, clock, sqlite_only, case):
    outcomes = []
    for app.config["SHORTCUT"] in (True, False):
        paper = Paper(app, build)
        reply = CASES[case](paper, clock)
        outcomes.append((reply.status, sorted(reply.headers), reply.data, paper.stored))
    assert outcomes[0] == outcomes[1]


def test_nobody_saves_in_anothers_box_or_with_anothers_token(paper, app, build):
    other = Paper(app, build)
    assert other.save(path=paper.box).status_code == 404
    assert paper.save(headers={"X-CSRFToken": other.token}).status_code == 400
    assert other.client.get(f"/attempts/{paper.attempt.id}/clock").status_code == 404
    assert paper.stored == ""


def test_the_limit_on_saves_holds(paper, monkeypatch):
    monkeypatch.setattr(rates, "SAVES", rates.Rate(per_second=0.001, burst=2))
    replies = [paper.save(SAVE | {"text": str(count), "sequence": count}) for count in (1, 2, 3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert (paper.stored, "Retry-After" in replies[2].headers) == ("2", True)


def test_a_save_that_fails_is_reported_and_not_tried_twice(paper, monkeypatch):
    tried = []

    def fail(*given):
        tried.append(given)
        raise StorageError("Nothing was saved: the disk is full.")

    monkeypatch.setattr(answering, "write_steps", fail)
    reply = paper.save()
    assert (reply.status_code, reply.json, len(tried)) == (
        503,
        {"error": "Nothing was saved: the disk is full."},
        1,
    )
