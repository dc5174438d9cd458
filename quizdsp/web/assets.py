"""Static files, under an address that changes with their content so that browsers can keep them for good."""

import hashlib
import re
from functools import cache
from pathlib import Path
from wsgiref.headers import Headers

from flask import Flask, Response
from whitenoise import WhiteNoise

from quizdsp.authoring.markup import MATH_CSS
from quizdsp.web import rules, security

_FOLDER = Path(__file__).parent / "static"
_SITE_STYLES = ("base.css", "components.css", "question.css", "plots.css")
_YEAR = 365 * 24 * 3600


@cache
def url_prefix() -> str:
    digest = hashlib.sha256(MATH_CSS.encode())
    for path in sorted(_FOLDER.rglob("*.*")):
        digest.update(path.read_bytes())
    return f"/static/{digest.hexdigest()[:10]}"


@cache
def attempt_files() -> list[str]:
    """What an attempt's page needs that other pages do not."""
    fonts = sorted(f"fonts/{path.name}" for path in _FOLDER.glob("fonts/stix-*.woff2"))
    return ["css/attempt.css", *sorted(_modules("attempt.js")), *fonts]


def _modules(name: str) -> set[str]:
    imported = re.findall(r'from "\./([\w-]+\.js)"', (_FOLDER / "js" / name).read_text(encoding="utf-8"))
    return {f"js/{name}"}.union(*map(_modules, imported))


@rules.public
def _stylesheet() -> Response:
    """Every page's styles in one request."""
    sheets = [(_FOLDER / "css" / name).read_text(encoding="utf-8") for name in _SITE_STYLES]
    headers = {"Cache-Control": f"public, max-age={_YEAR}"}
    return Response("\n".join([*sheets, MATH_CSS]), mimetype="text/css", headers=headers)


def _add_headers(headers: Headers, *_: str) -> None:
    headers["Content-Security-Policy"] = security.content_security_policy()
    headers["X-Content-Type-Options"] = "nosniff"


def init_app(app: Flask) -> None:
    # A class that starts an exam asks for thousands of files, which Flask takes several times as long over.
    app.wsgi_app = WhiteNoise(  # type: ignore[method-assign]
        app.wsgi_app,
        root=str(_FOLDER),
        prefix=url_prefix(),
        max_age=_YEAR,
        allow_all_origins=False,
        add_headers_function=_add_headers,
    )
    app.add_template_global(attempt_files)
    app.add_url_rule(f"{url_prefix()}/css/site.css", "stylesheet", _stylesheet)
