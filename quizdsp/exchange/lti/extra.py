"""PyJWT is optional, so the modules here import it only where they use it."""

from importlib.util import find_spec

from quizdsp.exchange.lti.errors import LaunchError

INSTALL_COMMAND = "pip install 'quizdsp[lti]'"


def is_installed() -> bool:
    return bool(find_spec("jwt") and find_spec("cryptography"))


def require() -> None:
    if not is_installed():
        raise LaunchError(f"LTI needs the lti extra. A site administrator can install it: {INSTALL_COMMAND}")
