"""Our quicker Flask and Jinja give what the plain ones do."""

import re

import pytest
from flask import Flask, g
from jinja2 import Environment, UndefinedError, pass_context
from markupsafe import Markup

VALUES = ["", "plain", "<b>&'\"", Markup("<i>"), 3, -0.5, None, True, ["<"], {"key": "<"}]
SOURCES = [
    "{{ value }}",
    "{{ value.key }}|{{ value.missing is defined }}|{{ value.real }}",
    "{% macro shown(x) %}<p>{{ x }}{{ caller() if caller }}</p>{% endmacro %}{{ shown(value) }}"
    "{% call shown(1) %}{{ value }}{% endcall %}",
    "{% set block %}{{ value }}{% endset %}{{ block }}{{ block ~ value }}",
    "{% for item in [value] %}{% set own = item %}{{ loop.index }}{{ peek('own') }}{% endfor %}",
    "{% set found = namespace(n=value) %}{{ found.n }}{{ found.n }}",
]


@pytest.mark.parametrize("source", SOURCES)
def test_a_template_is_filled_as_plain_jinja_fills_it(app, sqlite_only, source):
    peek = pass_context(lambda context, name: context[name])
    ours, plain = app.jinja_env.from_string(source), Environment(autoescape=True).from_string(source)
    for value in VALUES:
        assert ours.render(value=value, peek=peek) == plain.render(value=value, peek=peek)


def test_an_attribute_of_nothing_is_still_an_error(app, sqlite_only):
    with pytest.raises(UndefinedError):
        app.jinja_env.from_string("{{ nothing.name }}").render()


@pytest.mark.parametrize("prefix", ["", "/quiz"])
def test_every_link_is_the_one_that_plain_flask_builds(app, build, sqlite_only, prefix):
    with app.test_request_context("/attempts/1", base_url=f"http://localhost{prefix}"):
        g.course = build.course()
        for route in app.url_map.iter_rules():
            values = {name: 7 if f"<int:{name}>" in route.rule else "a b?é" for name in route.arguments}
            values |= {name: one for one, name in re.findall(r"<any\((\w+).*?\):(\w+)>", route.rule)}
            values |= route.defaults or {}
            in_course = {name: value for name, value in values.items() if name != "course_id"}
            for given in (values, values | {"sort": 2}, values | {"sort": None}, values | {"_anchor": "x"}):
                assert app.url_for(route.endpoint, **given) == Flask.url_for(app, route.endpoint, **given)
            if route.endpoint.startswith("teaching.") and "course_id" in values:
                assert f"/courses/{g.course.id}" in app.url_for(route.endpoint, **in_course)
        assert app.url_for(".summary", attempt_id=3) == f"{prefix}/attempts/3/summary"
