"""Looking up a question's key, and sending a page's form as a browser without scripts would."""

import re
from html.parser import HTMLParser

from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import submission
from quizdsp.store.models.attempts import Attempt

RESIDUES = "z/partial-fractions"
CONVOLUTION = "signals/convolution-dt"


def latest_attempt(session):
    newest = select(Attempt).order_by(Attempt.id.desc()).execution_options(populate_existing=True)
    return session.scalars(newest).first()


def latest_questions(session):
    return submission.load_questions(session, latest_attempt(session))


def key_of(question):
    """Each box's name in the page, with the right answer."""
    return {
        f"answer-{question.id}-{part.name}": part.reference
        for part in stored_variants.current(question).parts
    }


def words_of(response):
    return " ".join(re.sub(r"<[^>]*>", "", response.text).split())


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "input" and attributes.get("type") in ("text", "hidden") and "name" in attributes:
            self.values[attributes["name"]] = attributes.get("value", "")


def fields_of(response):
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def press(client, page, action, typed=None):
    """Send a page's form to a button's address, with `typed` in its boxes."""
    return client.post(action, data=fields_of(page) | (typed or {}), csrf=False, follow_redirects=True)
