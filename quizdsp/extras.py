"""How to add an optional part of the package."""

import sys


def install_command(extra: str) -> str:
    """Names this Python, since the `pip` on the path is often not that of quizdsp's virtual environment."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f'{python} -m pip install "quizdsp[{extra}]"'
