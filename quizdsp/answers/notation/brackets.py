"""Which parts of a text stand outside its brackets."""

import re

BRACKET = re.compile(r"[(){}[\]]")
_GROUP = re.compile(r"[([{]#*[)\]}]")


def masked(string: str) -> str:
    """The string with `#` for each character inside brackets. The outermost brackets stay."""
    pieces, depth, done = [], 0, 0
    for bracket in BRACKET.finditer(string):
        if bracket[0] in "([{":
            depth += 1
            if depth == 1:
                pieces.append(string[done : bracket.end()])
                done = bracket.end()
        elif depth:
            depth -= 1
            if not depth:
                pieces.append("#" * (bracket.start() - done))
                done = bracket.start()
    return "".join(pieces) + ("#" * (len(string) - done) if depth else string[done:])


def outline_of(string: str) -> str:
    """The string with its brackets masked too, so that only the outer separators show."""
    if not BRACKET.search(string):
        return string
    return _GROUP.sub(lambda group: "#" * len(group[0]), masked(string))


def outer_spans(pattern: re.Pattern[str], string: str) -> list[tuple[int, int]]:
    """Where `pattern` matches outside all brackets."""
    return [match.span() for match in pattern.finditer(masked(string))]
