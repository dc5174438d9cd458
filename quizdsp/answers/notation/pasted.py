"""Rewrite LaTeX, MATLAB and Python, as people paste them, into plain notation."""

import re
from fractions import Fraction

from quizdsp.answers.notation.characters import fold_characters
from quizdsp.answers.notation.layout import restore_typed
from quizdsp.answers.notation.text import Rewrites, Text

_COMMANDS = {
    "": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr displaystyle textstyle rm limits",
    " ": "quad qquad space enspace thinspace",
    "*": "cdot times ast",
    "/": "div per",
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
    "∖": "setminus backslash",
    "∪": "cup",
    "=>": "Rightarrow implies therefore",
    "∅": "emptyset varnothing",
    "...": "dots ldots cdots",
    "j": "jmath imath",
    "μ": "mu",
    "frac": "dfrac tfrac cfrac nicefrac sfrac",
}
_SYMBOL = {name: symbol for symbol, names in _COMMANDS.items() for name in names.split()}
_SYMBOL |= dict.fromkeys(["mathop", "boxed", "mathbf", "textbf", "boldsymbol", "bm"], "")
_ESCAPED = {"!": "", ",": " ", ";": " ", ":": " ", " ": " ", "\\": ";", "(": "", ")": "", "[": "", "]": ""}
_FONTS = r"text(?:rm|it|normal)?|math(?:rm|it|sf|bb|cal|frak)|operatorname|mbox"
_ARGUMENT = r"\s*(\d|[a-zA-Z]|\\[a-zA-Z]+|\{[^{}]*\})"


def _command(match: re.Match[str]) -> str:
    if match["escaped"]:
        return _ESCAPED.get(match["escaped"], match["escaped"])
    return _SYMBOL.get(match["name"], match["name"])


def _braced(match: re.Match[str]) -> str:
    return r"\frac" + "".join(part if part[0] == "{" else f"{{{part}}}" for part in match.groups())


def _recurring(match: re.Match[str]) -> str:
    whole, fixed, cycle = match[1] or "0", match[2], match[3] or match[4]
    value = (int(whole + fixed) + Fraction(int(cycle), 10 ** len(cycle) - 1)) / 10 ** len(fixed)
    return f"({value})"


def _degrees(match: re.Match[str]) -> str:
    whole, minutes, seconds = (float(part or 0) for part in match.groups())
    return f"{whole + minutes / 60 + seconds / 3600:.12g}°"


def _call(name: str, count: int = 1) -> re.Pattern[str]:
    """A call with `count` arguments, which may hold two levels of brackets."""
    argument = r"((?:[^(),]|\((?:[^()]|\([^()]*+\))*+\))++)"
    return re.compile(rf"(?<![a-zA-Z])(?:{name})\({','.join([argument] * count)}\)")


