"""What a launch or a roster says, read from JSON in which anything may be missing or of the wrong type."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quizdsp.courses.validation import MAX_LINE_LENGTH
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.store.models.base import storable
from quizdsp.store.models.courses import Role

CORE = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
VERSION = "1.3.0"
SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COLUMNS_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem.readonly"
RESULTS_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/result.readonly"
MEMBERS_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
SCOPES = (SCORE_SCOPE, COLUMNS_SCOPE, RESULTS_SCOPE, MEMBERS_SCOPE)
DESCRIPTION = "Quizzes and exams in digital signal processing"
# The custom parameter in which a link names its quiz.
QUIZ_PARAMETER = "quizdsp_quiz"

_GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_ALL_COLUMNS_SCOPE = COLUMNS_SCOPE.removesuffix(".readonly")
_MAX_ID_LENGTH = 255
# A role in the course, in full or by its simple name. Roles in the institution or the system do not count.
_ROLE = re.compile(r"(?:http://purl\.imsglobal\.org/vocab/lis/v2/membership[#/])?(\w+)(?:#(\w+))?")
_ASSISTING = ("teachingassistant", "grader")
# Beside Learner, on the account that Canvas's Student View or Blackboard's Student Preview makes.
_TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"
_ENTITY = re.compile("&(?:amp|lt|gt|quot|#0?39);")


@dataclass(frozen=True)
class Person:
    subject: str
    name: str
    email: str
    number: str
    role: Role | None


@dataclass(frozen=True)
class Message:
    """A launch. Text that the platform did not send is empty."""

    person: Person
    deployment_id: str
    context_id: str
    context_title: str
    members_url: str
    columns_url: str
    columns_scope: str
    # Of a link that was followed.
    link_id: str
    link_title: str
    quiz: str
    column_url: str
    # Of a request to choose a link. `echo` holds the claims that the response must carry back.
    return_url: str
    accepts_window: bool
    echo: Mapping[str, Any]
    # The kind of LMS in lower case, such as "moodle".
    product: str = ""
    offers_results: bool = False


def read_launch(claims: Mapping[str, Any]) -> Message:
    kind = claims.get(CORE + "message_type")
    if claims.get(CORE + "version") != VERSION or kind not in (
        "LtiResourceLinkRequest",
        "LtiDeepLinkingRequest",
    ):
        raise LaunchError("The launch is neither an LTI 1.3 link nor a request to choose one.")
    choosing = kind == "LtiDeepLinkingRequest"
    settings = _object(claims, DEEP_LINKING + "deep_linking_settings") if choosing else {}
    if choosing and "ltiResourceLink" not in _texts(settings, "accept_types"):
        raise LaunchError(
            "This part of the LMS does not take links to quizzes. Add an assignment or activity."
        )
    if choosing and not text(settings, "deep_link_return_url"):
        raise LaunchError("The LMS did not say where to send the chosen link.")
    if _TEST_USER in _texts(claims, CORE + "roles"):
        raise LaunchError(
            "The LMS's test student cannot open quizdsp, where it would count as one of the class. Leave the "
            "student view, follow the link as yourself, and press “Preview as a student”."
        )
    link = {} if choosing else _object(claims, CORE + "resource_link")
    context, grades = _object(claims, CORE + "context"), _object(claims, _GRADES)
    scopes = _texts(grades, "scope")
    return Message(
        person=_person(
            _required_id(claims, "sub", "who you are"),
            claims,
            _texts(claims, CORE + "roles"),
            _line(_object(claims, CORE + "lis"), "person_sourcedid"),
        ),
        deployment_id=_required_id(claims, CORE + "deployment_id", "its deployment ID"),
        context_id=_required_id(context, "id", "which course this is"),
        context_title=_line(context, "title") or _line(context, "label") or "Untitled course",
        members_url=text(_object(claims, _ROSTER), "context_memberships_url"),
        columns_url=text(grades, "lineitems"),
        columns_scope=next((scope for scope in (COLUMNS_SCOPE, _ALL_COLUMNS_SCOPE) if scope in scopes), ""),
        link_id="" if choosing else _required_id(link, "id", "which link this is"),
        link_title=_line(link, "title"),
        quiz=_line(_object(claims, CORE + "custom"), QUIZ_PARAMETER),
        column_url=text(grades, "lineitem") if SCORE_SCOPE in scopes and not choosing else "",
        return_url=text(settings, "deep_link_return_url"),
        accepts_window="window" in _texts(settings, "accept_presentation_document_targets"),
        echo={DEEP_LINKING + "data": settings["data"]} if "data" in settings else {},
        product=_line(_object(claims, CORE + "tool_platform"), "product_family_code").lower(),
        offers_results=RESULTS_SCOPE in scopes,
    )


def read_member(member: Any) -> Person | None:
    """None for an entry that names nobody. Someone who is not active has no role."""
    subject = _id(member, "user_id") if isinstance(member, dict) else ""
    if not subject:
        return None
    roles = _texts(member, "roles") if (text(member, "status") or "Active") == "Active" else []
    # Moodle escapes a roster's texts as if for a page.
    plain = {name: _ENTITY.sub(lambda found: html.unescape(found[0]), text(member, name)) for name in member}
    return _person(subject, plain, roles, _line(plain, "lis_person_sourcedid"))


def role_among(roles: list[str]) -> Role | None:
    """Canvas calls a teaching assistant an instructor too, so the narrower role decides."""
    if _TEST_USER in roles:
        return None
    held = [(m[1].lower(), (m[2] or "").lower()) for role in roles if (m := _ROLE.fullmatch(role))]
    principal = {name for name, _ in held}
    if any(name == "instructor" and sub.startswith(_ASSISTING) for name, sub in held):
        return "assistant"
    if principal & {"instructor", "administrator"}:
        return "instructor"
    if "teachingassistant" in principal:
        return "assistant"
    return "student" if "learner" in principal else None


def text(source: Mapping[str, Any], name: str) -> str:
    """Some platforms send an id as a number."""
    value = source.get(name)
    return str(value) if type(value) in (str, int) else ""


def _person(subject: str, source: Mapping[str, Any], roles: list[str], number: str) -> Person:
    parts = f"{_line(source, 'given_name')} {_line(source, 'family_name')}".strip()[:MAX_LINE_LENGTH]
    # Canvas leaves a variable such as $Person.sourcedId in place when it has no value.
    number = "" if number.startswith("$") else number
    return Person(subject, _line(source, "name") or parts, _line(source, "email"), number, role_among(roles))


def _line(source: Mapping[str, Any], name: str) -> str:
    return storable(" ".join(text(source, name).split())[:MAX_LINE_LENGTH])


def _id(source: Mapping[str, Any], name: str) -> str:
    """An id is never shortened or mended, which could make two of them one."""
    value = text(source, name)
    return value if len(value) <= _MAX_ID_LENGTH and storable(value) == value else ""


def _required_id(source: Mapping[str, Any], name: str, meaning: str) -> str:
    if not (value := _id(source, name)):
        raise LaunchError(f"The LMS did not say {meaning}.")
    return value


def _object(source: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    value = source.get(name)
    return value if isinstance(value, dict) else {}


def _texts(source: Mapping[str, Any], name: str) -> list[str]:
    value = source.get(name)
    return [item for item in value if isinstance(item, str)] if isinstance(value, list) else []
