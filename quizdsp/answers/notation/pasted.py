"""Rewrite LaTeX, MATLAB and Python, as people paste them, into plain notation."""

import re

from quizdsp.answers.notation.characters import fold_characters
from quizdsp.answers.notation.text import Rewrites, Text

_COMMANDS = {
    "": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr displaystyle textstyle rm limits",
    " ": "quad qquad space enspace thinspace",
    "*": "cdot times ast",
    "/": "div",
    "±": "pm",
    "∓": "mp",
    "∠": "angle measuredangle phase",
    "°": "circ degree textdegree",
    "↑": "uparrow underline underbar",
    "∞": "infty",
    "≈": "approx simeq sim",
    "<": "lt",
    ">": "gt",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "!=": "ne neq",
    "|": "vert lvert rvert mid",
    "(": "langle",
    ")": "rangle",
    "[": "lbrack",
    "]": "rbrack",
    "{": "lbrace",
    "}": "rbrace",
    "⌈": "lceil",
    "⌉": "rceil",
    "⌊": "lfloor",
    "⌋": "rfloor",
    "∈": "in",
    "∀": "forall",
    "∩": "cap land wedge",
    "∖": "setminus",
    "∅": "emptyset varnothing",
    "...": "dots ldots cdots",
    "j": "jmath imath",
    "μ": "mu",
    "frac": "dfrac tfrac cfrac nicefrac sfrac",
}
_SYMBOL = {name: symbol for symbol, names in _COMMANDS.items() for name in names.split()}
_SYMBOL |= dict.fromkeys(["boxed", "mathbf", "textbf", "boldsymbol", "bm"], "")
_ESCAPED = {"!": "", ",": " ", ";": " ", ":": " ", " ": " ", "\\": ";", "(": "", ")": "", "[": "", "]": ""}
_FONTS = r"text(?:rm|it|normal)?|math(?:rm|it|sf|bb|cal|frak)|operatorname|mbox"
_ARGUMENT = r"\s*(\d|[a-zA-Z]|\\[a-zA-Z]+|\{[^{}]*\})"


def _command(match: re.Match[str]) -> str:
    if match["escaped"]:
        return _ESCAPED.get(match["escaped"], match["escaped"])
    return _SYMBOL.get(match["name"], match["name"])


def _braced(match: re.Match[str]) -> str:
    return r"\frac" + "".join(part if part[0] == "{" else f"{{{part}}}" for part in match.groups())


_LATEX: Rewrites = (
    (re.compile(r"\\begin\{(?:[bpB]?matrix|array\}\{[lcr]+)\}"), "["),
    (re.compile(r"\\end\{(?:[bpB]?matrix|array)\}"), "]"),
    (re.compile(r"(?<!\\)&"), ","),
    (re.compile(r"\\(?:underset|overset|stackrel)\s*\{\s*\\(?:up|down)arrow\s*\}"), "↑"),
    (re.compile(rf"\\[dt]?frac(?![a-z]{{2}})(?!\s*\{{[^{{}}]*\}}\s*\{{){_ARGUMENT}{_ARGUMENT}"), _braced),
    (re.compile(r"\\sqrt\s*\[([^][]*)\]"), r"\\nthroot{\1}"),
    (re.compile(r"\\(?:left|right)\.|(?<!\\)\{\}(?=\^)"), ""),
    (re.compile(r"\{([^{}]{1,200}?)\\over\b([^{}]{1,200})\}"), r"\\frac{\1}{\2}"),
    (re.compile(r"\\(?:SI|qty)\{([^{}]*)\}\{([^{}]*)\}"), r"\1 \2"),
    (re.compile(r"~"), " "),
    # The space that ends a command's name does not show, so it cannot end a denominator.
    (re.compile(r"\\(pi|omega|Omega) (?=[a-zA-Z]\b)"), r"\1"),
    (re.compile(r"\\(?:(?P<name>[a-zA-Z]+)|(?P<escaped>[^a-zA-Z]))"), _command),
    (re.compile(rf"(?:{_FONTS})\s*\{{((?:[^{{}}]|\{{[^{{}}]*\}})*)\}}"), r"\1"),
)
_MODULE = r"\b(?:numpy|np|math|cmath|sympy|sp)\."
_CODE: Rewrites = (
    (re.compile(r"^\s*(?:>>>?|=>|Out\[\d+\]:)"), ""),
    (re.compile(_MODULE + r"log(?=\()"), "ln"),
    (re.compile(_MODULE), ""),
    (re.compile(r",\s*(?:dtype=['\"]?\w+['\"]?|shape=\([\d, ]*\))"), ""),
    (re.compile(r"\b(?:(?:as)?array|Matrix|list|tensor|(?:float|complex|u?int)\d{1,3})(?=\()"), ""),
    (re.compile(r"\bcomplex\(([^(),]+),([^(),]+)\)"), r"((\1)+j(\2))"),
    (re.compile(r"\ba(?:rc)?tan2\(([^(),]+),([^(),]+)\)"), r"arg((\2)+j(\1))"),
    (re.compile(r"\b(?:Fraction|Rational)\(([^(),]+),([^(),]+)\)"), r"((\1)/(\2))"),
    (re.compile(r"\bpow(?:er)?\(([^(),]+),([^(),]+)\)"), r"((\1)^(\2))"),
    (re.compile(r"\b(sin|cos|tan)d\(([^()]+)\)"), r"\1((\2)°)"),
    (re.compile(r"@\(\w+\)"), ""),
    (re.compile(r"\bColumns? \d+(?: (?:through|to|and) \d+)?:?"), ""),
    (re.compile(r"\.(?=[*/^])"), ""),
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"\+ ?/ ?-"), "±"),
    (re.compile(r"- ?/ ?\+"), "∓"),
    (re.compile(r"\{,\}"), ","),
    (re.compile(r"\^\s?(?:[°o](?![a-z])|[{(][°o][})])|(?<=\d)o\b"), "°"),
    (re.compile(r"(?<=\d)\^0(?![\d.,^e])"), "⁰"),
    (re.compile(r"/_|(?<=[\d)]) ?angle(?= [-\d]|\([-\d. ]+(?:°|deg))"), "∠"),
)
_HINT_OF_CODE = re.compile(r"[>=,{°_]|[a-zA-Z]{3}|[a-z]\.|\.[*/^]|\*\*|/ ?[-+]|\^0|[o@]")
_DELIMITED = re.compile(r"(\$\$?|`+|\"|')(.*)\1[.;]?", re.DOTALL)
_DOLLARS = re.compile(r"\$([^$]+)\$")


def clean(typed: str) -> Text:
    """The text in plain notation, without delimiters or white space around it."""
    text = fold_characters(Text(typed)).cut(0)
    if (match := _DELIMITED.fullmatch(text.string)) and match[1] not in match[2]:
        text = text.cut(*match.span(2))
    if text.string.count("$") % 2 == 0:
        text = text.sub(_DOLLARS, r"\1")
    if "\\" in text.string:
        text = text.rewrite(_LATEX)
    if _HINT_OF_CODE.search(text.string):
        text = text.rewrite(_CODE)
    return text.cut(0)
