"""The OpenAPI document, which apispec writes from the operations' own schemas when it is first asked for."""

import inspect
import re
from collections.abc import Sequence
from typing import Any

from flask import current_app, request

from quizdsp import __version__
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.web.api.failures import STATUSES, ErrorSchema
from quizdsp.web.api.operations import PREFIX, Operation

_ARGUMENT = re.compile(r"<(?:(\w+):)?(\w+)>")
_ABOUT = (
    "Draw and grade DSP questions, build and sit quizzes, and read grades. A token acts as its owner, under "
    "the same rules as the site's pages. Scores run from 0 to 1. Texts are Markdown with LaTeX."
)
_WHO = {
    "practice": "Whoever may practise: nobody during their own exam, and with no token only if guest "
    "practice is on.",
    "signed in": "Any token.",
    "admin": "The site's administrators.",
    "owner": "The person whose attempt it is. During their exam, only that exam is open.",
    "course student": "The course's members.",
    "course assistant": "The course's assistants and instructors.",
    "course instructor": "The course's instructors.",
}
_HEADERS = {
    401: {"WWW-Authenticate": {"required": True, "schema": {"type": "string"}}},
    429: {"Retry-After": {"required": True, "schema": {"type": "integer"}}},
}


def for_this_site(operations: Sequence[Operation]) -> dict[str, Any]:
    if "openapi" not in current_app.extensions:
        current_app.extensions["openapi"] = build(operations)
    return {**current_app.extensions["openapi"], "servers": [{"url": request.script_root + PREFIX}]}


def build(operations: Sequence[Operation]) -> dict[str, Any]:
    from apispec import APISpec
    from apispec.ext.marshmallow import MarshmallowPlugin

    spec = APISpec("quizdsp", __version__, "3.1.0", [MarshmallowPlugin()], info={"description": _ABOUT})
    spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    for status, (code, meaning) in STATUSES.items():
        headers = {"headers": _HEADERS[status]} if status in _HEADERS else {}
        spec.components.response(code, {"description": meaning, "content": _json(ErrorSchema), **headers})
    for operation in operations:
        path = _ARGUMENT.sub(r"{\2}", operation.path)
        spec.path(path, operations={operation.method.lower(): _describe(operation)})
    return spec.to_dict()


def _describe(operation: Operation) -> dict[str, Any]:
    summary, _, details = (inspect.getdoc(operation.function) or "").partition("\n\n")
    rule = vars(operation.as_view())["rule"].name
    success = {"description": "Done.", **({"content": _json(operation.reply)} if operation.reply else {})}
    described: dict[str, Any] = {
        "operationId": operation.name,
        "tags": [operation.tag],
        "summary": summary,
        "description": f"{details}\n\nOpen to: {_WHO[rule]}".strip(),
        "security": [{"token": []}, {}] if rule == "practice" else [{"token": []}],
        "parameters": [_path_parameter(*found) for found in _ARGUMENT.findall(operation.path)],
        "responses": {operation.status: success} | {each: STATUSES[each][0] for each in _failures(operation)},
    }
    if operation.query:
        described["parameters"].append({"in": "query", "schema": operation.query})
    if operation.body:
        needed = any(field.required for field in operation.body.fields.values())
        described["requestBody"] = {"required": needed, "content": _json(operation.body)}
    return described


def _path_parameter(converter: str, name: str) -> dict[str, Any]:
    an_id = {"type": "integer", "minimum": 1, "maximum": MAX_INTEGER}
    return {"in": "path", "name": name, "schema": an_id if converter else {"type": "string", "minLength": 1}}


def _failures(operation: Operation) -> list[int]:
    statuses = [401, 403, 404, 429, 500, 503]
    statuses += [400, 422] if operation.query or operation.body else []
    statuses += [413, 415] if operation.body else []
    statuses += [409] if operation.changes else []
    return sorted(statuses)


def _json(schema: object) -> dict[str, Any]:
    return {"application/json": {"schema": schema}}
