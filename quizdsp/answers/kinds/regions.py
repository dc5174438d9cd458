"""Regions of convergence: bounds on |z| or on Re(s)."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Setting, Tolerance
from quizdsp.answers.kinds.quantities import quantity_value
from quizdsp.answers.notation.labels import without_full_stop
from quizdsp.answers.notation.printing import show_number, typeset_numbers
from quizdsp.answers.notation.text import Rewrites, Text
from quizdsp.answers.results import Region
from quizdsp.answers.stability import keeps_from_circle


def _pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE)


_WHOLE = {"z": Region("z", 0.0, math.inf, True, True), "s": Region("s", -math.inf, math.inf, False, False)}
_NOWHERE = Region("z", 0.0, 0.0, False, False)
_MODULUS = r"\|\|z\|\||\| ?z ?\||(?:abs|mod|mag)(?: ?[([{] ?z ?[)\]}]| z)"
_REAL_PART = r"(?:real|re|r)(?: ?[([{] ?s ?[)\]}]| s)|s\.real|σ|sigma"
_SUBJECT = _pattern(rf"(?P<z>{_MODULUS})|(?P<s>{_REAL_PART})")
_SIZE = r"(?:-?\d{0,9}\.?\d{1,12}|\(-?\d{1,9}/\d{1,9}\))"
_ENDS = r"(?=$| and |, | ?[&∩∧;])"
_INFINITY = r"(?:∞|inf(?:inity|ty)?|oo)"
_INFINITE = _pattern(rf"([-+]?) ?{_INFINITY}")
_POINT = rf"(?:(?:at |for )?(?:z|\|z\|) ?= ?)?(?:0|zero|(?:the )?origin|{_INFINITY})"
_EVERYWHERE = _pattern(
    r"(?:(?:for )?(?:all|every|any|∀) ?(?:values of |of the |complex )?|(?:the )?(?:entire|whole|full) )"
    r"(?:([zs])(?:[- ]?plane| ?∈ ?C)?|(?:complex )?(?:plane|numbers))|everywhere|all|(?:([zs]) ?∈ ?)?C"
)
_BECAUSE = r"(?:as|since|because) (?:it is |it's |the (?:system|signal) is )?"
_SIDED = r"(?:(?:anti|non)?-?causal|(?:right|left|two)[- ]sided|stable)"
_EMPTY = _pattern(r"∅|\{ ?\}|none|empty(?: set)?|nowhere|no roc|does not exist")


def _interval(match: re.Match[str]) -> str:
    subject, opener, closer = match["subject"], match["opener"], match["closer"]
    low, high = match["bounds"].split(";" if ";" in match["bounds"] else ",")
    return f"{low} <{'=' * (opener == '[')} {subject} <{'=' * (closer == ']')} {high}"


def _exceptions(match: re.Match[str]) -> str:
    points = re.findall(_POINT, match[1], re.IGNORECASE)
    return "".join(f" & z != {'inf' if re.search(_INFINITY, point.lower()) else 0}" for point in points)


_REWRITES: Rewrites = (
    (re.compile(r"\s{2,}|[^\S ]"), " "),
    (
        _pattern(
            r"^(?:the )?(?:roc|r\.o\.c\.?|region of convergence|ans(?:wer)?|r)"
            r"(?:_?\{?\w{1,2}\}?|\(\w\))? ?(?:[:=]|is\b) ?"
        ),
        "",
    ),
    (_pattern(rf",? ?\((?:{_BECAUSE})?{_SIDED}\)$|,? {_BECAUSE}{_SIDED}$"), ""),
    (_pattern(r"^(?:roc|for|[zs] ?:) "), ""),
    (_pattern(r"\} ?∩ ?\{ ?[zs] ?(?:∈ ?C ?)?(?::|\| (?=\S)|\|(?=\|))"), " ∩ "),
    (_pattern(r"^\{ ?[zs] ?(?:(?:∈|in) ?C ?)?(?::|\| (?=\S)|\|(?=\|)|such that)(.*)\}$"), r"\1"),
    (_pattern(r"^(?:all )?[zs] (?:such that|with|where) "), ""),
    (_pattern(r"^(?:for )?(?:all|any|∀) ?(?=z ?!=)"), ""),
    (_pattern(rf",? \(?including (?:z ?= ?)?{_INFINITY}\)?$"), " & |z| <= inf"),
    (_pattern(r"^(\|z\| ?<[^<>&]{1,99}?),? \(?including (?:z ?= ?0|0|the origin)\)?$"), r"\1"),
    (re.compile(r"^And\((.*)\)$"), r"\1"),
    (re.compile(r"\b(?:lzl|IzI|r(?= ?[<>]))\b|(?<=[<>= ])r$"), "|z|"),
    (re.compile(r"=<|< ="), "<="),
    # The condition for a geometric series or an integral to converge, left unsolved.
    (_pattern(rf"\|({_SIZE}) ?(?:/ ?z|\*? ?z\^(?:-1|[({{]-1[)}}]))\| ?< ?1{_ENDS}"), r"|z| > |\1|"),
    (_pattern(rf"\|z ?/ ?({_SIZE})\| ?< ?1{_ENDS}"), r"|z| < |\1|"),
    (_pattern(rf"\|({_SIZE}) ?\*? ?z\| ?< ?1{_ENDS}"), r"|z| < 1/|\1|"),
    (_pattern(rf"^re[({{]s ?([-+] ?{_SIZE})[)}}] ?([<>]) ?0$"), r"Re(s) \2 0-(\1)"),
    (_pattern(rf"^(?:{_REAL_PART}) ?([-+] ?{_SIZE}) ?([<>]) ?0$"), r"Re(s) \2 0-(\1)"),
    (re.compile(r"=>|> ="), ">="),
    (re.compile(r"<>|~=|=/=|/="), "!="),
    (_pattern(r"(?:is )?(?:greater|more|larger) than"), ">"),
    (_pattern(r"(?:is )?(?:less|smaller) than"), "<"),
    (_pattern(r"outside (?:of )?the unit circle"), "|z|>1"),
    (_pattern(r"inside (?:of )?the unit circle"), "|z|<1"),
    (
        _pattern(
            rf"(?P<subject>{_MODULUS}|{_REAL_PART}) ?(?:∈|in) ?(?P<opener>[](\[])"
            r"(?P<bounds>[^;]{1,99};[^;]{1,99}|[^,;]{1,99},[^,;]{1,99})(?P<closer>[])\[])$"
        ),
        _interval,
    ),
    (
        _pattern(
            r",? ?\(?(?:except(?:ing)?|excluding|but(?: not)?|apart from|other than"
            r"|without|∖|(?<=C) ?-?(?= ?\{))"
            rf" ?\{{?({_POINT}(?:(?: ?[,&] ?| and | or ){_POINT})?)\}}?\)?$"
        ),
        _exceptions,
    ),
    (_pattern(rf"!= ?(0 ?, ?{_INFINITY})$"), "!= 0 & z != inf"),
)
_AND = _pattern(r",? ?\band\b|&&?|[∩∧;]|(?<!\d),|,(?!\d)")
_COMPARISON = re.compile(r"[<>]=?|!=")
_BRACKETED = re.compile(r"[({](.*[<>].*)[)}]")
_EXCLUDED = _pattern(rf"(?:z|{_MODULUS}) ?!= ?(?:(0)|{_INFINITY})")
_HOW = "Write the region as |z| > 0.5, 0.5 < |z| < 2, Re(s) > -1 or all z."


class RegionGrader(Grader[Region]):
    forms = frozenset({"value", "decimal"})

    def read(self, text: Text) -> Region:
        text = without_full_stop(text).rewrite(_REWRITES).cut(0)
        if _EMPTY.fullmatch(text.string):
            return _NOWHERE
        first, *others = (self.condition(clause) for clause in text.split(_AND))
        region = first
        for other in others:
            if other.variable != region.variable:
                raise text.error("Bound either |z| or Re(s), not both.")
            region = _intersection(region, other)
        if self.setting.variables and region.variable not in self.setting.variables:
            raise text.error(f"Give the region in terms of {self.setting.variables[0]}.")
        if region.lower >= region.upper:
            raise text.error("These bounds leave no region between them. Check their order.")
        return region

    def condition(self, clause: Text) -> Region:
        if inner := _BRACKETED.fullmatch(clause.string):
            clause = clause.cut(*inner.span(1))
        if everywhere := _EVERYWHERE.fullmatch(clause.string):
            default = "s" if "s" in self.setting.variables else "z"
            return _WHOLE[(everywhere[1] or everywhere[2] or default).lower()]
        if excluded := _EXCLUDED.fullmatch(clause.string):
            return replace(_WHOLE["z"], lower_closed=not excluded[1], upper_closed=bool(excluded[1]))
        signs, sides = _COMPARISON.findall(clause.string), clause.split(_COMPARISON)
        if any(side.string.lower() in ("z", "s") for side in sides) and signs:
            raise clause.error(
                "Complex numbers have no order. Bound the modulus, |z|, or the real part, Re(s)."
            )
        subjects = [_SUBJECT.fullmatch(side.string) for side in sides]
        subject = next(filter(None, subjects), None)
        if not subject or not 0 < len(signs) < 3 or "!=" in signs or len({sign[0] for sign in signs}) > 1:
            raise clause.error(_HOW)
        region = _WHOLE[subject.lastgroup or "z"]
        for sign, (left, right) in zip(signs, pairwise(zip(sides, subjects, strict=True)), strict=True):
            if bool(left[1]) == bool(right[1]):
                raise clause.error(_HOW)
            bound = self.bound(right[0] if left[1] else left[0], region.variable)
            closed = sign.endswith("=") and (region.variable == "z" or math.isfinite(bound))
            if (sign[0] == ">") == bool(left[1]):
                region = replace(region, lower=bound, lower_closed=closed)
            else:
                region = replace(region, upper=bound, upper_closed=closed)
        return region

    def bound(self, text: Text, variable: str) -> float:
        if infinite := _INFINITE.fullmatch(text.string):
            value: complex = -math.inf if infinite[1] == "-" else math.inf
        else:
            value = quantity_value(text, Setting(form=self.setting.form))
        if value.imag or (variable == "z" and value.real < 0):
            cure = "A radius is real and not negative" if variable == "z" else "A bound on Re(s) is real"
            raise text.error(f"{cure}. Use the pole's {'modulus' if variable == 'z' else 'real part'}.")
        return value if isinstance(value, float) else value.real

    def show(self, value: Region) -> str:
        whole = _WHOLE[value.variable]
        if value in (whole, _NOWHERE):
            return "none" if value == _NOWHERE else f"all {value.variable}"
        subject = "|z|" if value.variable == "z" else "Re(s)"
        lower, upper = show_number(value.lower), show_number(value.upper)
        if (value.upper, value.upper_closed) == (whole.upper, whole.upper_closed):
            return f"{subject} >{'=' * value.lower_closed} {lower}"
        below = f"{subject} <{'=' * value.upper_closed} {upper}"
        if (value.lower, value.lower_closed) == (whole.lower, whole.lower_closed):
            return below
        return f"{lower} <{'=' * value.lower_closed} {below}"

    def typeset(self, value: Region) -> str:
        latex = typeset_numbers(self.show(value))
        spelt = {"<=": r"\le", ">=": r"\ge", "inf": r"\infty", "Re": r"\operatorname{Re}"}
        spelt |= {"all ": r"\text{all }", "none": r"\emptyset"}
        return re.sub("|".join(spelt), lambda match: spelt[match[0]], latex)

    def mark(self, reference: Region, answer: Region, tolerance: Tolerance) -> Mark:
        def meets(wanted: float, given: float) -> bool:
            if wanted == given or math.isinf(wanted):
                return wanted == given
            is_radius = reference.variable == "z" and tolerance.only_at_zero
            return tolerance.accepts(wanted, given, tolerance.around(wanted)) and (
                not is_radius or keeps_from_circle(wanted, given, tolerance.rtol)
            )

        if reference in _WHOLE.values() and answer in _WHOLE.values():
            return RIGHT
        if reference.variable != answer.variable:
            return Mark(0.0, remark=f"The region lies in the {reference.variable}-plane.")
        if reference.lower > 0 and reference.upper == answer.upper == math.inf and reference.upper_closed:
            # Books write the outside of a circle both as |z| > a and as a < |z| < ∞.
            answer = replace(answer, upper_closed=True)
        if meets(reference.lower, answer.lower) and meets(reference.upper, answer.upper):
            same = (reference.lower_closed, reference.upper_closed) == (
                answer.lower_closed,
                answer.upper_closed,
            )
            return RIGHT if same else Mark(0.0, "boundary")
        wanted, given = _finite_bounds(reference), _finite_bounds(answer)
        if len(wanted) == len(given) == 1 and meets(wanted[0], given[0]):
            return Mark(0.0, "side")
        return Mark(0.0, "sign" if len(wanted) == len(given) == 1 and meets(wanted[0], -given[0]) else None)

    def example(self) -> str:
        in_z, in_s = "|z| > 0.3, 0.3 < |z| < 4 or all z", "Re(s) > -7 or -7 < Re(s) < 4"
        if not self.setting.variables:
            return "0.3 < |z| < 4, all z or Re(s) > -7"
        return in_s if "s" in self.setting.variables else in_z


def _finite_bounds(region: Region) -> list[float]:
    whole = _WHOLE[region.variable]
    return [bound for bound in (region.lower, region.upper) if bound not in (whole.lower, whole.upper)]


def _intersection(one: Region, other: Region) -> Region:
    lower, lower_open = max((region.lower, not region.lower_closed) for region in (one, other))
    upper, upper_closed = min((region.upper, region.upper_closed) for region in (one, other))
    return Region(one.variable, lower, upper, not lower_open, upper_closed)
