"""Flask and Jinja, without the work that they would repeat for nothing in every request, link and macro."""

import re
from collections.abc import Callable, MutableMapping
from functools import cache, cached_property, partial
from typing import Any

from flask import Flask, Request, has_request_context, request
from flask.templating import Environment
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.runtime import Context
from markupsafe import Markup, escape
from werkzeug.routing import Rule

_SPECIAL = re.compile("[&<>'\"]")


def as_html(value: object) -> str:
    """`escape`, without a new `Markup` around what is only going to be joined into a page."""
    if type(value) is Markup:
        return value
    if type(value) is int or (type(value) is str and not _SPECIAL.search(value)):
        return str(value)
    return escape(value)


class _Compiler(CodeGenerator):
    def visit_Template(self, node: nodes.Template, frame: Frame | None = None) -> None:  # noqa: N802
        super().visit_Template(node, frame)
        self.writeline("escape = environment.as_html")

    def visit_Getattr(self, node: nodes.Getattr, frame: Frame) -> None:  # noqa: N802
        """A variable's attribute nearly always exists. If not, Jinja goes on to look for an item."""
        if not isinstance(node.node, nodes.Name):
            super().visit_Getattr(node, frame)
            return
        self.write("(found if (found := getattr(")
        self.visit(node.node, frame)
        self.write(f", {node.attr!r}, missing)) is not missing else ")
        super().visit_Getattr(node, frame)
        self.write(")")


class _Context(Context):
    def call(
        self, function: Any, /, *given: Any, _loop_vars: Any = None, _block_vars: Any = None, **named: Any
    ) -> Any:
        """Jinja's own asks three times whether a function wants the context, and hardly any does."""
        if hasattr(function, "jinja_pass_arg"):
            return super().call(function, *given, _loop_vars=_loop_vars, _block_vars=_block_vars, **named)
        return function(*given, **named)


class _Templates(Environment):
    code_generator_class, context_class, as_html = _Compiler, _Context, staticmethod(as_html)

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own is a `ChainMap`, which it walks name by name at every import and every page."""
        return super().make_globals(d) if d else self.globals


class _Route(Rule):
    def _compile_builder(self, append_unknown: bool = True) -> Callable[..., tuple[str, str]]:
        """At the first link to it: compiling all of them is most of the time that making an app takes."""
        compiled = cache(partial(super()._compile_builder, append_unknown))
        return lambda route, /, **values: compiled()(route, **values)


def _request() -> Request | None:
    return request._get_current_object() if has_request_context() else None  # type: ignore[attr-defined]


class App(Flask):
    jinja_environment, url_rule_class = _Templates, _Route

    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """No view or hook is a coroutine."""
        return func

    def url_for(self, /, endpoint: str, **values: Any) -> str:
        """Most links give just what their view's only route needs, so there is nothing to search for."""
        given = {name: value for name, value in values.items() if value is not None}
        if (asked := _request()) is not None:
            route = self._only_routes.get(f"{asked.blueprint}{endpoint}" if endpoint[:1] == "." else endpoint)
            if route and route.arguments != given.keys():
                self.inject_url_defaults(route.endpoint, given)
            if route and route.arguments == given.keys() and (built := route.build(given, False)):
                return f"{asked.root_path}{built[1]}"
        return super().url_for(endpoint, **values)

    def inject_url_defaults(self, endpoint: str, values: dict[str, Any]) -> None:
        """Defaults only fill in what an address lacks."""
        routes = self.url_map.iter_rules(endpoint) if endpoint in self.view_functions else ()
        if any(route.arguments - values.keys() for route in routes):
            super().inject_url_defaults(endpoint, values)

    @cached_property
    def _only_routes(self) -> dict[str, Rule]:
        by_view = {name: list(self.url_map.iter_rules(name)) for name in self.view_functions}
        return {name: its[0] for name, its in by_view.items() if len(its) == 1 and not its[0].defaults}
