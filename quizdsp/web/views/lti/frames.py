"""Pages that an LMS may show in a frame.

They never touch the session. Its cookie is withheld from a request that another site makes, so a new one
would replace it and log the person out of an exam in another tab.
"""

from flask import Response, make_response, render_template

from quizdsp.errors import QuizdspError
from quizdsp.exchange.lti import platforms
from quizdsp.store.models.lti import LtiPlatform
from quizdsp.web.errors import status_of
from quizdsp.web.security import content_security_policy


def page(name: str, platform: LtiPlatform, **values: object) -> Response:
    origins = " ".join(platforms.origins(platform))
    response = make_response(render_template(f"lti/{name}.html", platform=platform, **values))
    response.headers["Content-Security-Policy"] = content_security_policy(
        frame_ancestors=origins, form_action=f"'self' {origins}"
    )
    return response


def refusal(error: QuizdspError, name: str = "refused") -> Response:
    """It offers no action, and the LMS may be one that is not registered."""
    return open_page(name, status_of(error), message=str(error))


def open_page(name: str, status: int = 200, **values: object) -> Response:
    """A page that any site may frame."""
    response = make_response(render_template(f"lti/{name}.html", **values), status)
    response.headers["Content-Security-Policy"] = content_security_policy(frame_ancestors="*")
    return response
