"""Static files, under an address that changes with their content so that browsers can keep them for good."""

import hashlib
import mimetypes
from functools import cache
from pathlib import Path

from flask import Flask, Response

from quizdsp.authoring.markup import MATH_CSS
from quizdsp.web import rules

_FOLDER = Path(__file__).parent / "static"
_SITE_STYLES = ("base.css", "components.css", "question.css")
_YEAR = 365 * 24 * 3600


@cache
def url_prefix() -> str:
    digest = hashlib.sha256(MATH_CSS.encode())
    for path in sorted(_FOLDER.rglob("*.*")):
        digest.update(path.read_bytes())
    return f"/static/{digest.hexdigest()[:10]}"


@rules.public
def _stylesheet() -> Response:
    """Every page's styles in one request."""
    sheets = [(_FOLDER / "css" / name).read_text(encoding="utf-8") for name in _SITE_STYLES]
    headers = {"Cache-Control": f"public, max-age={_YEAR}"}
    return Response("\n".join([*sheets, MATH_CSS]), mimetype="text/css", headers=headers)


def init_app(app: Flask) -> None:
    # Windows takes these from its registry, where they are often wrong, and modules then fail to load.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("font/woff2", ".woff2")
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = _YEAR
    app.add_url_rule(f"{url_prefix()}/css/site.css", "stylesheet", _stylesheet)
