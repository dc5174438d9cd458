"""Write values and trees as text that reads back the same, and as LaTeX."""

import re
from collections.abc import Callable

from quizdsp.answers.notation.vocabulary import GREEK, split_subscript
from quizdsp.answers.results import Scalar
from quizdsp.answers.tree import (
    DEGREE,
    RADIAN,
    Call,
    Constant,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    variables_in,
)

_LATEX_CALLS = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "exp": "e^{%s}",
    "abs": r"\left|%s\right|",
    "floor": r"\left\lfloor %s\right\rfloor",
    "ceil": r"\left\lceil %s\right\rceil",
}
_LATEX_NAMES = {"u": "u", "delta": r"\delta", "log10": r"\log_{10}", "log2": r"\log_{2}"}
_LATEX_SPECIALS = re.compile(r"[\\{}$&#%_^~]")


def show_number(value: Scalar) -> str:
    if isinstance(value, int):
        return str(value)
    if not value.imag:
        return f"{value.real + 0.0:.12g}"
    if not value.real:
        return f"{value.imag:.12g}j"
    return f"{value.real:.12g} {'-' if value.imag < 0 else '+'} {abs(value.imag):.12g}j"


def typeset_numbers(text: str) -> str:
    """LaTeX for text made of numerals, signs, j and the polar marks."""
    text = re.sub(r"[eE]\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", text)
    return text.replace("∠", r"\angle ").replace("°", r"{}^{\circ}")


def typeset_words(words: str) -> str:
    spelt = {"\\": "∖", "^": "ˆ", "~": "∼"}
    escaped = _LATEX_SPECIALS.sub(lambda match: spelt.get(match[0], "\\" + match[0]), words)
    return rf"\text{{{escaped}}}"


def _numeral(node: Number) -> str:
    return node.text or repr(node.value)


def _sum(node: Sum, write: Callable[[Node], str], bracket: Callable[[Node], str]) -> str:
    pieces = []
    for term in node.terms:
        sign, size = (" - ", term.operand) if isinstance(term, Negative) else (" + ", term)
        pieces += [sign, bracket(size) if isinstance(size, Sum | Negative) else write(size)]
    return ("-" if pieces[0] == " - " else "") + "".join(pieces[1:])


def show_tree(node: Node) -> str:
    """Every product is spelt out and every doubtful grouping bracketed."""
    if isinstance(node, Number):
        return _numeral(node)
    if isinstance(node, Constant | Variable):
        return node.name
    if isinstance(node, Call):
        # With a variable named a, `asin` could be a product.
        name = re.sub("^a(?=sin|cos|tan)", "arc", node.name)
        return f"{name}({show_tree(node.argument)})"
    if isinstance(node, Sum | Negative):
        return _sum(node if isinstance(node, Sum) else Sum((node,)), show_tree, _shown_operand)
    if isinstance(node, Power):
        base, exponent = (
            f"({show_tree(part)})" if isinstance(part, Power) else _shown_operand(part)
            for part in (node.base, node.exponent)
        )
        return f"{base}^{exponent}"
    above = "*".join(map(_shown_operand, node.factors))
    return "/".join([above, *map(_shown_operand, node.divisors)])


def _shown_operand(node: Node) -> str:
    return f"({show_tree(node)})" if isinstance(node, Sum | Negative | Product) else show_tree(node)


def typeset_name(name: str) -> str:
    stem, subscript = split_subscript(name)
    if stem in GREEK or stem in ("w", "pi"):
        stem = r"\omega " if stem == "w" else f"\\{stem} "
    elif len(stem) > 1:
        stem = typeset_words(stem)
    return f"{stem}_{{{subscript.replace('_', ',')}}}" if subscript else stem


def typeset_tree(node: Node) -> str:
    if isinstance(node, Number):
        return typeset_numbers(_numeral(node))
    if isinstance(node, Constant | Variable):
        return typeset_name(node.name)
    if isinstance(node, Call):
        return _typeset_call(node)
    if isinstance(node, Sum | Negative):
        return _sum(node if isinstance(node, Sum) else Sum((node,)), typeset_tree, _bracketed)
    if isinstance(node, Power):
        plain = isinstance(node.base, Constant | Variable) or (
            isinstance(node.base, Number) and "e" not in _numeral(node.base).lower()
        )
        return (
            f"{typeset_tree(node.base) if plain else _bracketed(node.base)}^{{{typeset_tree(node.exponent)}}}"
        )
    above = _typeset_factors(node.factors)
    return rf"\frac{{{above}}}{{{_typeset_factors(node.divisors)}}}" if node.divisors else above


def _fenced(latex: str, opener: str, closer: str) -> str:
    """Stretchy brackets are padded widely, so they are kept for what needs the height."""
    return rf"\left{opener}{latex}\right{closer}" if r"\frac" in latex else opener + latex + closer


def _bracketed(node: Node) -> str:
    return _fenced(typeset_tree(node), "(", ")")


def _typeset_call(node: Call) -> str:
    argument = typeset_tree(node.argument)
    if node.name in _LATEX_CALLS:
        return _LATEX_CALLS[node.name] % argument
    name = _LATEX_NAMES.get(node.name, rf"\operatorname{{{node.name}}}")
    square = node.name in ("u", "delta") and "n" in variables_in(node.argument)
    return name + (_fenced(argument, "[", "]") if square else _fenced(argument, "(", ")"))


def _typeset_factors(factors: tuple[Node, ...]) -> str:
    if len(factors) == 1:
        return typeset_tree(factors[0])
    pieces: list[str] = []
    for factor in factors:
        if factor is DEGREE or factor is RADIAN:
            pieces.append(r"{}^{\circ}" if factor is DEGREE else r"\,\text{rad}")
            continue
        latex = _bracketed(factor) if isinstance(factor, Sum | Negative) else typeset_tree(factor)
        needs_dot = pieces and pieces[-1] != "j" and (latex[0] in "0123456789." or latex.startswith(r"\frac"))
        pieces.append(rf"\cdot {latex}" if needs_dot else latex)
    return " ".join(pieces)
