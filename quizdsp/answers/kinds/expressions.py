"""Functions of the part's variables."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import constant_value, no_value, value_at
from quizdsp.answers.forms import EXPRESSION_FORMS, demand_form
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Setting, Tolerance
from quizdsp.answers.kinds.regions import RegionGrader
from quizdsp.answers.kinds.restated import agreement_of, read_restated
from quizdsp.answers.limits import MAX_EXPONENT
from quizdsp.answers.merged_poles import refuse_merged_poles
from quizdsp.answers.notation.brackets import outer_spans
from quizdsp.answers.notation.labels import bare_value, without_full_stop
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import show_tree, typeset_tree
from quizdsp.answers.notation.text import Text
from quizdsp.answers.phrases.cases import is_in_cases, with_steps
from quizdsp.answers.phrases.indices import with_sums_written_out
from quizdsp.answers.phrases.vectors import read_vectors
from quizdsp.answers.tree import (
    GATES,
    PI,
    Call,
    Node,
    Power,
    Product,
    Variable,
    children,
    unsigned,
    variables_in,
    walk,
    with_children,
)

_PROBES = (0.7310585, 1.0000013, 7.3e-4, 1371.3, 1.3e-9)
_INTEGER_PROBES = (7.0, 12.0, 7.0, 12.0, 13.0)
_LISTED = re.compile(r"\{[-\d./ ]+\}$|[{[][-^↑\d./ ]+[,;][-^↑\d.,;/ ]+[]}]$")
# The commonest answer, which has nothing around it to look for.
_BARE_TRANSFORM = re.compile(r"[-+*/^()\d. ]*[zs][-+*/^()\d. zs]*(?<!\.)")
_REGION_HINT = re.compile(r"[<>∈]|!=|all|plane|every|roc", re.IGNORECASE)
_BEFORE_REGION = re.compile(
    r"[,;\n]\s*(?:(?:with|where|and|valid for|if) )?| (?:with|where|and|if) | (?=for |roc|\(#+\)$)"
    r"|(?<=[\w)\]}]) +(?=\|z\| ?[<>]|re ?[([{]#[)\]}] ?[<>])",
    re.IGNORECASE,
)
_IN_BRACKETS = re.compile(r"^\(((?:roc|for|all|entire).*)\)$", re.IGNORECASE)
_MOST_GAPS = 8
_EXAMPLES = {
    "z": ("(z + 3)/(z - 0.3) or 1/(1 - 0.3z^-1)", "2z/(z - 0.3) - z/(z + 0.7)"),
    "s": ("(s + 7)/(s^2 + 3s + 9)", "2/(s + 3) - 1/(s + 7)"),
    "n": ("3*0.7^n u[n] - δ[n-2], or delta[n-2]", ""),
    "t": ("3e^(-7t) u(t)", ""),
    "w": ("e^(-j3w) cos(w/2), with w for ω", "2/(1 - 0.3e^(-jw)) - 1/(1 + 0.7e^(-jw))"),
    "Omega": ("1/(7 + j Omega), with Omega for Ω", "2/(3 + j Omega) - 1/(7 + j Omega)"),
}


class ExpressionGrader(Grader[Node]):
    forms = EXPRESSION_FORMS

    def read(self, text: Text) -> Node:
        variables = self.setting.variables
        if _BARE_TRANSFORM.fullmatch(text.string):
            return _read_side(text, self.setting)
        text = _without_region(without_full_stop(text), variables)
        if tree := read_vectors(text, variables):
            return _checked(tree, self.setting)
        text = with_sums_written_out(bare_value(text, variables, self.setting.wording.labels), variables)
        if is_in_cases(text):
            return _read_side(text, self.setting)
        return read_restated(text, self.setting, _read_side, agreement_of(self))

    def check_figures(self, answer: Node) -> None:
        refuse_merged_poles(answer)

    def show(self, value: Node) -> str:
        return show_tree(value)

    def typeset(self, value: Node) -> str:
        return typeset_tree(value)

    def mark(self, reference: Node, answer: Node, tolerance: Tolerance) -> Mark:
        return self.marker(reference, tolerance)(answer, True)

    def marker(self, reference: Node, tolerance: Tolerance) -> Callable[[Node, bool], Mark]:
        # NumPy is imported only once there is an expression to mark.
        from quizdsp.answers.functions.comparison import Reference

        prepared = Reference(reference, tolerance.rtol, tolerance.rounding_only)

        def mark(answer: Node, feedback: bool) -> Mark:
            right, slip = prepared.compare(answer, feedback)
            if right:
                return RIGHT
            if feedback and any(map(_is_sinc, walk(answer))):
                slip = "sinc" if prepared.compare(_unnormalised(answer), False)[0] else slip
            return Mark(0.0, slip)

        return mark

    def example(self) -> str:
        variables = self.setting.variables or ("pi",)
        name = next((name for name in variables if name in _EXAMPLES), variables[0])
        usual, fractions = _EXAMPLES.get(name, (f"3{name}^2/(1 + {name})", ""))
        if self.setting.form == "real" and name in ("w", "Omega"):
            return f"3 + cos(2{name})"
        return (self.setting.form == "partial-fractions" and fractions) or usual


def _read_side(text: Text, setting: Setting) -> Node:
    variables, unit = setting.variables, setting.unit
    if unit and unit not in variables and text.string.endswith(f" {unit}"):
        text = text.cut(0, -len(unit))
    if "n" in variables and _LISTED.match(text.string):
        raise text.error("Give a formula in n, not a list. Write {4, 2} as 4δ[n] + 2δ[n-1].")
    return _checked(parse(with_steps(text, variables), variables), setting)


def _checked(tree: Node, setting: Setting) -> Node:
    if not _varies(tree):
        constant_value(tree)
    _require_defined(tree, setting.variables)
    demand_form(setting.form, tree)
    return tree


def _without_region(text: Text, variables: tuple[str, ...]) -> Text:
    """A transform without the region of convergence after it, which this part does not ask for."""
    plane = next((name for name in variables if name in ("z", "s")), None)
    if plane and _REGION_HINT.search(text.string):
        for start, end in outer_spans(_BEFORE_REGION, text.string)[:_MOST_GAPS]:
            region = text.cut(end)
            with suppress(UnreadableAnswerError):
                RegionGrader(Setting((plane,))).read(region.sub(_IN_BRACKETS, r"\1"))
                return text.cut(0, start)
    return text


def _is_sinc(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "sinc"


def _unnormalised(node: Node) -> Node:
    """What the tree means to someone whose sinc(x) is sin(x)/x."""
    operands = [_unnormalised(child) for child in children(node)]
    return with_children(node, [Product((operands[0],), (PI,))] if _is_sinc(node) else operands)


def _varies(node: Node) -> bool:
    """Whether `node` holds a variable. On the way, refuse what no value of the variables could mend."""
    if not (operands := children(node)):
        return type(node) is Variable
    varying = [_varies(operand) for operand in operands]
    if not any(varying):
        return False
    first_divisor = len(node.factors) if isinstance(node, Product) else len(operands)
    for index, operand in enumerate(operands):
        if varying[index] or (index < first_divisor and not children(unsigned(operand))):
            continue
        if constant_value(operand) == 0 and index >= first_divisor:
            raise no_value(ZeroDivisionError())
    if isinstance(node, Power) and not varying[1] and abs(constant_value(node.exponent)) > MAX_EXPONENT:
        raise UnreadableAnswerError(f"This power is too large. An exponent may be at most {MAX_EXPONENT}.")
    if isinstance(node, Call) and node.name in GATES and variables_in(node) & {"z", "s"}:
        raise UnreadableAnswerError("A step or an impulse cannot be a function of z or s. Transform it too.")
    return True


@lru_cache(maxsize=128)
def _probes(variables: tuple[str, ...]) -> list[dict[str, complex]]:
    return [
        {name: whole if name == "n" else real * math.sqrt(1 + index) for index, name in enumerate(variables)}
        for real, whole in zip(_PROBES, _INTEGER_PROBES, strict=True)
    ]


def _require_defined(tree: Node, variables: tuple[str, ...]) -> None:
    failures = []
    for point in _probes(variables):
        try:
            value_at(tree, point)
        except (ArithmeticError, ValueError) as error:
            failures.append(error)
        else:
            return
    raise no_value(failures[0])
