import re
from datetime import timedelta
from html import unescape

import pytest
from playwright.sync_api import expect
from sqlalchemy import func, insert, select

from quizdsp.courses.people import accounts, api_tokens, bulk_enrolment, membership
from quizdsp.exchange.rosters import importing
from quizdsp.exchange.rosters.reading import Person, Roster
from quizdsp.store.database import writing
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marks import Mark, MarkChange
from tests.fixtures.browser import assert_accessible, log_in
from tests.web.teaching.forms import Form, quiz_url

ABEL, BROWN, CRUZ, DIAZ = "Zoë Ábel", "Yan Brown", "Xi Cruz", "Wes Díaz"


class Class:
    """Ábel has full marks, Cruz half, Díaz is at work and Brown has not begun."""

    def __init__(self, room, client_for):
        self.room, self.course, self.quiz = room, room.course, room.quiz("homework")
        membership.remove(room.session, room.session.get(Membership, (room.course.id, room.student.id)))
        self.people = {name: room.build.member(room.course, name=name) for name in (DIAZ, ABEL, CRUZ, BROWN)}
        for name, section in ((ABEL, "Lab 10"), (CRUZ, "Lab 2"), (DIAZ, "Lab 2")):
            membership.enrol(room.session, room.course, self.people[name], section=section)
        room.sit(self.quiz, 2, 2, student=self.people[ABEL])
        room.sit(self.quiz, 2, 3, student=self.people[CRUZ])
        room.start(self.quiz, self.people[DIAZ])
        self.client, self.base = client_for(room.instructor), f"/courses/{room.course.id}"
        self.urls = {
            "people": f"{self.base}/people/",
            "gradebook": f"{self.base}/gradebook/",
            "results": quiz_url(self.quiz, "results"),
        }

    def names(self, page, query=""):
        response = self.client.get(f"{self.urls[page]}?{query}")
        assert response.status_code == 200
        found = map(unescape, re.findall(r'aria-label="Tick ([^"]+)"', response.text))
        return [name for name in found if name != self.room.instructor.name]

    def tick(self, url, *names):
        return self.client.post(url, data={"people": [self.people[name].id for name in names]})


@pytest.fixture
def class_(room, client_for):
    return Class(room, client_for)


def test_a_student_in_two_sections_is_listed_under_each(class_):
    membership.enrol(class_.room.session, class_.course, class_.people[BROWN], section="Lab 2, Evening")
    assert class_.names("people", "section=Lab+2") == [BROWN, CRUZ, DIAZ]
    assert class_.names("people", "section=Evening") == [BROWN]
    assert 'value="Evening"' in class_.client.get(class_.urls["people"]).text


def test_each_list_sorts_and_filters(class_):
    quiz = f"quiz-{class_.quiz.id}"
    for page in class_.urls:
        assert class_.names(page) == [ABEL, BROWN, CRUZ, DIAZ]
        assert class_.names(page, "sort=-name") == [DIAZ, CRUZ, BROWN, ABEL]
        assert class_.names(page, "sort=section") == [CRUZ, DIAZ, ABEL, BROWN]
        assert class_.names(page, "sort=-section") == [ABEL, CRUZ, DIAZ, BROWN]
        assert class_.names(page, "section=Lab+2") == [CRUZ, DIAZ]
        assert class_.names(page, "section=+") == [BROWN]
        assert class_.names(page, "section=Lab+2&search=wes") == [DIAZ]
        assert class_.names(page, "sort=gone&status=gone&page=9") == [ABEL, BROWN, CRUZ, DIAZ]
    for page, query, expected in [
        ("gradebook", f"sort={quiz}", [CRUZ, ABEL, BROWN, DIAZ]),
        ("gradebook", "sort=-total", [ABEL, CRUZ, BROWN, DIAZ]),
        ("gradebook", "status=no-mark", [BROWN, DIAZ]),
        ("gradebook", "status=missed", []),
        ("results", "sort=-mark", [ABEL, CRUZ, BROWN, DIAZ]),
        ("results", "sort=-ended", [ABEL, CRUZ, BROWN, DIAZ]),
        ("results", "sort=attempt", [ABEL, CRUZ, DIAZ, BROWN]),
        ("results", "status=not-begun", [BROWN]),
        ("results", "status=in-progress", [DIAZ]),
        ("results", "status=handed-in&section=Lab+2", [CRUZ]),
        ("people", "status=staff", []),
    ]:
        assert class_.names(page, query) == expected, query


def test_those_who_missed_a_closed_quiz_are_found(class_, session, clock):
    with writing(session):
        class_.quiz.closes_at = clock.now - timedelta(days=1)
    assert class_.names("gradebook", "status=missed") == [BROWN, DIAZ]


def test_a_stale_page_does_not_overwrite_a_mark_that_came_meanwhile(class_, room):
    page = class_.tick(quiz_url(class_.quiz, "results/marks"), BROWN)
    form, brown = Form(class_.client, page, "Set their marks"), class_.people[BROWN]
    assert form.send(points="9", comment="Absent").status_code == 400
    room.sit(class_.quiz, 2, 2, student=brown)
    refused = form.send(points="0", comment="Absent")
    assert (refused.status_code, room.mark(class_.quiz, brown)) == (409, 1)
    assert "1 of them has a mark" in refused.text and "of them has" not in page.text
    assert Form(class_.client, refused, "Set their marks").send().status_code == 302
    assert room.mark(class_.quiz, brown) == 0


