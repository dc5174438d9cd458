"""Answering an open paper's ordinary saves and clock requests ahead of Flask, which would double their cost.

It only ever says yes. Whatever is unusual or must be refused goes on to Flask, whose views do the same work.
"""

import io
import json
import re
import threading
from collections.abc import Callable, Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, request
from sqlalchemy.orm import Session

from quizdsp.courses.sitting import pulse
from quizdsp.courses.timing import networks
from quizdsp.web import security
from quizdsp.web.context import Sessions
from quizdsp.web.serving import bodies, rates
from quizdsp.web.showing import saves

_PATHS = re.compile(r"POST /answers/(\d{1,18})/(\w+)|GET /attempts/(\d{1,18})/clock", re.ASCII)
_FAILURE = "quizdsp.failure"
_as_json = json.JSONEncoder(separators=(",", ":"), sort_keys=True).encode


class _Shortcut:
    def __init__(self, app: Flask) -> None:
        assert isinstance(app.session_interface, Sessions)
        self._app, self._cookies, self._flask = app, app.session_interface, app.wsgi_app
        self._database, self._own = app.extensions["instance"].database, threading.local()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        try:
            reply = self._reply(environ)
        except Exception as error:  # Flask words it. Trying again could mean waiting for the database twice.
            reply, environ[_FAILURE] = None, error
        if reply is None:
            return self._flask(environ, start_response)
        body = f"{_as_json(reply)}\n".encode()
        own = {"Content-Type": "application/json", "Content-Length": str(len(body)), "Vary": "Cookie"}
        usual = security.headers_for(self._app, is_secure=environ["wsgi.url_scheme"] == "https")
        start_response("200 OK", [*own.items(), *usual.items()])
        return [body]

    def _reply(self, environ: WSGIEnvironment) -> dict[str, Any] | None:
        asked = _PATHS.fullmatch(f"{environ['REQUEST_METHOD']} {environ.get('PATH_INFO')}")
        if not asked or not self._app.config["SHORTCUT"]:
            return None
        cookie, (question_id, part, attempt_id) = self._cookies.contents(self._app, environ), asked.groups()
        if not (login := cookie.get("_user_id")):
            return None
        if attempt_id:
            return self._in_session(self._clock, environ, login, int(attempt_id))
        token = environ.get("HTTP_X_CSRFTOKEN", "")
        if not security.tokens.knows(token, self._app.secret_key, cookie.get("csrf_token")):
            return None
        return self._in_session(self._save, environ, login, int(question_id), part)

    def _in_session(
        self, answer: Callable[..., dict[str, Any] | None], *given: object
    ) -> dict[str, Any] | None:
        """A thread keeps its session. On SQLite these requests seldom leave anything in it to close."""
        if (session := getattr(self._own, "session", None)) is None:
            session = self._own.session = self._database.session()
        try:
            return answer(session, *given)
        finally:
            if session.in_transaction() or session.identity_map:
                session.close()

    def _save(
        self, session: Session, environ: WSGIEnvironment, login: str, question_id: int, part: str
    ) -> dict[str, Any] | None:
        sent = _small_json(environ)
        if sent is None or not (state := pulse.of_question(session, login, question_id)):
            return None
        self._admit(environ, state, rates.SAVES, login)
        return saves.store(session, state, question_id, part, sent)

    def _clock(
        self, session: Session, environ: WSGIEnvironment, login: str, attempt_id: int
    ) -> dict[str, Any] | None:
        state = pulse.of_attempt(session, login, attempt_id)
        if not (state and state.is_open):
            return None
        self._admit(environ, state, rates.REQUESTS, login)
        pulse.note_heard(session, attempt_id, state)
        return state.to_json()

    def _admit(self, environ: WSGIEnvironment, state: pulse.Pulse, rate: rates.Rate, login: str) -> None:
        rates.spend(self._app, rate, login)
        networks.require_allowed(state.allowed_networks, environ.get("REMOTE_ADDR") or "unknown")


def _small_json(environ: WSGIEnvironment) -> object:
    """None if the body is anything else. It is left for Flask to read again."""
    length = environ.get("CONTENT_LENGTH", "")
    is_small = re.fullmatch("[0-9]{1,5}", length) and int(length) <= bodies.SMALL_BYTES
    if not is_small or environ.get("CONTENT_TYPE") != "application/json":
        return None
    body = environ["wsgi.input"].read(int(length))
    environ["wsgi.input"] = io.BytesIO(body)
    try:
        return json.loads(body.decode())
    except (ValueError, RecursionError):
        return None


def _raise_failure() -> None:
    if failure := request.environ.pop(_FAILURE, None):
        raise failure


def init_app(app: Flask) -> None:
    app.config["SHORTCUT"] = True
    shortcut: WSGIApplication = _Shortcut(app)
    app.wsgi_app = shortcut  # type: ignore[method-assign, assignment]
    app.before_request(_raise_failure)
