"""Who may use a route. Every view states one rule, and a view without one is never served.

Rules also load the rows that the URL names: a route with `<int:quiz_id>` is given `quiz`, already checked.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

from flask import Flask, abort, g, request
from werkzeug.routing import IntegerConverter

from quizdsp.courses.errors import ForbiddenError, NotFoundError, SecureExamError
from quizdsp.courses.people import access, sections
from quizdsp.courses.sitting import pulse
from quizdsp.courses.terms import retiring
from quizdsp.courses.timing import networks
from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import MAX_INTEGER, Base
from quizdsp.store.models.courses import Role
from quizdsp.web.context import account, address, db, login_token, visitor, visitor_id
from quizdsp.web.view_facts import Decorator, View, mark, marked

Arguments = dict[str, Any]
Row = TypeVar("Row", bound=Base)


@dataclass(frozen=True)
class Rule:
    """A decorator. `admit` raises to refuse, and may swap ids for rows; `offered` says who sees links."""

    name: str
    admit: Callable[[Arguments], object] = lambda _: None
    offered: Callable[[], bool] = lambda: True

    def __call__(self, view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            self.admit(arguments)
            return view(**arguments)

        return mark(guarded, "rule", self)


def _require_account() -> User:
    return account() or abort(401)


def _admit_learner(_: Arguments) -> None:
    try:
        access.require_practice(db(), visitor())
    except SecureExamError:
        raise
    except ForbiddenError:
        _require_account()
        raise


def _admit_owner(arguments: Arguments) -> None:
    owner = visitor() or abort(401)
    if "attempt_id" in arguments:
        arguments["attempt"] = access.own_attempt(db(), owner, arguments.pop("attempt_id"))
    if "question_id" in arguments:
        arguments["question"] = access.own_question(db(), owner, arguments.pop("question_id"))
    attempt = arguments["question"].attempt if "question" in arguments else arguments.get("attempt")
    if attempt:
        networks.require_allowed(pulse.Pulse.of(attempt).allowed_networks, address())


def _admit_writer(arguments: Arguments) -> None:
    if "asked_id" in arguments:
        state = pulse.of_question(db(), login_token(), arguments["asked_id"])
    else:
        state = pulse.of_attempt(db(), login_token(), arguments["attempt_id"])
    if state is None:
        if visitor_id() is None:
            abort(401)
        raise NotFoundError("There is no such attempt or answer box, or it is not yours.")
    networks.require_allowed(state.allowed_networks, address())
    arguments["state"] = state


public = Rule("public")
signed_in = Rule("signed in", lambda _: _require_account(), lambda: account() is not None)
admin = Rule(
    "admin", lambda _: access.require_admin(_require_account()), lambda: getattr(account(), "is_admin", False)
)
# Anyone, unless they are sitting an exam, or are a guest on a site that has guest practice off.
practice = Rule("practice", _admit_learner)
# The person, account or guest, whose attempt or question the URL names.
owner = Rule("owner", _admit_owner)
# The same person, for an open paper's saves and clock. It loads no row, and gives the view a pulse, `state`.
writer = Rule("owner", _admit_writer)
# For a view that loads no row, and itself checks whose the thing is.
own_answer = Rule("owner", lambda arguments: arguments.update(user_id=visitor_id() or abort(401)))
# Likewise for the waiting page, whose view checks who may have the quiz before it says more than a place.
in_line = Rule("in line", own_answer.admit)


def course(at_least: Role, *, even_if_archived: bool = False, whole_class: bool = False) -> Decorator:
    """Members of the URL's course. Its quiz, attempt and question, if named, must belong to that course.

    From here on, an assistant who is limited to sections finds no other student in the database. With
    `whole_class`, they are not admitted at all.
    """

    def admit(arguments: Arguments) -> None:
        member = _require_account()
        g.course = arguments["course"] = access.course_for(db(), member, arguments.pop("course_id"), at_least)
        if has_role("assistant") and not has_role("instructor"):
            g.sections = sections.limit(db(), member, g.course.id)
        if whole_class:
            sections.require_whole_class(db())
        _load_course_rows(arguments, member, at_least)
        if not (even_if_archived or request.method in ("GET", "HEAD")):
            retiring.require_current(g.course)

    def offered() -> bool:
        return has_role(at_least) and not (whole_class and sections.criteria(db()))

    return Rule(f"course {at_least}", admit, offered)


def _load_course_rows(arguments: Arguments, member: User, at_least: Role) -> None:
    quizzes = []
    if "quiz_id" in arguments:
        arguments["quiz"] = access.quiz_for(db(), member, arguments.pop("quiz_id"), at_least)
        quizzes.append(arguments["quiz"])
    if "attempt_id" in arguments:
        arguments["attempt"] = access.attempt_for_staff(db(), member, arguments.pop("attempt_id"))
        quizzes.append(arguments["attempt"].quiz)
    if "question_id" in arguments:
        arguments["question"] = access.question_for_staff(db(), member, arguments.pop("question_id"))
        quizzes.append(arguments["question"].attempt.quiz)
    if any(quiz.course_id != g.course.id for quiz in quizzes):
        raise NotFoundError("This course has no such page.")


def load(model: type[Row], row_id: int) -> Row:
    """Any other row with a `course_id`, which must be that of the course the rule admitted the visitor to."""
    row = db().get(model, row_id)
    if row is None or row.course_id != g.course.id:  # type: ignore[attr-defined]
        raise NotFoundError("This course has no such page.")
    return row


def has_role(at_least: Role) -> bool:
    """Whether the visitor has that role, or a higher one, in this page's course."""
    if "role" not in g:
        g.role = access.role_in(db(), account(), g.course.id)
    return access.ranks(g.role, at_least)


class _StorableInteger(IntegerConverter):
    """An id too large for the database names nothing."""

    regex = "[0-9]{1,19}"

    def to_python(self, value: str) -> int:
        # With the converter's own `max`, an address that has several methods would answer 405.
        return int(value) if int(value) <= MAX_INTEGER else abort(404)


def _refuse_unruled() -> None:
    if request.endpoint and marked("rule") is None:
        raise RuntimeError(f"The view {request.endpoint} states no access rule.")


def _default_course(endpoint: str, values: Arguments) -> None:
    """Within a course, `url_for` need not be told which."""
    if "course" in g and getattr(marked("rule", endpoint), "name", "").startswith("course "):
        values.setdefault("course_id", g.course.id)


def init_app(app: Flask) -> None:
    app.url_map.converters["int"] = _StorableInteger
    app.view_functions["static"] = public(app.view_functions["static"])
    app.before_request(_refuse_unruled)
    app.url_defaults(_default_course)
