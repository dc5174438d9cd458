"""The Typst source of a version's exam paper, key and worked solutions."""

import math
import re
from collections.abc import Callable

from quizdsp.authoring.variants.plots import answer_drawing
from quizdsp.authoring.variants.variant import Part
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange.dealing import part_letter
from quizdsp.exchange.paper.mathml import string_literal, typst_math
from quizdsp.exchange.paper.prose import Prose, fitted, plain
from quizdsp.exchange.paper.versions import Exam, Version
from quizdsp.exchange.tolerances import distances, reading_of, tolerance_of, whole_turn, with_quiz_tolerance
from quizdsp.figures.grids import Grid

Files = dict[str, bytes]

_CAPTIONS = {
    "number": "A number",
    "integer": "A whole number",
    "complex": "A complex number",
    "angle": "An angle",
    "sequence": "The values in order, separated by commas",
    "signal": "The samples in order, with an arrow under the one at n = 0",
    "set": "All the values, in any order, a double root twice",
    "expression": "An expression in {variables}",
    "equation": "An equation, with both its sides",
    "curve": "A sketch, with its corners and any impulses labelled",
    "roc": "A region, as an inequality",
}
# The pages' own examples show what to type, which is no help with a pen.
_FORMS = {
    "value": "fully worked out",
    "decimal": "in decimals",
    "polar": "in polar form",
    "rectangular": "in rectangular form",
    "partial-fractions": "in partial fractions",
    "single-fraction": "as one ratio of polynomials",
    "real": "without j",
}
_VARIABLES = {"w": "ω", "omega": "ω", "Omega": "Ω"}


def exam_paper(exam: Exam, number: int, files: Files, *, space_cm: float, digits: int = 0) -> str:
    """With `digits`, it is for scanning: it has a grid for the student number, and room for corner codes."""
    version = exam.versions[number - 1]
    name = f"#name-and-number-grid({digits})" if digits else "#name-fields"
    body = [name, Prose((), files)(exam.instructions), _rounding_advice(version)]
    for position, drawn in enumerate(version, 1):
        text = _question(drawn, position, "", Prose(drawn.variant.figures, files), _answer_space)
        body.append(f"#question({position}, {space_cm:.2f}cm, first-share: {0.6 if digits else 0.8})[{text}]")
    total = _points(sum(drawn.points for drawn in version))
    return _booklet(exam, number, f"{_count(len(version), 'question')}, {total}", body, coded=digits > 0)


def worked_solutions(exam: Exam, number: int, files: Files) -> str:
    body = []
    for position, drawn in enumerate(exam.versions[number - 1], 1):
        prose = Prose(drawn.variant.figures, files)
        body.append(_question(drawn, position, drawn.variant.title, prose, _answer_shown))
        body.append(f"#solution[{prose(drawn.variant.solution)}]")
    return _booklet(exam, number, "Worked solutions", body)


def answer_key(exam: Exam, number: int, files: Files) -> str:
    cells = []
    for position, drawn in enumerate(exam.versions[number - 1], 1):
        prose = Prose(drawn.variant.figures, files)
        weights = sum(part.weight for part in drawn.variant.parts)
        for index, part in enumerate(drawn.variant.parts):
            cells += [
                f"{position}{part_letter(index)}",
                _answer_and_plot(part, prose) if part.grid else _answer(part, prose),
                _rubric(part, prose) or plain(_accepted(with_quiz_tolerance(part, drawn.rtol))),
                f"{drawn.points * part.weight / weights:.3g}",
            ]
    return f"#key-table({number}, {', '.join(f'[{cell}]' for cell in cells)})"


def _rounding_advice(version: Version) -> str:
    parts = [with_quiz_tolerance(part, drawn.rtol) for drawn in version for part in drawn.variant.parts]
    rounded = [part for part in parts if part.kind not in ("integer", "choice", "text")]
    tolerances = {tolerance_of(part).rtol for part in rounded} - {0}
    if not tolerances:
        return ""
    figures = max(4, math.ceil(math.log10(5 / min(tolerances)) - 1e-9))
    return f"#emph[If you round an answer, keep at least {figures} significant figures.]"


def _booklet(exam: Exam, number: int, remark: str, body: list[str], *, coded: bool = False) -> str:
    arguments = f'{string_literal(exam.title)}, "{exam.code}", {number}, {string_literal(remark)}'
    return f"#booklet({arguments}, coded: {str(coded).lower()})[\n" + "\n\n".join(body) + "\n]"


def _question(
    drawn: Drawn, position: int, title: str, prose: Prose, ending: Callable[[Part, Prose], str]
) -> str:
    remark = " · ".join(filter(None, [title, _points(drawn.points)]))
    blocks = [f"#question-heading({position}, {string_literal(remark)})", prose(drawn.variant.prompt)]
    if "](figure:" in drawn.variant.prompt:
        blocks = ["#together[" + "\n\n".join(blocks) + "]"]
    for index, part in enumerate(drawn.variant.parts):
        blocks.append(f'#part("{part_letter(index)}")[{prose(part.ask)}{ending(part, prose)}]')
    return "\n\n".join(blocks)


