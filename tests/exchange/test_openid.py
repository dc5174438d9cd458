"""Replies that a sound provider never gives. tests/web/entry/ has a real one."""

import time

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.exchange import openid

pytest.importorskip("authlib", reason="The sso extra is not installed")
from joserfc import jwt
from joserfc.jwk import ECKey, OctKey

ISSUER = "https://login.example.org"
KEY, OTHER_KEY = (ECKey.generate_key(parameters={"kid": "1"}) for _ in range(2))
DISCOVERED = {name: name for name in ("token_endpoint", "jwks_uri", "userinfo_endpoint")} | {
    "secret_in_body": True
}
PROVIDER = openid.Provider("Uni ID", ISSUER, "quizdsp", "s" * 32, DISCOVERED)


@pytest.fixture
def finish(monkeypatch):
    def finish(key=KEY, userinfo=None, reply=None, **changes):
        now = int(time.time())
        claims = {"iss": ISSUER, "aud": "quizdsp", "sub": "1", "nonce": "n", "iat": now, "exp": now + 600}
        claims = {name: value for name, value in (claims | changes).items() if value is not None}
        header = {"alg": "HS256" if isinstance(key, OctKey) else "ES256", "kid": "1"}
        replies = {
            "token_endpoint": {"id_token": jwt.encode(header, claims, key), "access_token": "a"},
            "jwks_uri": {"keys": [KEY.as_dict(private=False)]},
            "userinfo_endpoint": userinfo or {"sub": "1", "email": "a@example.org", "email_verified": True},
        }
        monkeypatch.setattr(openid, "_call", lambda url, *_: replies[url])
        return openid.finish(PROVIDER, "", openid.Handshake("s", "n", "v"), reply or {"code": "c"})

    return finish


def test_an_address_is_verified_only_by_the_reply_that_gives_it(finish):
    assert finish().address == "a@example.org"
    assert finish(email="b@example.org").address == "a@example.org"
    assert finish(email_verified=True, userinfo={"sub": "1", "email": "a@example.org"}).address is None
    assert finish(userinfo={"sub": "1", "email": "a@example.org", "email_verified": "false"}).address is None


@pytest.mark.parametrize(
    "fault",
    [
        {"key": OTHER_KEY},
        {"key": OctKey.import_key(PROVIDER.secret)},
        {"iss": "https://other.example.org"},
        {"aud": "another"},
        {"aud": "another", "azp": "quizdsp"},
        {"nonce": "another"},
        {"nonce": None},
        {"sub": ""},
        {"exp": 1},
        {"userinfo": {"sub": "2"}},
        {"reply": {"code": "c", "iss": "https://other.example.org"}},
    ],
)
def test_a_faulty_reply_is_refused(finish, fault):
    with pytest.raises(RefusedError):
        finish(**fault)


def test_a_stored_secret_is_kept_only_for_its_own_issuer(session):
    openid.save(session, "Uni ID", "quizdsp", "first", {"issuer": ISSUER})
    openid.save(session, "Renamed", "quizdsp", "", {"issuer": ISSUER})
    assert openid.load(session).secret == "first"
    with pytest.raises(RefusedError, match="Type the secret"):
        openid.save(session, "Uni ID", "quizdsp", "", {"issuer": "https://other.example.org"})
