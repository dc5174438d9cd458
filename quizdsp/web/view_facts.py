"""Facts that decorators attach to a view function: its access rule, menu entry and size limit."""

from collections.abc import Callable
from typing import Any

from flask import current_app, request

View = Callable[..., Any]
Decorator = Callable[[View], View]


def mark(view: View, name: str, value: object) -> View:
    """Marks live in the function's `__dict__`, which `functools.wraps` carries to any wrapper."""
    vars(view)[name] = value
    return view


def marked(name: str, endpoint: str | None = None) -> Any:
    """The mark of that name on an endpoint's view, by default the one being served, or None."""
    return getattr(current_app.view_functions.get(endpoint or request.endpoint or ""), name, None)
