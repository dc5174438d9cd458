"""The server's log: warnings and faults on standard error, with nothing in it that opens an account."""

import logging
import re
import time

_SECRETS = [
    # One-time links, LTI tickets and the like, in the path of a request that failed.
    (re.compile(r"(/(?:setup|welcome)/)[^\s/?]+"), r"\1[hidden]"),
    (re.compile(r"((?:serving|Exception on) \S*/)(?=[\w-]*[A-Z0-9])[\w-]{22,}"), r"\1[hidden]"),
    (re.compile(r"(://[^\s/:@]*:)[^\s@]+@"), r"\1[hidden]@"),
    (re.compile(r"(?i)(Bearer |(?:password|token)=)[^\s&'\"]+"), r"\1[hidden]"),
    # PostgreSQL quotes the row that broke a constraint, which may hold a password's hash.
    (re.compile(r"^(DETAIL: ).*?(?=^\[SQL: |^$|\Z)", re.MULTILINE | re.DOTALL), r"\1[hidden]\n"),
]


class _Discreet(logging.Formatter):
    converter = staticmethod(time.gmtime)

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret, replacement in _SECRETS:
            text = secret.sub(replacement, text)
        return text


def formatter() -> logging.Formatter:
    return _Discreet("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%SZ")


def start() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(formatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
