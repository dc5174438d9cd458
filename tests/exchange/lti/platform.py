"""An LMS on loopback. lti1p3platform signs its launches, issues and checks its tokens and reads deep links.

Added here, as in Canvas or Moodle: a login is answered once, a score must be stamped a whole second after the
last, a line item's URL has a query string, and a roster's next page is named in a Link header.
As in Moodle, a mark in `overrides` is shown whatever is sent, and a tool can register itself.
"""

import itertools
import threading
from datetime import datetime
from functools import cache
from types import SimpleNamespace
from urllib.parse import urlencode

from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from flask import Flask, jsonify, render_template_string, request
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.response import generate_next_link
from werkzeug.serving import WSGIRequestHandler, make_server

CLIENT_ID, DEPLOYMENT_ID = "client-7", "deployment-1"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
_SCOPE = "https://purl.imsglobal.org/spec/"
_ROSTER = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
_PAGE = '<!doctype html><html lang="en"><title>LMS</title><link rel="icon" href="data:,">'
_FRAME = _PAGE + '<iframe title="Tool" src="{{ url }}" style="width: 98%; height: 95vh"></iframe>'
_FORM = (
    _PAGE
    + """<form method="post" action="{{ url }}">
{% for name, value in fields.items() %}<input type="hidden" name="{{ name }}" value="{{ value }}">{% endfor %}
</form><script>document.forms[0].submit()</script>"""
)


@cache
def private_key(name):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def person(subject, role="Learner", **details):
    """As a roster lists them."""
    usual = {"name": f"{role} {subject}", "email": f"{subject}@lms.example.org"}
    return {"user_id": subject, "roles": [ROLE + role]} | usual | details


class _Registration(Registration):
    """Holds a loaded key, since reading a PEM for each signature would take most of the tests' time."""

    def use_key(self, name):
        public = private_key(name).public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        self.set_platform_private_key(private_key(name)).set_platform_public_key(public.decode())

    def get_kid(self):
        return self.get_jwks()[0]["kid"]


class _Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self):
        return self._registration