def _answer_space(part: Part, prose: Prose) -> str:
    if part.kind == "choice":
        options = "".join(f"#option({string_literal(o.key)})[{prose(o.text)}];" for o in part.options)
        if all("](figure:" in option.text for option in part.options):
            cells = (f"option({string_literal(o.key)})[{prose(o.text)}]" for o in part.options)
            options = f"#side-by-side({', '.join(cells)});"
        return f" #emph[(Fill in {'all that apply' if part.multiple else 'one'}.)];#choices[{options}];"
    if part.grid:
        return f' #emph[({_drawing_advice(part.grid)})];#field("plot")[{_plot(part, prose)}];'
    if part.kind == "text":
        return '#answer-box("In your own words", "", height: 40mm);'
    if part.kind == "filter":
        return '#answer-box("H(z), its coefficients, or zeros, poles and gain", "", height: 30mm);'
    caption = _CAPTIONS[part.kind].format(variables=", ".join(_VARIABLES.get(v, v) for v in part.variables))
    if part.form:
        caption += f"; {_FORMS[part.form]}"
    return f"#answer-box({string_literal(caption)}, {string_literal(_unit(part))});"


def _drawing_advice(grid: Grid) -> str:
    if grid.is_plane:
        symbol = "a circle" if grid.marks == "zeros" else "a cross"
        return f"Mark each with {symbol}, and write the count beside a repeated one."
    return "Draw the stems." if grid.shape == "stems" else "Draw any impulse as an arrow as high as its area."


def _plot(part: Part, prose: Prose, answer: str = "") -> str:
    return f"#displayed[{prose.drawing(answer_drawing(part, answer).svg)}];"


def _answer_and_plot(part: Part, prose: Prose) -> str:
    return f"#block(breakable: false)[{_answer(part, prose)}{_plot(part, prose, part.reference)}];"


def _answer_shown(part: Part, prose: Prose) -> str:
    return f"#answer[{_answer(part, prose)}];"


def _answer(part: Part, prose: Prose) -> str:
    if part.kind == "choice":
        keys = re.findall(r"\w+", part.reference)
        chosen = [option for option in part.options if option.key in keys]
        return "#linebreak();".join(f"#strong[{plain(o.key)}]; {prose(o.text)}" for o in chosen)
    if part.kind == "text":
        return prose(part.reference)
    latex = (
        typst_math(part.reference_latex, display=True)
        if part.reference_latex
        else string_literal(part.reference)
    )
    equation = f"$display({latex}) thin {string_literal(_unit(part))}$"
    return f"#{fitted(equation, part.reference_latex or part.reference)};"


def _rubric(part: Part, prose: Prose) -> str:
    """A written part's criteria, or a design's checks, each with its share."""
    shares = [(one.points, one.text) for one in part.rubric] + [(one.weight, one.text) for one in part.checks]
    total = sum(points for points, _ in shares)
    lines = [f"#strong[{points / total:.0%}]; {prose(text)}" for points, text in shares]
    return "\n\n".join(["Any design, by these checks:"] * bool(part.checks) + lines)


def _unit(part: Part) -> str:
    return part.unit or ("rad" if part.kind == "angle" else "")


def _accepted(part: Part) -> str:
    """Nearly every number must be fully worked out, so the key does not repeat that."""
    if part.form and part.form != "value":
        return f"{_FORMS[part.form]}, {_margin(part)}"
    return f"any equal form, {_margin(part)}" if part.kind in ("expression", "equation") else _margin(part)


def _margin(part: Part) -> str:
    if part.kind == "text":
        return "as the marker judges"
    if part.kind in ("integer", "choice"):
        return "exactly"
    value = reading_of(part, part.reference).value
    if part.kind in ("number", "angle") and isinstance(value, float | int) and math.isfinite(value):
        centre = math.remainder(value, whole_turn(part)) if part.kind == "angle" else value
        (distance,) = distances(part, [centre])
        if distance < 1e-9 * (abs(centre) or 1):
            return "exactly"
        figures = max(3, 2 + math.ceil(math.log10(abs(centre) / distance or 1)))
        bounds = [f"{float(f'{bound:.{figures}g}'):.12g}" for bound in (centre - distance, centre + distance)]
        return " to ".join(bounds).replace("-", "−") + (", or a turn away" if part.kind == "angle" else "")
    limits = [f"{rtol * 100:g}%"] if (rtol := tolerance_of(part).rtol) else []
    limits += [f"{part.atol:g}"] if part.atol else []
    return f"within {' or '.join(limits)}" if limits else "exactly"


def _points(points: float) -> str:
    return _count(points, "point")


def _count(amount: float, noun: str) -> str:
    return f"{amount:g} {noun}{'' if amount == 1 else 's'}"
