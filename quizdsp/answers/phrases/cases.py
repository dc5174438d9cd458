"""A formula in cases, `2-|t| for |t|<2, 0 otherwise`, or with one condition, `0.75^n, n >= 0`."""

import math
import re
from dataclasses import dataclass, field

from quizdsp.answers.notation.brackets import masked, outer_spans
from quizdsp.answers.notation.labels import bare_value
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import show_tree
from quizdsp.answers.notation.text import Rewrites, Text
from quizdsp.answers.phrases.conditions import INDICES, Condition, all_of, complement, read_condition, sample
from quizdsp.answers.phrases.indices import INDEX_RANGE, indices_of
from quizdsp.answers.tree import ONE, ZERO, Node, Product, total

_TIMES = (*INDICES[:1], "t", *INDICES[1:])
_ELSE = r"(?:otherwise|elsewhere|else|o\.?w\.?|o/w|(?:all )?other [a-z])(?!\w)"
_HINT = re.compile(r"[<>=]|\b(?:even|odd|for|else|other|all|o[./]w)|[∀∈]", re.IGNORECASE)
_FACTOR = re.compile(r"(?<=\*) ?\(([^()]*[<>=][^()]*)\)|(?<![\w)\]])\(([^()]*[<>=][^()]*)\)(?= ?\*)")
_THETA = re.compile(r"(?:theta|θ)(?=\([-\d. +]{0,20}[nt][-\d. +]{0,20}\))")
_OMEGA = r"(?:w|ω|omega)"
_PI = r"(?:π|pi)"
_DOMAIN = re.compile(
    r"(?:[,;] ?| )(?:(?:for )?(?:all |every |any |∀ ?)(?:[^\W\d]|[oO]mega)"
    r"|(?:for )?(?:-(?:∞|inf) ?< ?\w+ ?< ?(?:∞|inf)"
    rf"|(?:0|-{_PI}) ?<=? ?{_OMEGA} ?<=? ?{_PI}|0 ?<=? ?{_OMEGA} ?<=? ?2{_PI}|\|{_OMEGA}\| ?<=? ?{_PI}))$"
)


def _as_bounds(match: re.Match[str]) -> str:
    indices = indices_of(match) if match["index"] else None
    return f"{indices[0]}<={match['index']}<={indices[-1]}" if indices else match[0]


def _every_other(match: re.Match[str], parity: str) -> str:
    return f"{match[1]} {parity}" + f", {match[1]}>=0" * (not match[2])


def _interval(match: re.Match[str]) -> str:
    name, opener, low, high, closer = match.groups()
    return f"{low}<{'=' * (opener == '[')}{name}<{'=' * (closer == ']')}{high}"


_LAYOUTS: Rewrites = (
    (
        re.compile(r"^Piecewise\((\(.+\))\)$"),
        lambda m: re.sub(r"\), \(", "; ", m[1][1:-1]).replace("True", "else"),
    ),
    (re.compile(r"^begin\{cases\}(.+?)[\s;.]{0,4}end\{cases\}$", re.DOTALL), r"\1"),
    (re.compile(r"^\{(?=[^{}]*$)|^\{([^{}]*)\}$"), r"\1"),
    (re.compile(r"(?<=\s)\(((?:for )?[^()]*(?:[<>=]|even|odd|otherwise)[^()]*)\)"), r", \1"),
    (re.compile(r"\b([nkml]) ?= ?0, ?1,(?: ?2,(?: ?3,)?)? ?\.{2,3}(?![., ]*\d)"), r"\1>=0"),
    (re.compile(r"\b([nkml]) ?= ?1, ?2,(?: ?3,)? ?\.{2,3}(?![., ]*\d)"), r"\1>=1"),
    (
        re.compile(r"\b([nkml]) ?= ?0, ?(±)?2, ?±?4,(?: ?±?6,)? ?\.{2,3}"),
        lambda match: _every_other(match, "even"),
    ),
    (
        re.compile(r"\b([nkml]) ?= ?(±)?1, ?±?3,(?: ?±?5,)? ?\.{2,3}"),
        lambda match: _every_other(match, "odd"),
    ),
    (re.compile(r", ?[nkml] ?∈ ?Z|, ?t ?∈ ?R"), ""),
    (re.compile(r"\b([ntk]) ?∈ ?([([])([^,()[\]]+),([^,()[\]]+)([)\]])"), _interval),
    (re.compile(r"^(?:for )?([^,:]*[<>][^,:]*)[,:] ([^,<>]+)$"), r"\2, \1"),
    (re.compile(rf"\b{INDEX_RANGE}(?= ?(?:[,;]|and|$))"), _as_bounds),
    (re.compile(r" ?<=? ?\+?(?:∞|inf(?:inity)?)|- ?(?:∞|inf(?:inity)?) ?<=? ?"), ""),
    (re.compile(r"(?:\bfor )?(?:\ball |∀ ?)(?=[nt] ?[<>!])"), "for "),
    (re.compile(r"=>|> ="), ">="),
    (re.compile(r"=<|< ="), "<="),
)
_GAP = re.compile(
    rf"[;\n&]|,(?!\d)|(?<!\d),|\b(?:for|if|when|where|and)\b|(?<=[\d)\]nt|]) +(?=[nt] ?[<>])"
    rf"|(?<!all) (?={_ELSE})|(?<=else) |(?<=otherwise) ",
    re.IGNORECASE,
)
_PARTED = re.compile(r"[;\n]|,(?!\d)|\b(?:for|if|when|where)\b")
_OTHERWISE = re.compile(_ELSE, re.IGNORECASE)
_MOST_CASES = 12
_BESIDE = 1e-6
_HOW = "Write each case as a value and its condition, as in 1 for 0 <= n < 4, 0 otherwise."


