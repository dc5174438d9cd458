"""The SMTP relay through which the site sends email, if it has one."""

import re
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, make_msgid

from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import site
from quizdsp.store import clock

SECURITIES = ("starttls", "tls", "none")

_NAME = "mail"
_TIMEOUT_SECONDS = 15
_HOST = re.compile(r"[a-z0-9:][a-z0-9.:-]*", re.ASCII | re.IGNORECASE)
_SITE_URL = re.compile(r"https?://[^/?#@\s]+(/[^?#\s]*)?")
# One bare address. Anything that a header could read as a second one, or as encoded words, is left out.
_ADDRESS = re.compile(r"[\w'+%&-]+(\.[\w'+%&-]+)*@[\w-]+(\.[\w-]+)*")
_LONGEST_REPLY = 200


@dataclass(frozen=True)
class Relay:
    """Links in emails begin with `site_url`, and never with the host that a request names."""

    host: str = ""
    port: int = 587
    security: str = "starttls"
    username: str = ""
    password: str = field(default="", repr=False)
    sender: str = ""
    site_url: str = ""


def load(session: Session) -> Relay | None:
    stored = site.stored(session, _NAME)
    return Relay(**stored) if stored else None


def save(session: Session, typed: Relay) -> None:
    """An empty password keeps the stored one, but only for the relay and account that it was given for."""
    relay = _checked(typed)
    if relay.username and not relay.password:
        old = load(session) or Relay()
        if (old.host, old.port, old.username) != (relay.host, relay.port, relay.username):
            raise RefusedError("Type the password for this relay and username.", "password")
        relay = replace(relay, password=old.password)
    site.store(session, _NAME, asdict(relay))


def forget(session: Session) -> None:
    site.store(session, _NAME, {})


def is_address(text: str) -> bool:
    return bool(_ADDRESS.fullmatch(text))


def message(relay: Relay, site_name: str, to: str, subject: str, text: str) -> EmailMessage:
    """Plain text, to one address that has passed `is_address`."""
    mail = EmailMessage(SMTP.clone(cte_type="7bit"))
    mail["From"], mail["To"] = Address(site_name, *relay.sender.split("@")), to
    mail["Subject"], mail["Date"] = subject, format_datetime(clock.now())
    mail["Message-ID"] = make_msgid(domain=relay.sender.partition("@")[2])
    mail["Auto-Submitted"] = "auto-generated"
    mail.set_content(text)
    return mail


@contextmanager
def connected(relay: Relay) -> Iterator[smtplib.SMTP]:
    """Every failure is an `OSError`. With TLS, the relay's certificate must be valid."""
    trust, place = ssl.create_default_context(), (relay.host, relay.port)
    server = (
        smtplib.SMTP_SSL(*place, timeout=_TIMEOUT_SECONDS, context=trust)
        if relay.security == "tls"
        else smtplib.SMTP(*place, timeout=_TIMEOUT_SECONDS)
    )
    with closing(server):
        if relay.security == "starttls":
            server.starttls(context=trust)
        if relay.username:
            server.login(relay.username, relay.password)
        yield server
        with suppress(OSError):  # Everything has been accepted by now.
            server.quit()


def send_trial(session: Session, to: str) -> None:
    """At once, so that an administrator reads what the relay says."""
    relay = load(session)
    if relay is None:
        raise RefusedError("Save a relay first.")
    if not is_address(to):
        raise RefusedError("Type one email address.", "to")
    name = site.load(session).name
    try:
        with connected(relay) as server:
            server.send_message(message(relay, name, to, f"{name} can send email", f"{relay.site_url}/\n"))
    except OSError as error:
        raise RefusedError(cause_of(error)) from None


def refusal_in(error: OSError) -> tuple[int, bytes | str] | None:
    """The relay's code and words, if it answered at all."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    return (error.smtp_code, error.smtp_error) if isinstance(error, smtplib.SMTPResponseException) else None


def cause_of(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "The relay refused the username or the password."
    if refusal := refusal_in(error):
        code, words = refusal
        text = words.decode(errors="replace") if isinstance(words, bytes) else words
        return f"The relay answered {code}: {text[:_LONGEST_REPLY]}"
    return f"The relay could not be used: {error.strerror or error}"


def _checked(typed: Relay) -> Relay:
    host = validation.line(typed.host, "host", "The relay's host")
    if not _HOST.fullmatch(host) or not all(0 < len(label) < 64 for label in host.split(".")):
        raise RefusedError("Give only the host's name, such as smtp.example.org.", "host")
    validation.within(typed.port, 1, 65_535, "port", "The port")
    validation.one_of(typed.security, SECURITIES, "security", "The encryption")
    username = validation.line(typed.username, "username", "The username", required=False)
    if username and typed.security == "none":
        raise RefusedError(
            "A password is never sent unencrypted. Choose TLS, or give no username.", "security"
        )
    if typed.password and not username:
        raise RefusedError("A password needs a username.", "username")
    if not (username + typed.password).isascii():
        raise RefusedError("SMTP takes only ASCII characters in a username and password.", "password")
    sender = validation.line(typed.sender, "sender", "The sender's address")
    if not (is_address(sender) and sender.isascii()):
        raise RefusedError("Type one email address, without a name.", "sender")
    site_url = validation.line(typed.site_url, "site_url", "The site's address").rstrip("/")
    if not _SITE_URL.fullmatch(site_url):
        raise RefusedError("Give a whole address, such as https://quiz.example.org.", "site_url")
    return replace(typed, host=host, username=username, sender=sender, site_url=site_url)
