"""Menus, made from the entries that views declare. A visitor sees the entries whose rule would admit them."""

from typing import Literal, NamedTuple

from flask import current_app, request, url_for

from quizdsp.web.marks import Decorator, mark, marked

Menu = Literal["main", "practice", "course", "quiz", "admin"]


class Entry(NamedTuple):
    order: int
    label: str
    menu: Menu


def entry(menu: Menu, label: str, order: int) -> Decorator:
    """List the view in a menu, lowest `order` first. A view may be in several menus."""
    return lambda view: mark(view, "entries", (*getattr(view, "entries", ()), Entry(order, label, menu)))


def menu(name: Menu) -> tuple[list[tuple[str, str]], str | None]:
    """The visitor's (label, url) links, and the url that this page is at or under."""
    listed = sorted(
        (item, endpoint)
        for endpoint, view in current_app.view_functions.items()
        for item in getattr(view, "entries", ())
        if item.menu == name and marked("rule", endpoint).offered()
    )
    links = [(item.label, url_for(endpoint)) for item, endpoint in listed]
    here = request.script_root + request.path
    return links, max((url for _, url in links if here.startswith(url)), key=len, default=None)
