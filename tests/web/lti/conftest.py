import re
from urllib.parse import parse_qsl, urlsplit

import pytest


class Visitor:
    """A browser without scripts that comes from the LMS."""

    def __init__(self, app, lms):
        self.client, self.lms, self.ticket = app.test_client(), lms, None

    def signed(self, member, **link):
        """Log in as far as the fields that the LMS posts back."""
        check = self.client.get(self.lms.login_url(member, **link)).location
        asked = self.client.get(f"https://localhost{check}").location
        assert asked.startswith(f"{self.lms.url}/auth?")
        return self.lms.answer(dict(parse_qsl(urlsplit(asked).query)))

    def post(self, fields):
        response = self.client.post("https://localhost/lti/launch", data=fields, csrf=False)
        if ticket := re.search(r'name="ticket" value="([^"]+)"', response.text):
            self.ticket = ticket[1]
        return response

    def launch(self, member, **link):
        return self.post(self.signed(member, **link))

    def step(self, name, origin="https://localhost", **fields):
        data, headers = {"ticket": self.ticket, **fields}, {"Origin": origin}
        return self.client.post(f"https://localhost/lti/{name}", data=data, headers=headers, csrf=False)

    @property
    def user_id(self):
        return self.client.get("https://localhost/session").json["user"]


@pytest.fixture
def visitor(app, lms):
    return Visitor(app, lms)