@dataclass
class _Case:
    """With no conditions, it holds wherever the others do not."""

    value: Text
    conditions: list[Condition] = field(default_factory=list)
    otherwise: bool = False


def is_in_cases(text: Text) -> bool:
    """Whether an equals sign in the text would belong to a condition."""
    return "=" in text.string and bool(outer_spans(_PARTED, text.string))


def with_steps(text: Text, variables: tuple[str, ...]) -> Text:
    """A formula with its conditions turned into steps."""
    name = next((name for name in (*_TIMES, "w", "Omega", "f") if name in variables), None)
    if name in _TIMES and not any(each.lower().startswith(("theta", "θ")) for each in variables):
        text = text.sub(_THETA, "u")  # SymPy's LaTeX for the step.
    if name and _HINT.search(text.string):
        text = text.sub(_FACTOR, lambda match: _as_step(match, name, variables))
        if not re.search("other|else", text.string):
            text = text.sub(_DOMAIN, "")
        if cases := _find_cases(text.rewrite(_LAYOUTS), name, variables):
            return text.spliced(0, len(text), show_tree(_joined(cases, name, variables)))
    return text


def _as_step(match: re.Match[str], name: str, variables: tuple[str, ...]) -> str:
    """MATLAB's `(n>=0)` as a factor."""
    condition = read_condition(Text(match[1] or match[2]), name, variables)
    return f"({show_tree(condition.gate)})" if condition else match[0]


def _find_cases(text: Text, name: str, variables: tuple[str, ...]) -> list[_Case]:
    """Nothing, if the text holds no condition."""
    cases: list[_Case] = []
    otherwise = False
    for piece in filter(None, text.between(outer_spans(_GAP, text.string))):
        if len(cases) > _MOST_CASES:
            raise piece.error(f"An answer may hold at most {_MOST_CASES} cases.")
        if _OTHERWISE.fullmatch(piece.string):
            if cases and not cases[-1].conditions:
                cases[-1].otherwise = True
            else:
                otherwise = True
        elif not (condition := read_condition(piece, name, variables)):
            cases.append(_Case(piece, otherwise=otherwise))
            otherwise = False
        elif cases and not otherwise:
            cases[-1].conditions.append(condition)
        else:
            raise piece.error(_HOW)
    if not any(case.conditions for case in cases):
        return []
    rests = [case for case in cases if case.otherwise]
    if otherwise or len(rests) > 1 or any(bool(case.conditions) == case.otherwise for case in cases):
        raise text.error(_HOW)
    return cases


def _joined(cases: list[_Case], name: str, variables: tuple[str, ...]) -> Node:
    stated = [case for case in cases if case.conditions]
    conditions = [all_of(case.conditions) for case in stated]
    values = [_value(case.value, variables) for case in stated]
    places = _places([edge for condition in conditions for edge in condition.edges], name)
    gates = _without_overlaps([gate for gate, _ in conditions], values, places, name, cases[-1].value)
    if rest := next((case for case in cases if case.otherwise), None):
        values, gates = [*values, _value(rest.value, variables)], [*gates, complement(gates)]
    else:
        # A signal is zero before its first case and after its last. Nothing else goes without saying.
        covered = "".join("1" if any(sample(gate, name, at) for gate in gates) else "0" for at in places)
        if not re.fullmatch("0*1+0*" if name in _TIMES else "1+", covered):
            raise cases[-1].value.error(
                f"Say what holds for the other values of {name}, as in “0 otherwise”."
            )
    terms = [
        gate if value == ONE else value if gate is ONE else Product((value, gate))
        for value, gate in zip(values, gates, strict=True)
        if ZERO not in (value, gate)
    ]
    return total(terms)


def _value(text: Text, variables: tuple[str, ...]) -> Node:
    text = bare_value(text, variables) if "=" in masked(text.string) else text
    return ZERO if text.string == "zero" else parse(text, variables)


def _places(edges: list[float], name: str) -> list[float]:
    """Points that between them meet every case, and every gap between cases."""
    if name in INDICES:
        return sorted({float(math.floor(edge) + step) for edge in edges for step in range(-3, 4)})
    return sorted({edge + side * _BESIDE * max(1, abs(edge)) for edge in edges for side in (-1, 1)})


def _without_overlaps(
    gates: list[Node], values: list[Node], places: list[float], name: str, blamed: Text
) -> list[Node]:
    """Two cases may share an end sample, as `n <= 0` and `n >= 0` do, if they agree on its value."""
    apart = list(gates)
    for later, gate in enumerate(gates):
        for earlier in range(later):
            shared = [at for at in places if sample(gate, name, at) and sample(apart[earlier], name, at)]
            if not shared:
                continue
            one, other = (sample(values[index], name, shared[0]) for index in (earlier, later))
            if len(shared) > 1 or name not in INDICES or abs(one - other) > 1e-9 * abs(one):
                raise blamed.error(f"These cases overlap. Give one value for each {name}.")
            elsewhere = parse(Text(f"1 - delta({name}{-shared[0]:+.15g})"), (name,))
            apart[later] = Product((apart[later], elsewhere))
    return apart
