"""Where a template places pictures, with `![description](file.png)`, and where their files lie."""

import posixpath
import re
import unicodedata
from collections.abc import Mapping
from urllib.parse import unquote

# A description may hold x[n], and a file's name "(1)".
PLACED = re.compile(
    r"!\[(?P<alt>(?:\\.|[^\[\]\\]|\[[^\[\]]{0,200}\]){0,1000}+)\]\( {0,5}<?"
    r"(?P<name>(?:[^()<>:\n]|\([^()\n]{0,20}\)){1,200}?\.(?i:png|jpe?g|gif|webp))"
    r'>?(?: +"[^"\n]{0,200}")? {0,5}\)'
)


def names_in(source: str) -> dict[str, int]:
    """The files that a template names outside comments, each with the first line that does."""
    found: dict[str, int] = {}
    line, at = 1, 0
    for placed in PLACED.finditer(source):
        line, at = line + source.count("\n", at, placed.start()), placed.start()
        if not source[source.rfind("\n", 0, at) + 1 : at].lstrip().startswith("#"):
            found.setdefault(placed["name"], line)
    return found


def renamed(source: str, names: Mapping[str, str]) -> str:
    def rename(placed: re.Match[str]) -> str:
        new = names.get(placed["name"], placed["name"])
        return placed.group() if new == placed["name"] else f"![{placed['alt']}]({new})"

    return PLACED.sub(rename, source)


def path_of(template_id: str, name: str) -> str:
    """A picture's path in the bank, given its name from its template's folder. Empty if outside it."""
    path = plain_path(posixpath.join(posixpath.dirname(template_id), unquote(name)))
    return "" if path.startswith(("../", "/")) else path


def plain_path(path: str) -> str:
    """The same on every system: macOS splits accents off, and Windows has backslashes."""
    return posixpath.normpath(unicodedata.normalize("NFC", path).replace("\\", "/"))
