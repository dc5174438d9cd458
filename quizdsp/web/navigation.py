"""Menus, made from the entries that views declare. A visitor sees the entries whose rule would admit them."""

from typing import Literal, NamedTuple

from flask import current_app, request, url_for

from quizdsp.web.view_facts import Decorator, mark, marked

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
    links = [
        (item.label, url_for(endpoint))
        for item, endpoint in _entries()
        if item.menu == name and marked("rule", endpoint).offered()
    ]
    here = request.script_root + request.path
    return links, max((url for _, url in links if here.startswith(url)), key=len, default=None)


def _entries() -> list[tuple[Entry, str]]:
    if "menus" not in current_app.extensions:
        views = current_app.view_functions.items()
        listed = sorted((item, endpoint) for endpoint, view in views for item in getattr(view, "entries", ()))
        current_app.extensions["menus"] = listed
    entries: list[tuple[Entry, str]] = current_app.extensions["menus"]
    return entries
