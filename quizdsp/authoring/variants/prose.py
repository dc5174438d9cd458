"""Filling an author's prose with the values of one draw."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.pictures import PLACED
from quizdsp.authoring.format.text import Branches, Insert, Loop, Piece, Text
from quizdsp.authoring.formula.budget import check_text_length
from quizdsp.authoring.formula.interpreter import Locals
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.typeset.fragments import Tex
from quizdsp.authoring.typeset.latex import typeset
from quizdsp.authoring.typeset.splicing import splice
from quizdsp.authoring.variants.scope import Scope
from quizdsp.authoring.variants.variant import Figure
from quizdsp.figures import Drawing

MAX_FIGURES = 12


class Writer:
    """Writes the texts of one variant, and collects their figures after any that it has already."""

    def __init__(self, scope: Scope, figures: Iterable[Figure] = ()) -> None:
        self._scope = scope
        self._figures = {replace(figure, name=""): figure for figure in figures}
        self._length = 0

    @property
    def figures(self) -> tuple[Figure, ...]:
        return tuple(self._figures.values())

    def write(self, text: Text) -> str:
        try:
            pieces = list(self._expand(text.pieces, {}))
        except FormulaError as error:
            raise error.placed(text.line) from None
        written = ""
        for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
            if isinstance(piece, str):
                written += piece
            else:
                written = splice(written, piece, following if isinstance(following, str) else "")
        try:
            return PLACED.sub(self._picture, written).strip()
        except FormulaError as error:
            raise error.placed(text.line) from None

    def _expand(self, pieces: list[Piece], local: Locals) -> Iterator[str | Tex]:
        for piece in pieces:
            if isinstance(piece, Loop):
                for names in self._rounds(piece, local):
                    yield from self._expand(piece.body, names)
            elif isinstance(piece, Branches):
                chosen = (
                    body for test, body in piece.cases if test is None or self._scope.holds(test, local)
                )
                yield from self._expand(next(chosen, []), local)
            else:
                result = piece if isinstance(piece, str) else self._insert(piece, local)
                self._length += len(result if isinstance(result, str) else result.text)
                check_text_length(self._length)
                yield result

    def _rounds(self, loop: Loop, local: Locals) -> list[Locals]:
        self._scope.evaluate(loop.formula, local)  # Reports a fault in the loop's head with its line.
        return list(self._scope.interpreter.bindings(loop.clauses, local))

    def _insert(self, insert: Insert, local: Locals) -> str | Tex:
        value = self._scope.evaluate(insert.formula, local)
        if isinstance(value, str):
            return value
        try:
            return typeset(value) if insert.in_maths else self._in_prose(value)
        except FormulaError as error:
            raise error.placed(insert.formula.line) from None

    def _in_prose(self, value: Value) -> str:
        if not isinstance(value, Drawing):
            maths = typeset(value).text
            return maths if maths.isdigit() else f"${maths}$"
        return self._place(Figure("", value.svg, value.alt))

    def _picture(self, placed: re.Match[str]) -> str:
        alt = re.sub(r"\\(\W)|\$", r"\1", placed["alt"])
        return self._place(Figure("", "", " ".join(alt.split()), placed["name"]))

    def _place(self, unnamed: Figure) -> str:
        figure = self._figures.setdefault(unnamed, replace(unnamed, name=f"f{len(self._figures) + 1}"))
        if len(self._figures) > MAX_FIGURES:
            raise FormulaError(f"A question may hold at most {MAX_FIGURES} figures.")
        alt = re.sub(r"[\\\[\]*_`$<|]", r"\\\g<0>", " ".join(figure.alt.split()))
        return f"![{alt}](figure:{figure.name})"
