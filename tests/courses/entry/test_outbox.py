import ssl
from dataclasses import replace

import pytest
from aiosmtpd.smtp import AuthResult

from quizdsp.courses.entry import outbox, relay
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import links, membership
from tests.courses.classroom import race


def invite(room, *logins, **details):
    members = [
        membership.invite(room.session, room.course, login=each, name="Zoë 王", **details) for each in logins
    ]
    return outbox.invite(room.session, room.course, [room.student.id, *(each.user_id for each in members)])


def errors(session):
    session.expire_all()
    return {mail.user.login: (mail.error, bool(mail.due_at)) for mail in outbox.unsent(session).items}


def test_an_invitation_outlasts_an_outage_and_comes_once(room, session, closed_mailroom, clock):
    assert invite(room, "zoe@example.org", "no-address") == 1
    assert closed_mailroom.deliver() == {}
    assert "could not be used" in errors(session)["zoe@example.org"][0]
    clock.advance(days=2)
    with closed_mailroom.open():
        (path,) = closed_mailroom.deliver().values()
        clock.advance(days=1)
        assert closed_mailroom.deliver() == {}
    assert links.holder(session, path.rpartition("/")[2]).login == "zoe@example.org"
    ((_, message),) = closed_mailroom.messages
    assert "Zoë 王" in message.get_content() and room.course.title in message["Subject"]
    assert errors(session) == {}


def test_one_bad_address_holds_up_no_other(room, session, mailroom, clock):
    mailroom.refusals = {"gone@example.org": "550 No such user", "full@example.org": "452 Full"}
    odd = ["a@example.org,b@example.org", "=?utf-8?q?x?=@example.org"]
    invite(room, *odd, *mailroom.refusals, "good@example.org")
    assert list(mailroom.deliver()) == ["good@example.org"]
    assert errors(session) == dict.fromkeys(odd, ("They have no usable email address.", False)) | {
        "gone@example.org": ("The relay answered 550: No such user", False),
        "full@example.org": ("The relay answered 452: Full", True),
    }
    clock.advance(days=4)
    assert mailroom.deliver() == {} and not errors(session)["full@example.org"][1]
    mailroom.refusals.clear()
    outbox.retry_all(session)
    assert mailroom.deliver().keys() == {"gone@example.org", "full@example.org"}


def test_two_servers_send_each_message_once(room, database, mailroom):
    invite(room, *(f"s{number}@example.org" for number in range(8)))
    race(database, outbox.send_due_mail, outbox.send_due_mail)
    assert sorted(to for (to,), _ in mailroom.messages) == [f"s{number}@example.org" for number in range(8)]


def test_a_roster_s_address_gets_no_link_to_an_account_with_powers(room, session, build, mailroom):
    build.user(login="prof", can_teach=True, email="listed@example.org")
    assert invite(room, "prof", lms_ids={"email": "listed@example.org"}) == 0
    outbox.ask_for_link(session, "prof", "192.0.2.1")
    assert invite(room, "zoe", lms_ids={"email": "zoe@example.org"}) == 1
    assert list(mailroom.deliver()) == ["zoe@example.org"]


def test_a_password_goes_only_to_a_relay_with_a_valid_certificate(session, closed_mailroom, monkeypatch):
    trustme = pytest.importorskip("trustme")
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    secured = replace(closed_mailroom.relay, security="starttls", username="quiz")
    relay.save(session, replace(secured, password="wrong"))

    def authenticate(*arguments):
        return AuthResult(success=arguments[-1].password == b"right", handled=False)

    with closed_mailroom.open(tls_context=tls, auth_required=True, authenticator=authenticate):
        with pytest.raises(RefusedError, match="certificate"):
            relay.send_trial(session, "admin@example.org")
        with authority.cert_pem.tempfile() as trusted:
            monkeypatch.setenv("SSL_CERT_FILE", trusted)
            with pytest.raises(RefusedError, match="refused the username"):
                relay.send_trial(session, "admin@example.org")
            relay.save(session, replace(secured, password="right"))
            relay.save(session, secured)
            relay.send_trial(session, "admin@example.org")
    assert len(closed_mailroom.messages) == 1
    for change, field in [({"host": "localhost"}, "password"), ({"security": "none"}, "security")]:
        with pytest.raises(RefusedError) as refused:
            relay.save(session, replace(secured, **change))
        assert refused.value.field == field
