"""PyJWT is optional, so the modules here import it only where they use it."""

from importlib.util import find_spec

from quizdsp.exchange.lti.errors import LaunchError


def is_installed() -> bool:
    return bool(find_spec("jwt") and find_spec("cryptography"))


def require() -> None:
    if not is_installed():
        # Anyone can read this, so it leaves out the command, which names a path on the server.
        raise LaunchError("LTI needs the lti extra. An administrator finds how to add it under Admin → LMS.")
