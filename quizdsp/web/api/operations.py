"""Declaring an operation once, for the router, the checks on its input and the OpenAPI document alike."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flask import Response, abort, current_app, jsonify, request
from marshmallow import Schema, ValidationError
from marshmallow.fields import Integer

from quizdsp.web.api import callers
from quizdsp.web.api.failures import CodedError
from quizdsp.web.view_facts import Decorator, View

PREFIX = "/api/v1"

_WHOLE = re.compile(r"-?[0-9]{1,19}")
_LONGEST_NAME = 100


@dataclass(frozen=True)
class Operation:
    """The function gets the rows that its rule loaded, and `query` and `body` if it has schemas for them.

    Its docstring is the operation's text in the document.
    """

    function: View
    tag: str
    method: str
    path: str
    rule: Decorator
    reply: Schema | None
    query: Schema | None
    body: Schema | None
    status: int
    changes: bool

    @property
    def name(self) -> str:
        return self.function.__name__

    def as_view(self) -> View:
        """The rule comes first, so that an outsider learns nothing from how their input is refused."""
        return self.rule(lambda **arguments: self._respond(arguments))

    def _respond(self, arguments: dict[str, Any]) -> Response:
        if self.changes:
            callers.require_writing_token()
        if self.query:
            arguments["query"] = _load(self.query, _sent_query(self.query))
        if self.body:
            arguments["body"] = _load(self.body, _sent_body())
        result = self.function(**arguments)
        if self.reply is None:
            return Response(status=204)
        response = jsonify(self.reply.dump(result))
        response.status_code = self.status
        return response


class Area:
    """The operations of one module. Calling it gives the decorator that declares one."""

    def __init__(self, tag: str) -> None:
        self.tag = tag
        self.operations: list[Operation] = []

    def __call__(
        self,
        route: str,
        rule: Decorator,
        reply: type[Schema] | None,
        *,
        query: type[Schema] | None = None,
        body: type[Schema] | None = None,
        status: int = 200,
        changes: bool | None = None,
    ) -> Callable[[View], View]:
        """`changes` shuts out read-only tokens. By default it holds for every method but GET."""
        method, path = route.split()

        def declare(function: View) -> View:
            operation = Operation(
                function,
                self.tag,
                method,
                path,
                rule,
                reply() if reply else None,
                query() if query else None,
                body() if body else None,
                status if reply else 204,
                method != "GET" if changes is None else changes,
            )
            self.operations.append(operation)
            return function

        return declare


def _sent_query(schema: Schema) -> dict[str, Any]:
    sent: dict[str, Any] = {}
    for name, (value, *more) in request.args.lists():
        if more:
            raise _malformed([name], "Given more than once.")
        is_whole = isinstance(schema.fields.get(name), Integer) and _WHOLE.fullmatch(value)
        sent[name] = int(value) if is_whole else value
    return sent


def _sent_body() -> Any:
    """No body at all is like an empty object."""
    data = request.get_data()
    if not data:
        return {}
    if not request.is_json:
        abort(415, "Send JSON, with the header `Content-Type: application/json`.")
    try:
        return current_app.json.loads(data)
    except UnicodeError:
        abort(400, "The body is not UTF-8.")
    except ValueError as error:
        abort(400, f"The body is not JSON: {error}")


def _load(schema: Schema, sent: Any) -> Any:
    try:
        return schema.load(sent)
    except ValidationError as error:
        raise _first_fault(sent, error.messages) from None


def _first_fault(sent: Any, faults: Any) -> CodedError:
    """Follows the request down beside marshmallow's report, which has levels of its own in it."""
    path = []
    while isinstance(faults, dict):
        name, faults = next(iter(faults.items()))
        in_request = type(name) is int or (isinstance(sent, dict) and name in sent)
        if in_request or name not in ("value", "_schema"):
            path.append(str(name))
            sent = sent[name] if in_request else None
    return _malformed(path, faults[0])


def _malformed(path: list[str], fault: str) -> CodedError:
    field = ".".join(path)[:_LONGEST_NAME]
    return CodedError(f"{field or 'The body'}: {fault}", field or None, status=400)
