from types import SimpleNamespace

import pytest

from quizdsp.courses.errors import ThrottledError
from quizdsp.web.serving import rates
from quizdsp.web.serving.rates import Buckets, Rate

pytestmark = pytest.mark.usefixtures("sqlite_only")

PREVIEW = {"kind": "number", "text": "1/2", "variables": [], "unit": None, "form": None}


@pytest.fixture
def timer(monkeypatch):
    timer = SimpleNamespace(now=1e6, monotonic=lambda: timer.now)
    monkeypatch.setattr(rates, "time", timer)
    return timer


@pytest.fixture
def tight(timer, monkeypatch):
    for name in ("SAVES", "REQUESTS", "STRANGERS_PREVIEWS"):
        monkeypatch.setattr(rates, name, Rate(per_second=0.5, burst=2))


def admitted(buckets, rate, tries, who="a"):
    for count in range(tries):
        try:
            buckets.spend(rate, who)
        except ThrottledError:
            return count
    return tries


def test_a_burst_and_then_the_steady_rate(timer):
    buckets = Buckets()
    assert admitted(buckets, rates.SAVES, 10_000) == 600
    timer.now += 2
    assert admitted(buckets, rates.SAVES, 10_000) == 60
    timer.now += 3600
    assert admitted(buckets, rates.SAVES, 10_000) == 600


def test_memory_is_bounded(timer, monkeypatch):
    monkeypatch.setattr(rates, "MAX_REMEMBERED", 100)
    buckets = Buckets()
    for number in range(1000):
        buckets.spend(rates.SAVES, str(number))
        assert len(buckets) <= 100


def test_one_runaway_login_stops_neither_its_own_saves_nor_a_neighbour(room, client_for, build, tight, timer):
    question = room.questions(room.start(room.quiz()))[0]
    runaway, neighbour = client_for(room.student), client_for(build.member(room.course))

    def save(count):
        body = {"text": str(count), "version": 0, "tab": "a", "sequence": count, "seconds": 0}
        return runaway.post(f"/answers/{question.id}/x", json=body)

    assert [runaway.get("/courses/").status_code for _ in range(3)] == [200, 200, 429]
    assert neighbour.get("/courses/").status_code == 200
    replies = [save(count) for count in (1, 2, 3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    timer.now += int(replies[-1].headers["Retry-After"])
    assert save(3).json["text"] == "3"


def test_strangers_are_counted_by_address_and_only_for_previews(app, client, tight):
    def preview(address):
        return client.post("/preview", json=PREVIEW, environ_base={"REMOTE_ADDR": address}).status_code

    assert [preview("192.0.2.1") for _ in range(3)] == [200, 200, 429]
    assert preview("192.0.2.2") == 200
    assert {
        client.get("/login", environ_base={"REMOTE_ADDR": "192.0.2.1"}).status_code for _ in range(3)
    } == {200}
    app.config["RATE_LIMITS"] = False
    assert preview("192.0.2.1") == 200


def test_the_browser_sends_a_refused_save_again(page, room, app, timer):
    from playwright.sync_api import expect

    from tests.fixtures.browser import log_in

    attempt = room.start(room.quiz())
    log_in(page, room.student)
    page.goto(f"/attempts/{attempt.id}")
    admitted(app.extensions["rates"], rates.SAVES, 10_000, f"{room.student.id}:{room.student.session_key}")
    page.locator("[data-notation]").first.fill("42")
    expect(page.locator(".save-state")).to_have_text("Not saved")
    timer.now += 1
    expect(page.locator(".save-state")).to_have_text("Saved")
    assert room.questions(attempt)[0].texts == {"x": "42"}
