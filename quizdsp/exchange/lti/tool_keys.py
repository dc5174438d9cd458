"""The keys with which the tool signs."""

import secrets
import time
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from quizdsp.exchange.lti import extra
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.lti import LtiKey

# Platforms keep a copy of the key set, so a new key is published for a while before it signs.
NOTICE = timedelta(hours=1)
OVERLAP = timedelta(days=1)
_MESSAGE_SECONDS = 300
# A platform whose clock is a little behind would refuse a message from its future.
_BACKDATED_SECONDS = 10


def published(session: Session) -> Sequence[LtiKey]:
    """Newest first. The first key is made when it is first needed."""
    live = LtiKey.published_until.is_(None) | (LtiKey.published_until > clock.now())
    query = select(LtiKey).where(live).order_by(LtiKey.signs_from.desc(), LtiKey.kid)
    while not (keys := session.scalars(query.execution_options(populate_existing=True)).all()):
        first = _new_key(clock.now())
        with writing(session):
            session.add(first)
    return keys


def signing(keys: Sequence[LtiKey]) -> LtiKey:
    return next((key for key in keys if key.signs_from <= clock.now()), keys[-1])


def key_set(session: Session) -> dict[str, Any]:
    return {"keys": [key.public_jwk for key in published(session)]}


def rotate(session: Session, *, at_once: bool = False) -> None:
    """Replace the key without a gap or, if it may have leaked, at once."""
    now = clock.now()
    key = _new_key(now if at_once else now + NOTICE)
    with writing(session):
        session.execute(delete(LtiKey) if at_once else delete(LtiKey).where(LtiKey.published_until <= now))
        session.execute(update(LtiKey).filter_by(published_until=None).values(published_until=now + OVERLAP))
        session.add(key)


def sign(session: Session, claims: Mapping[str, Any]) -> str:
    extra.require()
    import jwt

    key, now = signing(published(session)), int(time.time())
    timed = {**claims, "iat": now - _BACKDATED_SECONDS, "exp": now + _MESSAGE_SECONDS}
    return jwt.encode(timed, _loaded(key.private_pem), "RS256", headers={"kid": key.kid})


@lru_cache(maxsize=4)
def _loaded(pem: str) -> Any:
    """Loading checks the key, which costs far more than signing with it."""
    from cryptography.hazmat.primitives.serialization import load_pem_private_key

    return load_pem_private_key(pem.encode(), password=None)


def _new_key(signs_from: datetime) -> LtiKey:
    extra.require()
    from cryptography.hazmat.primitives.asymmetric import rsa
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
    from jwt.algorithms import RSAAlgorithm

    key, kid = rsa.generate_private_key(public_exponent=65537, key_size=2048), secrets.token_hex(8)
    numbers = RSAAlgorithm.to_jwk(key.public_key(), as_dict=True)
    return LtiKey(
        kid=kid,
        private_pem=key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()).decode(),
        public_jwk={
            "kty": "RSA",
            "alg": "RS256",
            "use": "sig",
            "kid": kid,
            "n": numbers["n"],
            "e": numbers["e"],
        },
        signs_from=signs_from,
    )
