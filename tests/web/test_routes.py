"""Every route, as every kind of visitor. A new route is covered as soon as it exists."""

from pathlib import Path

import pytest

from quizdsp.courses.people import links
from quizdsp.store.instance import Instance
from tests.fixtures.browser import PHONE, assert_accessible, watched_page
from tests.fixtures.database import Builder, fresh_database
from tests.fixtures.web import make_app, serving
from tests.web.world import EVERYONE, World

# The route table does not depend on the database.
_APP = make_app(Instance(Path.cwd(), "a key", database=None))
ROUTES = sorted(_APP.url_map.iter_rules(), key=lambda route: (route.endpoint, route.rule))
# axe-core takes most of a minute over all the formulas.
SHORTER = {"reference.index": "?topic=z"}


def each(routes):
    routes = list(routes)
    return pytest.mark.parametrize("route", routes, ids=[route.endpoint for route in routes])


def rule_of(route):
    return getattr(_APP.view_functions[route.endpoint], "rule", None)


def methods_of(route):
    return sorted(route.methods - {"HEAD", "OPTIONS"})


def is_refusal(response):
    sent_to_log_in = response.status_code == 302 and response.location.startswith("/login")
    return sent_to_log_in or response.status_code in (401, 403, 404)


@pytest.fixture(scope="module")
def world(migrated_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    with fresh_database(migrated_url, folder) as database, database.session() as session:
        yield World(make_app(Instance(folder, "k" * 32, database)), Builder(session))


@pytest.fixture(scope="module")
def clients(world):
    return {who: world.client(who) for who in EVERYONE}


@each(ROUTES)
def test_only_those_whom_the_rule_names_get_in(route, world, clients):
    assert rule_of(route), f"{route} states no access rule"
    admitted, url = world.admitted[rule_of(route).name], world.url(route)
    for who in sorted(EVERYONE - admitted):
        for method in methods_of(route):
            response = clients[who].open(url, method=method, json=world.bodies.get(route.endpoint))
            assert is_refusal(response), f"{method} {url} gave {who} a {response.status_code}"
    if "GET" in route.methods and route.endpoint not in world.absent:
        for who in sorted(admitted):
            with clients[who].get(url) as response:
                assert response.status_code < 400, f"GET {url} gave {who} a {response.status_code}"
                assert not is_refusal(response), f"GET {url} sent {who} to log in"


def names_a_row_of_a_course(route):
    return "course_id" in route.arguments and sum(name.endswith("_id") for name in route.arguments) > 1


@each(filter(names_a_row_of_a_course, ROUTES))
def test_a_row_is_not_reached_through_another_course(route, world, clients):
    url = world.url(route, course_id=world.other_course.id)
    for method in methods_of(route):
        response = clients["outsider"].open(url, method=method, json=world.bodies.get(route.endpoint))
        assert is_refusal(response), f"{method} {url} gave a {response.status_code}"


def test_a_view_without_a_rule_is_never_served(app):
    app.add_url_rule("/forgotten", "forgotten", lambda: "secret")
    with pytest.raises(RuntimeError, match="states no access rule"):
        app.test_client().get("/forgotten")


@pytest.fixture(scope="module")
def site_page(browser, world):
    with serving(world.app) as url, watched_page(browser, url, viewport=PHONE) as page:
        yield page, url


@each(route for route in ROUTES if "GET" in route.methods)
def test_page_is_accessible(route, world, clients, site_page):
    """On a phone, where most can go wrong. About half the pages are seen dark; they share their colours."""
    page, base = site_page
    order = ("student", "instructor", "admin")
    who = next((who for who in order if who in world.admitted[rule_of(route).name]), "stranger")
    with clients[who].get(world.url(route), follow_redirects=True) as response:
        assert response.headers["X-Content-Type-Options"] == "nosniff"
        if response.mimetype != "text/html":
            return
    page.context.clear_cookies()
    if cookie := clients[who].get_cookie("quizdsp_session"):
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": base}])
    page.emulate_media(color_scheme="dark" if len(route.endpoint) % 2 else "light")
    page.goto(world.url(route) + SHORTER.get(route.endpoint, ""))
    assert_accessible(page)


def test_the_setup_page_is_accessible(page, session):
    """It exists only before there is an administrator, so the walk above cannot reach it."""
    page.goto(links.SETUP_PATH.format(token=links.setup_token(session)))
    assert page.get_by_role("button", name="Create administrator").is_visible()
    assert_accessible(page)
