"""Emailed links, and the rostered student who comes with the join code."""

import pytest
from sqlalchemy import func, select

from quizdsp.courses.entry import relay
from quizdsp.courses.people import accounts, api_tokens, membership
from quizdsp.store.models.accounts import User
from tests.fixtures.database import PASSWORD
from tests.web.teaching.forms import Form


@pytest.fixture
def ana(room):
    details = {"login": "ana@uni.example.org", "name": "Ana Núñez", "student_number": "0042"}
    return membership.invite(room.session, room.course, **details).user


def sign_up(client, room, login, name="Someone Else"):
    typed = {"login": login, "name": name, "password": PASSWORD, "join_code": room.course.join_code}
    return client.post("/signup", data=typed)


@pytest.mark.parametrize("typed", [["ANA@uni.example.org"], ["0042"], ["ana@example.com", "nunez, ana"]])
def test_the_join_code_leads_to_the_place_by_its_owner_s_mailbox(room, ana, client, mailroom, typed):
    page = sign_up(client, room, *typed)
    assert "a***@uni.example.org" in page.text and PASSWORD not in page.text
    assert client.get("/session").json["user"] is None
    Form(client, page, "Email me my link").send()
    client.post(mailroom.deliver()[ana.login], data={"password": PASSWORD})
    assert client.get("/session").json["user"] == ana.id
    assert room.session.scalar(select(func.count(User.id))) == 3


def test_without_email_the_instructor_is_told(room, ana, client, client_for):
    assert "sends no email" in client.get("/login").text
    page = sign_up(client, room, ana.login)
    assert "separate account" not in page.text
    Form(client, page, "Ask my instructor for my link").send()
    staff, people = client_for(room.instructor), f"/courses/{room.course.id}/people/"
    assert "1 student has asked" in staff.get(people).text
    staff.post(f"{people}{ana.id}/link")
    assert "has asked" not in staff.get(people).text


def test_a_second_account_is_pointed_out_and_merged(room, session, ana, client, client_for):
    page = sign_up(client, room, "ana@example.com", "Ana Nunez")
    Form(client, page, "Create a separate account").send(password=PASSWORD)
    second, quiz = accounts.find(session, "ana@example.com"), room.quiz("homework")
    room.sit(quiz, 2, 3, student=second)
    staff, people = client_for(room.instructor), f"/courses/{room.course.id}/people/"
    assert "2 students may be in the course twice" in staff.get(people).text
    form = Form(staff, staff.post(f"{people}merge", data={"people": [ana.id, second.id]}), "Merge them")
    assert form.send().status_code == 302
    assert "tick exactly two" in staff.get(form.send().location).text  # As after a lost reply.
    (member,) = membership.members_page(session, room.course, search="ana").items
    assert (member.user_id, member.student_number, room.mark(quiz, second)) == (second.id, "0042", 0.5)
    assert client.get("/session").json["user"] == second.id


def test_a_merge_that_replaces_a_mark_is_asked_about(room, build, client_for):
    quiz, twin = room.quiz("homework"), build.member(room.course)
    room.sit(quiz, 2, 3)
    room.sit(quiz, 2, 2, student=twin)
    admin = client_for(build.user(is_admin=True))
    asked = Form(admin, admin.get(f"/admin/people/{room.student.id}/merge?other={twin.login}"), "Merge them")
    asked = asked.send()
    assert "have 50% and 100%, which come to 100%" in asked.text and room.mark(quiz) == 0.5
    Form(admin, asked, "Go ahead").send()
    assert room.mark(quiz) == 1


def test_a_forgotten_password_tells_nobody_who_has_an_account(room, client, mailroom):
    def ask(login):
        forged = {"X-Forwarded-Host": "forged.example.org"}
        return client.post(
            "/login/forgotten", data={"login": login}, headers=forged, follow_redirects=True
        ).text

    assert ask("nobody@example.org").count("on its way") == 1 and mailroom.deliver() == {}
    paths = []
    for _ in range(5):
        assert "on its way" in ask(room.student.login)
        paths += mailroom.deliver().values()
    assert len(paths) == 3
    assert client.post(paths[0], data={"password": "a new password"}).status_code == 302
    spent = client.get(paths[1])
    assert spent.status_code == 404 and 'href="/login/forgotten"' in spent.text


def test_an_instructor_emails_everyone_who_waits(room, ana, client_for, mailroom):
    staff = client_for(room.instructor)
    page = Form(staff, f"/courses/{room.course.id}/people/", "Email them all").send()
    form = Form(staff, page, "Send the invitations")
    form.send()
    form.send()
    assert list(mailroom.deliver()) == [ana.login] and len(mailroom.messages) == 1


def test_the_relay_s_password_is_never_shown(build, session, client_for):
    admin = build.user(is_admin=True)
    client, token = client_for(admin), api_tokens.issue(session, admin, "Test", days=None)
    typed = {"host": "127.0.0.1", "username": "quiz", "password": "hunter22", "sender": "quiz@example.org"}
    form = Form(client, "/admin/email", "Save")
    replies = [form.send(**typed, port="0"), form.send(**typed), form.send(**typed | {"username": "stale"})]
    assert [reply.status_code for reply in replies] == [400, 302, 409]
    assert relay.load(session).password == "hunter22"
    replies += [client.get(url) for url in ("/admin/email", f"/admin/people/{admin.id}/data")]
    replies.append(client.get("/api/v1/site/entry", headers={"Authorization": f"Bearer {token}"}))
    assert replies[-1].json["email"]["username"] == "quiz"
    assert not any("hunter22" in reply.text for reply in replies)
    Form(client, "/admin/email", "Switch off").send()
    assert relay.load(session) is None
