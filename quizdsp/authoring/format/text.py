"""Reading an author's prose: Markdown with `@{formula}` and lines of `@for`, `@if`, `@else` and `@end`."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.formula.syntax import STRING, Formula, parse_formula

_TOKEN = re.compile(
    r"^[ \t]*@(?P<keyword>for|if|elif|else|end)\b(?P<argument>.*)\n?"
    rf"""|@\{{(?P<formula>(?:{STRING}|[^}}"'])*+)(?P<closed>\}})?"""
    r"|\\[\\$]|(?P<dollars>\$\$?)",
    re.MULTILINE,
)
_MAX_NESTING = 8


@dataclass(frozen=True)
class Insert:
    formula: Formula
    in_maths: bool


@dataclass(frozen=True)
class Loop:
    """`formula` is `[0 for k in …]`, a comprehension whose clauses the loop follows."""

    formula: Formula
    body: "list[Piece]" = field(default_factory=list)

    @property
    def clauses(self) -> list[ast.comprehension]:
        assert isinstance(self.formula.tree, ast.ListComp)
        return self.formula.tree.generators


@dataclass(frozen=True)
class Branches:
    """Bodies, each with its condition; `@else` has none."""

    cases: "list[tuple[Formula | None, list[Piece]]]"


Piece = str | Insert | Loop | Branches


@dataclass(frozen=True)
class Text:
    pieces: list[Piece]
    line: int


def parse_text(source: str, line: int) -> Text:
    if control := re.search(r"[\x00-\x08\x0b-\x1f]|\t(?=imes|heta|ext|frac|a[nu]\b)", source):
        cause = "A backslash in double quotes made a control character. Put LaTeX in single quotes."
        raise TemplateError(cause, line + source.count("\n", 0, control.start()))
    reader = _Reader(line)
    at = 0
    for token in _TOKEN.finditer(source):
        reader.literal(source[at : token.start()])
        reader.token(token)
        at = token.end()
    reader.literal(source[at:])
    return Text(reader.finish(), line)


def formulas_in(
    pieces: list[Piece], bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Formula, frozenset[str]]]:
    """Every formula, with the names that the loops around it bind."""
    for piece in pieces:
        if isinstance(piece, Insert):
            yield piece.formula, bound
        elif isinstance(piece, Loop):
            yield piece.formula, bound
            targets = (node for clause in piece.clauses for node in ast.walk(clause.target))
            yield from formulas_in(piece.body, bound | {n.id for n in targets if isinstance(n, ast.Name)})
        elif isinstance(piece, Branches):
            for condition, body in piece.cases:
                yield from [(condition, bound)] if condition else []
                yield from formulas_in(body, bound)


class _Reader:
    def __init__(self, line: int) -> None:
        self._line = line
        self._bodies: list[list[Piece]] = [[]]
        self._maths = ""
        self._maths_line = line

    def literal(self, text: str) -> None:
        self._line += text.count("\n")
        if self._maths:
            text = re.sub(
                r"\n\s*", " ", text
            )  # Else Markdown takes a line that starts with + or - for a list.
        body = self._bodies[-1]
        if body and isinstance(body[-1], str):
            body[-1] += text
        elif text:
            body.append(text)

    def token(self, token: re.Match[str]) -> None:
        if token["keyword"]:
            self._directive(token["keyword"], token["argument"].strip().rstrip(":"))
        elif token["formula"] is not None:
            if not token["closed"]:
                raise TemplateError("This @{ is never closed by }.", self._line)
            self._bodies[-1].append(Insert(parse_formula(token["formula"], self._line), bool(self._maths)))
        else:
            self.literal(token.group())
            if token["dollars"]:
                self._toggle_maths(token["dollars"])
        self._line += token.group().count("\n")

    def finish(self) -> list[Piece]:
        if self._maths:
            raise TemplateError(
                f"This {self._maths} is never closed. Write \\$ for a dollar sign.", self._maths_line
            )
        if len(self._bodies) > 1:
            raise TemplateError("An @for or @if has no @end.", self._line)
        return self._bodies[0]

    def _toggle_maths(self, dollars: str) -> None:
        if self._maths and dollars != self._maths:
            raise TemplateError(f"Maths opened by {self._maths} is closed by {dollars}.", self._line)
        self._maths, self._maths_line = "" if self._maths else dollars, self._line

    def _directive(self, keyword: str, argument: str) -> None:
        body: list[Piece] = []
        if keyword == "for":
            loop = Loop(parse_formula(f"[0 for {argument}]", self._line), body)
            if not isinstance(loop.formula.tree, ast.ListComp):
                raise TemplateError("Write a loop as: @for k in range(4)", self._line)
            self._bodies[-1].append(loop)
        elif keyword == "if":
            self._bodies[-1].append(Branches([(parse_formula(argument, self._line), body)]))
        elif len(self._bodies) == 1:
            raise TemplateError(f"This @{keyword} has no @if or @for before it.", self._line)
        else:
            self._bodies.pop()
            if keyword == "end":
                return
            self._add_case(keyword, argument, body)
        self._bodies.append(body)
        if len(self._bodies) > _MAX_NESTING:
            raise TemplateError(f"@for and @if may nest at most {_MAX_NESTING - 1} deep.", self._line)

    def _add_case(self, keyword: str, argument: str, body: list[Piece]) -> None:
        branches = self._bodies[-1][-1]
        if not isinstance(branches, Branches) or branches.cases[-1][0] is None:
            raise TemplateError(f"This @{keyword} does not follow an @if.", self._line)
        if keyword == "else" and argument:
            raise TemplateError("@else stands alone on its line. For a condition, use @elif.", self._line)
        branches.cases.append((parse_formula(argument, self._line) if keyword == "elif" else None, body))