class _Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class _Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        return launch_data


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class Platform:
    """`interfere`, if set, is called before a service's request. A reply that it gives is sent instead."""

    def __init__(self, tool_url):
        self.tool_url, self.registration = tool_url, _Registration()
        self._server = make_server("127.0.0.1", 0, self._app(), threaded=True, request_handler=_Quiet)
        # Under this name it is another site than the tool at 127.0.0.1, so its frames are third parties.
        self.url = f"http://localhost:{self._server.port}"
        self.registration.set_iss(self.url).set_client_id(CLIENT_ID).set_deployment_id(DEPLOYMENT_ID)
        self.registration.set_launch_url(f"{tool_url}/lti/launch").set_oidc_login_url(f"{tool_url}/lti/login")
        self.registration.set_deeplink_launch_url(f"{tool_url}/lti/launch")
        self.registration.set_tool_key_set_url(f"{tool_url}/lti/keys").use_key("first")
        self.configuration = _Configuration(registration=self.registration)
        self.members, self.links, self.scores, self.accepted, self.requests = [], [], {}, [], []
        self.interfere, self.page_size = None, 50
        self.overrides, self.tools, self.offered = {}, [], {}
        self._pending, self._hints, self._guard = {}, itertools.count(1), threading.Lock()

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    @property
    def form(self):
        """What an administrator types to register it."""
        urls = {f"{name}_url": f"{self.url}/{name}" for name in ("auth", "token", "keys")}
        ids = {"issuer": self.url, "client_id": CLIENT_ID, "deployment_ids": DEPLOYMENT_ID}
        return {"name": "Campus LMS", "addresses": self.url, "enabled": "on"} | ids | urls

    def column_url(self, number):
        return f"{self.url}/columns/{number}/item?type_id=3"

    def score(self, subject, column=1):
        return self.scores.get((column, subject), {}).get("scoreGiven")

    def login_url(self, member, *, quiz=None, column=None, choose=False, claims=None):
        """Where following a link leads. `quiz` is the id that its custom parameter holds."""
        hint, login = str(next(self._hints)), _Login(None, self.configuration)
        self._pending[hint] = (member, quiz, column, choose, claims or {})
        login.set_lti_message_hint(hint)
        return login.initiate_login(member["user_id"])

    def framing(self, url):
        return f"{self.url}/frame?{urlencode({'url': url})}"

    def registering(self, link):
        """Where the LMS leads its administrator, who has given it a registration link."""
        query = {"openid_configuration": f"{self.url}/configuration", "registration_token": "may-register"}
        return f"{link}?{urlencode(query)}"

    def answer(self, query):
        """The fields to post to the tool, for the query of its authentication request."""
        fixed = {
            "scope": "openid",
            "response_type": "id_token",
            "response_mode": "form_post",
            "prompt": "none",
        }
        assert query.items() >= (fixed | {"redirect_uri": self.registration.get_launch_url()}).items()
        if query["lti_message_hint"] not in self._pending:
            return {"error": "launch_no_longer_valid", "state": query["state"]}
        member, quiz, column, choose, claims = self._pending.pop(query["lti_message_hint"])
        assert query["login_hint"] == member["user_id"]
        launch = _Launch(SimpleNamespace(get_data=query), self.configuration)
        launch.set_user_data(member["user_id"], member["roles"], member["name"], member["email"])
        launch.set_launch_context_claim("context-1", context_title="Signals & <Systems>")
        launch.set_resource_link_claim(f"link-{column}", title="Week 1")
        launch.set_custom_parameters_claim({"quizdsp_quiz": str(quiz)} if quiz else {})
        launch.set_ags(f"{self.url}/columns", column and self.column_url(column), False)
        launch.set_nrps(f"{self.url}/members")
        launch.set_extra_claims(claims)
        if choose:
            launch.set_dl(f"{self.url}/chosen", extra_data="opaque")
        signed = launch.lti_launch()
        return {"id_token": signed["id_token"], "state": signed["state"]}

    def _app(self):
        app = Flask("lms")
        app.before_request(self._note)
        for path, method, view in [
            ("/frame", "GET", lambda: render_template_string(_FRAME, url=request.args["url"])),
            ("/auth", "GET", self._authorise),
            ("/keys", "GET", lambda: self.configuration.get_jwks()),
            ("/token", "POST", self._issue_token),
            ("/chosen", "POST", self._take_links),
            ("/members", "GET", self._list_members),
            ("/columns", "GET", self._list_columns),
            ("/columns/<int:column>/item/scores", "POST", self._take_score),
            ("/columns/<int:column>/item/results", "GET", self._list_results),
            ("/configuration", "GET", self._describe),
            ("/register", "POST", self._take_tool),
        ]:
            app.add_url_rule(path, path, view, methods=[method])
        return app

    def _note(self):
        self.requests.append(request.path)
        is_service = request.path.startswith(("/members", "/columns"))
        return self.interfere() if self.interfere and is_service else None

    def _authorise(self):
        fields = self.answer(request.args.to_dict())
        return render_template_string(_FORM, url=request.args["redirect_uri"], fields=fields)

    def _issue_token(self):
        with self._guard:  # The library keeps the token that it is checking in the configuration.
            claims = self.configuration.tool_validate_and_decode(request.form["client_assertion"])
            assert (claims["iss"], claims["sub"], claims["aud"]) == (
                CLIENT_ID,
                CLIENT_ID,
                f"{self.url}/token",
            )
            return self.configuration.get_access_token(request.form.to_dict())

    def _take_links(self):
        self.links += self.configuration.validate_deeplinking_resp(request.form.to_dict())
        claims = self.configuration.tool_validate_and_decode(request.form["JWT"])
        assert (claims["iss"], claims["sub"], claims["aud"]) == (CLIENT_ID, CLIENT_ID, self.url)
        assert claims[_SCOPE + "lti-dl/claim/data"] == "opaque"
        assert claims[_SCOPE + "lti/claim/deployment_id"] == DEPLOYMENT_ID
        return f"{_PAGE}<h1>Links in the course: {len(self.links)}</h1>"

    def _require(self, scope):
        assert self.configuration.validate_token(request.authorization.token, [_SCOPE + scope])

    def _list_members(self):
        self._require("lti-nrps/scope/contextmembership.readonly")
        assert request.headers["Accept"] == _ROSTER
        start = request.args.get("From", 0, type=int)  # A tool that changes the URL's case never gets on.
        end = start + self.page_size
        response = jsonify(members=self.members[start:end])
        response.headers.add("Link", f'<{self.url}/members>; rel="first"')
        if end < len(self.members):
            response.headers.add("Link", generate_next_link(f"{self.url}/members?From={end}"))
        return response

    def _list_columns(self):
        self._require("lti-ags/scope/lineitem.readonly")
        return [link["lineItem"] | {"id": self.column_url(n)} for n, link in enumerate(self.links, start=1)]

    def _describe(self):
        paths = {
            "authorization_endpoint": "auth",
            "token_endpoint": "token",
            "jwks_uri": "keys",
            "registration_endpoint": "register",
        }
        return {"issuer": self.url} | {name: f"{self.url}/{paths[name]}" for name in paths} | self.offered

    def _take_tool(self):
        if request.authorization.token != "may-register":
            return "", "401 token_already_used"
        tool, section = request.json, _SCOPE + "lti-tool-configuration"
        assert "id_token" in tool["response_types"]
        assert (tool["application_type"], tool["token_endpoint_auth_method"]) == ("web", "private_key_jwt")
        assert tool["client_name"] and tool[section]["domain"] in tool[section]["target_link_uri"]
        self.registration.set_oidc_login_url(tool["initiate_login_uri"])
        self.registration.set_launch_url(*tool["redirect_uris"])
        self.tools.append(tool)
        return tool | {"client_id": CLIENT_ID, section: tool[section] | {"deployment_id": DEPLOYMENT_ID}}

    def _list_results(self, column):
        """Out of 100, whatever the scores were sent out of."""
        self._require("lti-ags/scope/result.readonly")
        assert request.headers["Accept"] == "application/vnd.ims.lis.v2.resultcontainer+json"
        shown = {
            subject: round(100 * score["scoreGiven"] / score["scoreMaximum"], 5)
            for (number, subject), score in self.scores.items()
            if number == column and "scoreGiven" in score
        } | self.overrides
        return [{"userId": subject, "resultScore": shown[subject], "resultMaximum": 100} for subject in shown]

    def _take_score(self, column):
        self._require("lti-ags/scope/score")
        assert (request.content_type, request.args["type_id"]) == (
            "application/vnd.ims.lis.v1.score+json",
            "3",
        )
        return self.record(column, request.json)

    def record(self, column, score):
        assert {"userId", "timestamp", "activityProgress", "gradingProgress"} <= score.keys()
        assert "scoreGiven" not in score or (
            score["scoreMaximum"] and score["gradingProgress"] == "FullyGraded"
        )
        with self._guard:
            last = self.scores.get((column, score["userId"]))
            if last and _second(score) <= _second(last):
                return {"reason": "Refusing a score with an earlier timestamp"}, 409
            self.scores[column, score["userId"]] = score
            self.accepted.append(score)
        return {}


def _second(score):
    moment = datetime.fromisoformat(score["timestamp"])
    assert moment.tzinfo
    return int(moment.timestamp())
