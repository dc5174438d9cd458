"""An index that runs over a range: `Σ_{k=0}^{3} δ[n-k]`, or `e^(j2πk/4), k = 0, 1, 2, 3`."""

import re

from quizdsp.answers.limits import MAX_ITEMS, MAX_LENGTH, TOO_MANY
from quizdsp.answers.notation.brackets import masked, outline_of
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import show_tree
from quizdsp.answers.notation.text import Text
from quizdsp.answers.tree import Node, Variable, children, signed_number, variables_in, with_children

_WHOLE = r"-?\d{1,9}"
_DOTS = r"(?:\.{2,3}|:|to)"
# `k = 0..3`, `k = 0, 1, ..., 3`, `k ∈ {0, 1, 2, 3}` or `0 <= k < 4`.
INDEX_RANGE = (
    rf"(?:(?P<index>[a-z]) ?(?:=|∈|from|in) ?\{{?(?P<listed>{_WHOLE}(?:(?:, ?|,? ?{_DOTS},? ?){_WHOLE})+)\}}?"
    rf"|(?P<low>{_WHOLE}) ?<= ?(?P<bounded>[a-z]) ?<(?P<closed>=?) ?(?P<high>{_WHOLE}))"
)
_LISTED = re.compile(rf"({_DOTS})?[, ]*({_WHOLE})")
_RANGE_AFTER = rf"(?<![\s,;])(?:\s*[,;:|]\s*|\s+)(?:(?:for|with|where) )?\(?{INDEX_RANGE}\)?"
_TRAILING_RANGE = re.compile(rf"{_RANGE_AFTER}$", re.IGNORECASE)
_INNER_RANGE = re.compile(rf"{_RANGE_AFTER}(?=$|, | and )", re.IGNORECASE)
_MEMBER_STARTS = re.compile(r"^|, | and ")
SUM_SIGN = re.compile(r"(?<![a-zA-Z])(?:[Ss]um|symsum)(?![a-z])|[Σ∑]")
_LIMITS = re.compile(
    rf" ?(?:_ ?[{{(]|\(|from )?(?P<index>[a-z]) ?(?:=|from) ?(?P<low>{_WHOLE})"
    rf"(?:[}})]? ?\^ ?(?:[{{(] ?(?P<high>{_WHOLE}) ?[}})]|(?P<bare>\d{{1,9}}))"
    rf"| ?{_DOTS} ?(?P<to>{_WHOLE})[}})]?)"
    r"(?: of\b|▒|:)?"
)
_ARGUMENTS = re.compile(
    rf"(?P<term>.+?)(?:, ?| for )\(?(?:{INDEX_RANGE}"
    rf"|(?P<named>[a-z]), ?(?P<first>{_WHOLE}), ?(?P<last>{_WHOLE}))\)?"
)
_TERM_END = re.compile(r"(?<![\s^*/])(?<!\de)\s*[-+)\]},;=≈]")
_LONGEST_EXPANSION = 3 * MAX_LENGTH
_TOO_LONG = f"Written out, an answer may hold at most {_LONGEST_EXPANSION:,} characters."
_HOW = "Write a sum with whole numbers for its limits, as in sum(z^-k, k=0..3), or work it out."


def indices_of(match: re.Match[str]) -> range | None:
    """The values in a match of `INDEX_RANGE`, if they count up by one."""
    if match["low"]:
        return range(int(match["low"]), int(match["high"]) + bool(match["closed"]))
    listed = [(bool(dots), int(value)) for dots, value in _LISTED.findall(match["listed"])]
    first = listed[0][1]
    expected = first
    for after_dots, value in listed:
        if value != expected and not (after_dots and value > expected):
            return None
        expected = value + 1
    return range(first, expected)


def split_range(text: Text) -> tuple[Text, str, range] | None:
    """What stands before a closing range of indices, the index's name and its values."""
    match = _TRAILING_RANGE.search(text.string) if re.search("[=∈]|from|in", text.string) else None
    if not match or not (indices := indices_of(match)):
        return None
    return text.cut(0, match.start()), match["index"] or match["bounded"], indices


def find_ring(text: Text) -> tuple[int, int] | None:
    """Where a formula and its range stand in a list with other members, as in `2, j^k, k = 0..3`."""
    match = _INNER_RANGE.search(text.string) if re.search("[=∈]|from|in", text.string) else None
    if not match or text.string.startswith("{"):
        return None
    start = max(found.end() for found in _MEMBER_STARTS.finditer(masked(text.string[: match.start()])))
    has_index = (match["index"] or match["bounded"]) in text.string[start : match.start()]
    return (start, match.end()) if has_index and (start or match.end() < len(text)) else None


def terms_of(term: Text, index: str, indices: range, variables: tuple[str, ...] = ()) -> list[str]:
    """`term` written out for each value of the index."""
    if len(indices) > MAX_ITEMS:
        raise term.error(TOO_MANY)
    names = (*(name for name in variables if name != index), index)
    tree = parse(term, names, polar=not variables)
    if len(show_tree(tree)) * len(indices) > _LONGEST_EXPANSION:
        raise term.error(_TOO_LONG)
    return [show_tree(_with_value(tree, index, value)) for value in indices]


def _with_value(node: Node, index: str, value: int) -> Node:
    if node == Variable(index):
        return signed_number(value)
    if index not in variables_in(node):
        return node
    return with_children(node, [_with_value(child, index, value) for child in children(node)])


def with_sums_written_out(text: Text, variables: tuple[str, ...] = ()) -> Text:
    while sign := SUM_SIGN.search(text.string):
        term, index, indices, end = _find_sum(text, sign.end())
        if not indices or SUM_SIGN.search(term.string):
            raise text.error(_HOW, sign.start())
        terms = " + ".join(f"({each})" for each in terms_of(term, index, indices, variables))
        text = text.spliced(sign.start(), end, f" ({terms})")
        if len(text) > _LONGEST_EXPANSION:
            raise text.error(_TOO_LONG, sign.start())
    return text


def _find_sum(text: Text, start: int) -> tuple[Text, str, range | None, int]:
    """The term, the index and its values, and where the sum whose sign ends at `start` ends."""
    if limits := _LIMITS.match(text.string, start):
        rest = text.string[limits.end() :]
        stop = next((m for m in _TERM_END.finditer(outline_of(rest)) if rest[: m.start()].strip()), None)
        end = limits.end() + (stop.start() if stop else len(rest))
        high = int(limits["high"] or limits["bare"] or limits["to"])
        return text.cut(limits.end(), end), limits["index"], range(int(limits["low"]), high + 1), end
    call = re.match(r" ?\((#+)\)", masked(text.string[start:]))
    inside = text.cut(start + call.start(1), start + call.end(1)) if call else text.cut(0, 0)
    if not call or not (arguments := _ARGUMENTS.fullmatch(inside.string)):
        return inside, "", None, start
    index = arguments["named"] or arguments["index"] or arguments["bounded"]
    indices = (
        range(int(arguments["first"]), int(arguments["last"]) + 1)
        if arguments["named"]
        else indices_of(arguments)
    )
    return inside.cut(0, arguments.end("term")), index, indices, start + call.end()
