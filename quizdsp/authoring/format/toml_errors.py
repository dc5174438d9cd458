"""What tomllib says of a faulty file, in words for an author who has never read the TOML specification."""

import re

from quizdsp.authoring.errors import TemplateError

_LONG_QUOTES = "Close its quotes on the same line, or put a text of several lines between ''' and '''."
_BY_MESSAGE = {
    "Found invalid character '\\n'": _LONG_QUOTES,
    "Illegal character '\\n'": _LONG_QUOTES,
    'Expected "\'"': _LONG_QUOTES,
    "Expected \"'''\"": "A text that begins with ''' is never closed.",
    "Unterminated string": "A text's quotes are never closed.",
    "Unescaped": "Put LaTeX in single quotes, where a backslash is only a backslash.",
    "Invalid hex value": "Put LaTeX in single quotes, where a backslash is only a backslash.",
    "Cannot overwrite": "This key is given twice. Each part needs a [[part]] line above it.",
    "Cannot declare": "This table is begun twice. Only [[part]] and [[part.mistakes]] can repeat.",
    "Invalid value": 'Put texts and formulas in quotes, as in answer = "2 * a".',
    "Expected newline": (
        "Something follows the value. Put a formula in quotes, "
        "and a text with an apostrophe between ''' and '''."
    ),
    "Unclosed array": "A list needs commas between its items, and ] at its end.",
    "Unclosed inline table": "A { … } needs commas between its keys, and } on the same line.",
    "Expected '='": "Each line is key = value, a [table] or a # comment.",
    "Invalid statement": "Each line is key = value, a [table] or a # comment.",
}
_BY_CHARACTER = {
    "“”„‘’": "It has curly quotes, as a word processor makes. Type straight ones.",
    "\u00a0\u202f\u2009\u200b\u3000": "It has a special space, from pasting. Type its spaces again.",
    "`": "Remove the ``` lines around the template.",
}


def explained(error: ValueError, source: str) -> TemplateError:
    message, _, place = str(error).partition(" (at ")
    lines = source.split("\n")
    found = re.match(r"line (\d+), column (\d+)", place)
    line = int(found[1]) if found else _unclosed_line(lines)
    character = lines[line - 1][int(found[2]) - 1 :][:1] if found else ""
    causes = [cause for characters, cause in _BY_CHARACTER.items() if character and character in characters]
    causes += [cause for start, cause in _BY_MESSAGE.items() if message.startswith(start)]
    return TemplateError(f"This is not valid TOML. {causes[0] if causes else message + '.'}", line)


def _unclosed_line(lines: list[str]) -> int:
    """For a fault found only at the end of the file: where a text was left open, or else the last line."""
    for quotes in ("'''", '"""'):
        if sum(line.count(quotes) for line in lines) % 2:
            return max(number for number, line in enumerate(lines, 1) if quotes in line)
    unpaired = [number for number, line in enumerate(lines, 1) if re.search(r"= *'[^']*$", line)]
    return unpaired[-1] if unpaired else len(lines)
