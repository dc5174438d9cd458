"""Dynamic registration."""

import pytest

from quizdsp.exchange.lti import messages, platforms, registration
from tests.fixtures.browser import PHONE, assert_accessible, log_in

person = pytest.importorskip("tests.exchange.lti.platform").person


@pytest.fixture
def link(session, lms):
    token = registration.invite(session, "Campus LMS", lms.url)
    return lms.registering(f"https://localhost/lti/register/{token}")


def test_a_link_registers_once_and_launches_then_work(client, session, lms, link, visitor):
    assert "Register" in client.get(link).text
    assert lms.requests == []
    assert "Campus LMS is registered" in client.post(link, csrf=False).text
    (platform,) = platforms.registered(session)
    for field in ("issuer", "client_id", "auth_url", "token_url", "keys_url"):
        assert getattr(platform, field) == lms.form[field]
    assert platform.deployment_ids == [lms.form["deployment_ids"]]
    assert set(lms.tools[0]["scope"].split()) >= {messages.SCORE_SCOPE, messages.MEMBERS_SCOPE}
    assert "Make a new account" in visitor.launch(person("t1", "Instructor")).text
    assert "has been used" in client.post(link, csrf=False).text
    assert len(lms.tools) == 1


@pytest.mark.usefixtures("sqlite_only")
def test_a_failure_names_its_cause_and_spends_nothing(client, session, lms, link, clock):
    def refusal(url=link, **offered):
        lms.offered = offered
        response = client.post(url, csrf=False)
        assert response.status_code >= 400
        return response.text

    elsewhere = lms.url.replace("localhost", "127.0.0.1")  # The same server, by a name that is not invited.
    assert "this link is for" in refusal(link.replace("%2Flocalhost", "%2F127.0.0.1"))
    assert "has been used" in refusal(link.replace("/register/", "/register/x"))
    assert "malformed" in refusal(link + "%0A")
    assert lms.requests == []
    assert "this link is for" in refusal(registration_endpoint=f"{elsewhere}/register")
    assert "jwks_uri" in refusal(jwks_uri=None)
    assert "token_already_used" in refusal(link + "-twice")
    assert (lms.tools, platforms.registered(session)) == ([], [])
    assert client.get(link).status_code == 200
    clock.advance(days=8)
    assert "has expired" in refusal()


@pytest.mark.parametrize(
    ("named", "audience"), [("https://auth.example.org/token",) * 2, ("lms.example.org", "")]
)
def test_only_an_address_is_taken_as_the_audience(client, session, lms, link, sqlite_only, named, audience):
    lms.offered = {"authorization_server": named}
    client.post(link, csrf=False)
    assert platforms.registered(session)[0].audience == audience


def test_in_the_lms_s_frame_it_ends_with_the_message_to_close(new_page, lms, build):
    page = new_page(viewport=PHONE)
    log_in(page, build.user("Admin", is_admin=True))
    page.goto("/admin/lti/invite")
    page.get_by_label("Name", exact=True).fill("Campus LMS")
    page.get_by_label("Addresses").fill(lms.url)
    page.get_by_role("button", name="Make the link").click()
    link = page.get_by_text("/lti/register/").text_content().strip()
    assert_accessible(page)

    page.goto(lms.framing(lms.registering(link)))
    page.evaluate("addEventListener('message', (event) => { window.heard = event.data.subject; })")
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Register").press("Enter")
    frame.get_by_role("heading", name="Campus LMS is registered").wait_for()
    page.frames[1].wait_for_load_state()
    frame.get_by_role("button", name="Back to the LMS").press("Enter")
    page.wait_for_function("() => window.heard === 'org.imsglobal.lti.close'")
