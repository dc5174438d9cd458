"""The OpenID Connect login that begins a launch, and the launch that answers it.

Nothing is stored until a platform has signed: the state names the platform and a deadline, and both the nonce
and the browser's proof are derived from it with the site's secret.
"""

import hmac
import re
import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from urllib.parse import urlencode

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from quizdsp.courses.background import worker
from quizdsp.courses.people import passwords
from quizdsp.exchange.lti import extra, id_tokens, messages, platforms, transport
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.exchange.lti.messages import Message, Person
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.lti import LtiLaunch, LtiPlatform

LOGIN_LIFETIME = timedelta(minutes=10)
# Longer than a login lasts, so that a nonce is remembered for as long as it could be replayed.
TICKET_LIFETIME = timedelta(hours=1)

_STATE = re.compile(r"([0-9]{1,18})-([0-9]{1,12})-[0-9a-f]{32}")
_EXPIRED = "The launch has expired."
_USED = "This launch has been used already."


@dataclass(frozen=True)
class Login:
    state: str
    secret: str

    @property
    def nonce(self) -> str:
        return self._derived("nonce")

    @property
    def proof(self) -> str:
        """For a cookie. Only the browser that began the login has it."""
        return self._derived("proof")

    def is_proved_by(self, cookie: str) -> bool:
        return hmac.compare_digest(cookie.encode(errors="replace"), self.proof.encode())

    def _derived(self, purpose: str) -> str:
        text = f"lti {purpose} {self.state}".encode(errors="replace")
        return hmac.new(self.secret.encode(), text, "sha256").hexdigest()


@dataclass(frozen=True)
class Launch:
    ticket: str
    platform: LtiPlatform
    message: Message


def begin(platform: LtiPlatform, secret: str) -> Login:
    deadline = int((clock.now() + LOGIN_LIFETIME).timestamp())
    return Login(f"{platform.id}-{deadline}-{secrets.token_hex(16)}", secret)


def platform_of(session: Session, login: Login) -> LtiPlatform:
    match = _STATE.fullmatch(login.state)
    if not match:
        raise LaunchError("The launch did not begin here.")
    if int(match[2]) <= clock.now().timestamp():
        raise LaunchError(_EXPIRED)
    return _enabled(session, int(match[1]))


def authorisation_url(platform: LtiPlatform, login: Login, hints: Mapping[str, str], launch_url: str) -> str:
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": launch_url,
        "state": login.state,
        "nonce": login.nonce,
    }
    query |= {name: hints[name] for name in ("login_hint", "lti_message_hint") if name in hints}
    return transport.with_query(platform.auth_url, urlencode(query))


def accept(session: Session, login: Login, cookie: str, id_token: str) -> Launch:
    extra.require()
    platform = platform_of(session, login)
    if not login.is_proved_by(cookie):
        raise LaunchError("This launch has been used already, or began in another browser.")
    claims = id_tokens.verified_claims(session, platform, id_token)
    if claims["nonce"] != login.nonce:
        raise LaunchError("The launch answers another login than this one.")
    launch = Launch(secrets.token_urlsafe(32), platform, messages.read_launch(claims))
    _require_welcome(platform, launch.message)
    first_use = insert_for(session, LtiLaunch).values(
        nonce=login.nonce,
        ticket_hash=passwords.token_hash(launch.ticket),
        platform_id=platform.id,
        message=asdict(launch.message),
        expires_at=clock.now() + TICKET_LIFETIME,
    )
    with writing(session):
        if not session.scalar(first_use.on_conflict_do_nothing().returning(LtiLaunch.nonce)):
            raise LaunchError(_USED)
    return launch


def resume(session: Session, ticket: str) -> Launch:
    live = (LtiLaunch.ticket_hash == passwords.token_hash(ticket)) & (LtiLaunch.expires_at > clock.now())
    row = session.scalar(select(LtiLaunch).where(live))
    if row is None:
        raise LaunchError(_EXPIRED)
    message = replace(Message(**row.message), person=Person(**row.message["person"]))
    return Launch(ticket, _enabled(session, row.platform_id), message)


def spend(session: Session, launch: Launch, *, logged_in: bool) -> None:
    """A ticket is good for one login, so after logging out, a page left open in the LMS is no key."""
    unspent = update(LtiLaunch).filter_by(ticket_hash=passwords.token_hash(launch.ticket), logged_in=False)
    with writing(session):
        first_use = session.connection().scalar(unspent.values(logged_in=True).returning(LtiLaunch.nonce))
    if not (first_use or logged_in):
        raise LaunchError(_USED)


@worker.periodic(seconds=600)
def forget_old_launches(session: Session) -> None:
    with writing(session):
        session.execute(delete(LtiLaunch).where(LtiLaunch.expires_at <= clock.now()))


def _require_welcome(platform: LtiPlatform, message: Message) -> None:
    if platform.deployment_ids and message.deployment_id not in platform.deployment_ids:
        raise LaunchError(
            f"The deployment ID “{message.deployment_id}” is not registered. A site administrator can add it."
        )
    if message.person.role is None:
        raise LaunchError("Only the course's students, teaching assistants and instructors can open this.")
    if message.return_url and message.person.role != "instructor":
        raise LaunchError("Only the course's instructors can choose a quiz.")
    if message.return_url and (objection := platforms.objection_to(platform, message.return_url)):
        raise LaunchError(objection)


def _enabled(session: Session, platform_id: int) -> LtiPlatform:
    platform = session.get(LtiPlatform, platform_id, populate_existing=True)
    if not (platform and platform.enabled):
        raise LaunchError("This LMS is no longer registered here, or is switched off.")
    return platform
