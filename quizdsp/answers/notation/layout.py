"""What was raised or stacked on the page, and lost its place when it was copied as plain text."""

import re

from quizdsp.answers.notation.text import Text

_RULE = re.compile(r"(?<=\s)-{3,}(?=\s)")
_STRAY_RULE = re.compile(r"(?<=[^-])-{3}")
_LINE_BREAK = re.compile(r"(?<=[\w)\]}])[^\S\n]*\n\s*(?=[\w(\[.]|-\S)")
_ONE_LINE = "Write the answer on one line, with a fraction as (top)/(bottom) and a power as z^-1."
_POWER_OF_TEN = re.compile(
    r"(?<![\d.,])[1-9](?:[.,]\d{1,20} ?[*×xX·⋅] ?10(?= ?[-−–]\d)|[.,]\d{1,20} ?[×xX·⋅] ?10(?=[1-9]\b)"
    r"| ?[×xX] ?10(?= ?[-−–]\d))(?P<power> ?[-−–]?\d{1,2})(?![\d^]|[.,]\d)"
)
_LONE_ARROW = re.compile(r"(?:^|\n)[^\S\n]*[↑^]\s*(?:\n|$)|\s[↑^](?:\s*\(?n ?= ?0\)?)?$")
_DRAWN_RULE = re.compile("──")

# Word's linear format groups with 〖〗, which do not show: 〖0.5z〗^2 is displayed as 0.5z².
_WORD_BASE = re.compile(r"〖([^〖〗]*)〗(?=[\^_])")
_WORD_ARGUMENT = re.compile(r"\u2061〖\([^()]*\)\s*+(?![/^〗])")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_ATOM = re.compile(r"\s*(?:[\d.,]+|[^\W\d]+|#)\s*")
_OPERATOR = re.compile("[-+−–/]")
_UNSEEN = "The brackets 〖 〗 do not show in Word. Write ( ) where you mean a group, and remove the rest."


def restore_typed(text: Text) -> Text:
    """Settle what can only be seen before look-alike characters are folded."""
    if "10" in text.string and (lost := _POWER_OF_TEN.search(text.string)):
        power = lost["power"].strip()
        cure = f"Write 10^{power} if it is, or else use * and put spaces around each sign."
        raise text.error(f"Is {power} a power of ten? {cure}", lost.start("power"))
    if text.string.isascii():
        return text
    if rule := _DRAWN_RULE.search(text.string):
        raise text.error(_ONE_LINE, rule.start())
    if overrun := _WORD_ARGUMENT.search(text.string):
        raise text.error(_UNSEEN, overrun.start() + 1)
    return text.sub(_WORD_BASE, lambda match: _as_displayed(match, text))


def _as_displayed(match: re.Match[str], text: Text) -> str:
    outline = _BRACKETS.sub("#", _BRACKETS.sub("#", match[1]))
    before = text.string[max(0, match.start() - 1) : match.start()]
    delimits = before in ("/", "⁄", "^", "√")
    if not _ATOM.fullmatch(outline) and (delimits or _OPERATOR.search(outline)):
        raise text.error(_UNSEEN, match.start())
    return " " * (before.isalnum() and match[1][:1].isalnum()) + match[1]


def check_arrow_is_attached(text: Text) -> None:
    """An arrow on a line of its own points at whichever sample the font puts above it."""
    if ("↑" in text.string or "^" in text.string) and (arrow := _LONE_ARROW.search(text.string)):
        raise text.error("Put the mark for n = 0 just before its sample, as in {2, ^1, -1}.", arrow.end() - 1)


def on_one_line(text: Text) -> Text:
    """A single value, with a fraction that MATLAB printed over a rule written with a slash."""
    if "---" in text.string:
        text = _unstacked(text)
    if "\n" in text.string and (gap := _LINE_BREAK.search(text.string)):
        raise text.error(_ONE_LINE, gap.end())
    return text


def _unstacked(text: Text) -> Text:
    top, *below = text.split(_RULE)
    if len(below) == 1 and not below[0].string.startswith(("+", "-")):
        [bottom] = below
        places = [top.places[0], *top.places, top.places[-1], bottom.places[0], *bottom.places]
        text = Text(f"({top.string})/({bottom.string})", [*places, places[-1]])
    if stray := _STRAY_RULE.search(text.string):
        raise text.error(_ONE_LINE, stray.start())
    return text