def test_a_stale_page_does_not_excuse_work_that_came_meanwhile(class_, room):
    page = class_.tick(quiz_url(class_.quiz, "results/excuse"), BROWN)
    room.sit(class_.quiz, 2, 2, student=class_.people[BROWN])
    refused = Form(class_.client, page, "Excuse them").send(reason="Absent")
    assert (refused.status_code, room.mark(class_.quiz, class_.people[BROWN])) == (409, 1)
    assert f"an attempt already: {BROWN}." in refused.text


def test_many_are_excused_at_once(class_):
    page = class_.tick(quiz_url(class_.quiz, "results/excuse"), CRUZ, BROWN)
    Form(class_.client, page, "Excuse them").send(reason="Field trip")
    assert class_.names("results", "status=excused") == [BROWN, CRUZ]


def test_removing_someone_at_work_is_asked_about(class_):
    page = class_.tick(f"{class_.base}/people/remove", DIAZ, BROWN)
    asked = Form(class_.client, page, "Remove 2 people").send()
    assert "ends the attempts under way" in asked.text
    assert len(class_.names("people")) == 4
    Form(class_.client, asked, "Go ahead").send()
    assert class_.names("people") == [ABEL, CRUZ]


@pytest.mark.parametrize("ticked", ["", "x", "9" * 40, "-0"])
def test_ticking_nobody_changes_nothing(class_, ticked):
    sent = {"people": ticked, "confirmed": "yes", "list_url": "https://elsewhere.example.org/"}
    assert class_.client.post(f"{class_.base}/people/remove", data=sent).location == class_.urls["people"]
    assert len(class_.names("people")) == 4


def test_the_api_sorts_filters_and_acts(class_, room, client):
    token = api_tokens.issue(room.session, room.instructor, "Test", days=None)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
    base, ids = f"/api/v1{class_.base}", [class_.people[name].id for name in (ABEL, BROWN)]
    assert client.post(f"{base}/people/section", json={"user_ids": ids, "section": "C"}).status_code == 204
    found = client.get(f"{base}/grades?section=C&sort=total").json["items"]
    assert [each["student"]["name"] for each in found] == [BROWN, ABEL]
    assert "off-roster" in client.get(f"{base}/people?status=gone").text
    for wrong, status in ((room.instructor.id, 409), (999, 422)):
        assert client.post(f"{base}/people/remove", json={"user_ids": [*ids, wrong]}).status_code == status
    assert client.post(f"{base}/people/remove", json={"user_ids": ids}).status_code == 204
    assert [each["name"] for each in client.get(f"{base}/people?status=students").json["items"]] == [
        CRUZ,
        DIAZ,
    ]


def test_2000_students_take_as_many_queries_as_200(class_, room, session, count_queries):
    def grow(first, last):
        details = bulk_enrolment.Details(None, "Big", {})
        people = [(accounts.Identity(f"s{n}", f"Sam Number{n}", None), details) for n in range(first, last)]
        bulk_enrolment.enrol_all(session, room.course, people, {})
        ids = session.scalars(select(Membership.user_id).filter_by(section="Big")).all()
        with writing(session):
            session.execute(
                insert(Mark), [{"quiz_id": class_.quiz.id, "user_id": n, "score": 0.5} for n in ids]
            )
        return ids

    def counts(ids):
        queries = ["people:status=invited&sort=number", "people:status=duplicates", "gradebook:sort=-total"]
        queries += ["gradebook:status=missed", "results:sort=ended&status=not-begun&page=2"]
        for query in queries:
            with count_queries() as statements:
                class_.names(*query.split(":"))
            yield len(statements)
        sent = {"people": ",".join(map(str, ids)), "confirmed": "yes", "section": "Other"}
        sent[f"agreed-hides-marks:{class_.quiz.id}"] = len(ids)
        for action in ("section", "remove"):
            with count_queries() as statements:
                assert class_.client.post(f"{class_.base}/people/{action}", data=sent).status_code == 302
            yield len(statements)

    class_.names("people")
    assert list(counts(grow(0, 200))) == list(counts(grow(200, 2200)))
    assert len(class_.names("people")) == 4


def test_marks_for_a_large_class_are_finished_by_a_job(class_, room, session):
    ids = [room.build.member(room.course).id for _ in range(35)]
    sent = {"people": ids, "confirmed": "yes", "points": "1", "comment": "Fire alarm"}
    assert class_.client.post(quiz_url(class_.quiz, "results/marks"), data=sent).status_code == 302
    room.run_jobs()
    assert session.scalars(select(Mark.score).where(Mark.user_id.in_(ids))).all() == [0.5] * 35
    assert session.scalar(select(func.count()).where(MarkChange.comment == "Fire alarm")) == 35


def test_those_no_longer_on_the_roster_are_removed_in_a_browser(room, session, page):
    def import_roster(numbers):
        people = [Person(row=n, name=f"Sam Number{n}", email=f"s{n}@example.org") for n in numbers]
        importing.apply(session, room.course, Roster(tuple(people), None, ()))

    import_roster(range(130))
    import_roster(range(10))
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/people/")
    page.get_by_role("link", name="Show who").click()
    expect(page.get_by_role("button", name="Remove")).to_be_disabled()
    page.get_by_label("Tick all 121").check()
    page.get_by_label("Tick Sam Number11", exact=True).uncheck()
    expect(page.get_by_text("99 of 121 ticked")).to_be_visible()
    page.get_by_label("Tick all 121").check()
    page.get_by_role("button", name="Remove").click()
    assert_accessible(page)
    page.get_by_role("button", name="Remove 121 people").click()
    expect(page.get_by_text("Nobody found")).to_be_visible()
    assert len(membership.members(session, room.course, "student")) == 10