_LATEX: Rewrites = (
    (re.compile(r"\\(?:begin|end)\{(?:equation|align|displaymath|math)\*?\}|&(?==)"), ""),
    (
        re.compile(r"(?<![\d.,])(\d{0,12})\.(\d{0,12})\\(?:overline|bar|dot) ?(?:\{(\d{1,12})\}|(\d))(?!\d)"),
        _recurring,
    ),
    (re.compile(r"\\(?:overline|bar)(?=\{[^{}]*[ij][^{}]*\})"), " conj"),
    (re.compile(r"\\hat ?(?:\{(\\omega)\}|(\\omega))"), r"\1\2"),
    (re.compile(r"\\num(?=\{)"), ""),
    (re.compile(r"\\ang(\{[^{};]*\})"), r"\1°"),
    (re.compile(r"\\begin\{(?:[bpB]?matrix|array\}\{[lcr]+)\}"), "["),
    (re.compile(r"\\end\{(?:[bpB]?matrix|array)\}"), "]"),
    (re.compile(r"(?<!\\)&"), ","),
    (
        re.compile(
            r"\\(?:underset|overset|stackrel)\s*(?:\{\s*(?:\\(?:up|down)arrow|n ?= ?0)\s*\}|\\uparrow)"
        ),
        "↑",
    ),
    (re.compile(r"\\mathrm (?=[a-zA-Z])"), ""),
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
_MATLAB_NOTE = (
    r"Sample time: (?:[-\d.e]+ seconds?|unspecified)|Model Properties"
    r"|(?:Discrete|Continuous)-time (?:transfer function|zero/pole/gain model)\.?"
)
_CODE_WORDS: Rewrites = (
    (re.compile(_MATLAB_NOTE), ""),
    (re.compile(_MODULE + r"log(?=\()"), "ln"),
    (re.compile(_MODULE), ""),
    (re.compile(r",\s*(?:dtype=['\"]?\w+['\"]?|shape=\([\d, ]*\))"), ""),
    (re.compile(r"\b(?:(?:as)?array|Matrix|FiniteSet|list|tensor|(?:float|complex|u?int)\d{1,3})(?=\()"), ""),
    (re.compile(r"\b(?:Decimal|mpf|Float)\('([^']*)'\)"), r"(\1)"),
    (_call("complex", 2), r"((\1)+j(\2))"),
    (_call("a(?:rc)?tan2", 2), r"arg((\2)+j(\1))"),
    (_call("Fraction|Rational", 2), r"((\1)/(\2))"),
    (_call("pow(?:er)?", 2), r"((\1)^(\2))"),
    (_call("nthroot", 2), r"nthroot{\2}{\1}"),
    (_call("[Kk]roneckerDelta", 2), r"delta(\1-(\2))"),
    # The second argument is the value at the edge, which matters only for a sequence.
    (re.compile(r"([Hh]eaviside\((?:[^(),]*(?=, ?1\))|[^(),n]*)), ?(?:[01]|0?\.5|1/2)\)"), r"\1)"),
    (_call("(sin|cos|tan)d"), r"\1((\2)°)"),
    (_call("deg2rad"), r"((\1)°)"),
    (_call("mag2db"), r"(20log10(\1))"),
    (_call("pow2db"), r"(10log10(\1))"),
    (_call("db2mag"), r"(10^((\1)/20))"),
    (_call("db2pow"), r"(10^((\1)/10))"),
    (re.compile(r"^cis(?=[ (])"), "1∠"),
)
_HINT_OF_WORDS = re.compile(r"[a-zA-Z]{3}|[ns]p\.")
_CODE: Rewrites = (
    (re.compile(r"^\s*(?:>>>?|=>|->|[→⇒⟹∴]|Out\[\d+\]:)"), ""),
    (re.compile(r"&([lg])t;"), lambda match: "<" if match[1] == "l" else ">"),
    (re.compile(r"(?<=\d)im\b(?! ?[({[])"), "j"),
    (re.compile(r"\^\{\*\}"), "^*"),
    (re.compile(r"(?<=\d)~(?=[a-zA-Z])"), " "),
    (re.compile(r"@\(\w+\)"), ""),
    (re.compile(r"\bColumns? \d+(?: (?:through|to|and) \d+)?:?"), ""),
    (re.compile(r"\.(?=[*/^])"), ""),
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"\+ ?/ ?-"), "±"),
    (re.compile(r"- ?/ ?\+"), "∓"),
    (re.compile(r"\{,\}"), ","),
    (re.compile(r"\^\s?(?:[°o](?![a-z])|[{(][°o][})])|(?<=\d)o\b"), "°"),
    (re.compile(r"(?<![\d.,])(\d{1,4})° ?([0-5]?\d)'(?: ?([0-5]?\d(?:\.\d{1,9})?)(?:\"|''))?"), _degrees),
    (re.compile(r"(?<=\d)\^0(?![\d.,^e])"), "⁰"),
    (re.compile(r"/_|(?<=[\d)]) ?angle(?= [-\d]|\([-\d. ]+(?:°|deg))"), "∠"),
)
_HINT_OF_CODE = re.compile(r"[>=,{°_&~→⇒⟹∴]|[a-zA-Z]{3}|im|[a-z]\.|\.[*/^]|\*\*|/ ?[-+]|\^0|[o@]")
_DELIMITED = re.compile(r"(\$\$?|`+|\"|')(.*)\1[.;]?", re.DOTALL)
_DOLLARS = re.compile(r"\$([^$]+)\$")


def clean(typed: str) -> Text:
    """The text in plain notation, without delimiters or white space around it."""
    text = fold_characters(restore_typed(Text(typed))).cut(0)
    if (match := _DELIMITED.fullmatch(text.string)) and match[1] not in match[2]:
        text = text.cut(*match.span(2))
    if "$" in text.string and text.string.count("$") % 2 == 0:
        text = text.sub(_DOLLARS, r"\1")
    if "\\" in text.string:
        text = text.rewrite(_LATEX)
    if _HINT_OF_WORDS.search(text.string):
        text = text.rewrite(_CODE_WORDS)
    if _HINT_OF_CODE.search(text.string):
        text = text.rewrite(_CODE)
    return text.cut(0)
