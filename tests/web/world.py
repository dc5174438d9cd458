"""A site with one of everything, from which any route's URL can be built.

A module in samples/ adds what its area needs: it has a function `add(world)`.
"""

from importlib import import_module
from pathlib import Path

from flask import url_for

from quizdsp.courses.people import api_tokens, links
from quizdsp.courses.sitting import answering, attempts, submission

STAFF = {"assistant", "instructor", "admin"}
ACCOUNTS = {"student", "another student", "outsider", *STAFF}
EVERYONE = {"stranger", "guest", *ACCOUNTS}
TEMPLATES = ["z/partial-fractions", "signals/convolution-dt"]


class World:
    """`arguments` fill any URL; `overrides` do so for one endpoint; `admitted` says whom a rule lets in."""

    def __init__(self, app, build):
        self.app, self.build, self.session = app, build, build.session
        self.course, self.other_course = build.course(), build.course()
        self.people = {
            "stranger": None,
            "guest": build.user("Guest", login=None, email=None, password_hash=None, is_guest=True),
            "student": build.member(self.course),
            "another student": build.member(self.course),
            "assistant": build.member(self.course, "assistant"),
            "instructor": build.member(self.course, "instructor"),
            "outsider": build.member(self.other_course, "instructor"),
            "admin": build.user("Admin", is_admin=True, can_teach=True),
        }
        self.admitted = {
            "public": EVERYONE,
            "practice": EVERYONE,
            "signed in": ACCOUNTS,
            "admin": {"admin"},
            "owner": {"student"},
            "course student": {"student", "another student", *STAFF},
            "course assistant": STAFF,
            "course instructor": {"instructor", "admin"},
        }
        self._add_student_work()
        for path in sorted((Path(__file__).parent / "samples").glob("[a-z]*.py")):
            import_module(f"tests.web.samples.{path.stem}").add(self)

    def _add_student_work(self):
        student = self.people["student"]
        self.quiz = self.build.quiz(self.course, TEMPLATES, kind="homework")
        self.attempt = attempts.start_quiz(self.session, student, self.quiz)
        question = self.attempt.questions[0]
        answering.save_answers(self.session, question, dict.fromkeys(question.texts, "7"))
        submission.submit(self.session, self.attempt)
        practice = attempts.start_practice(self.session, student, TEMPLATES)
        self.arguments = {
            "course_id": self.course.id,
            "quiz_id": self.quiz.id,
            "attempt_id": self.attempt.id,
            "question_id": question.id,
            "asked_id": question.id,
            "user_id": student.id,
            "part": next(iter(question.texts)),
            "filename": "favicon.svg",
        }
        self.overrides = {
            "attempts.step": {"attempt_id": practice.id, "number": 1},
            "attempts.summary": {"attempt_id": practice.id},
            "account.welcome": {"token": links.issue(self.session, self.build.user("Invited"))},
            "account.set_up": {"token": "spent"},
        }
        # Endpoints that rightly find nothing here, whoever asks.
        self.absent = {"account.set_up"}
        # JSON bodies for endpoints that read the request before they can tell whose it is.
        self.bodies = {
            "attempts.autosave": {"text": "1", "version": 0, "tab": "a", "sequence": 1, "seconds": 0}
        }

    def url(self, route, **changes):
        values = {name: self.arguments[name] for name in route.arguments & self.arguments.keys()}
        values |= self.overrides.get(route.endpoint, {}) | changes
        missing = route.arguments - values.keys() - (route.defaults or {}).keys()
        assert not missing, f"{route} needs a sample for {missing} in tests/web/samples/"
        with self.app.test_request_context():
            return url_for(route.endpoint, **values)

    def client(self, who):
        """An account's client has its cookie, for the pages, and its token, for the API."""
        client, person = self.app.test_client(), self.people[who]
        if who in ACCOUNTS:
            token = api_tokens.issue(self.session, person, "Walk", days=None)
            client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        return client.log_in(person) if person else client
