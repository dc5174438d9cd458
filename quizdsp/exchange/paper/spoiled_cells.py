"""Answers that a spreadsheet has changed into dates, into results of formulas, or from lists into numbers."""

import datetime
import re
from collections.abc import Iterable, Iterator

from quizdsp.authoring.variants.grading import grade
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange.tables.cells import DateCell, FormulaCell, NumberCell

_MONTH = (
    r"(?:jan|feb|f[eé]v|m[aä]r|mrz|apr|avr|abr|ma[iy]|jun|jui|jul|aug|ago|ao[uû]|sep|o[ck]t|nov|d[eéi][cz]|ene)"
    r"[a-zéû]*\.?"
)
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ]+{_MONTH}(?:[-./ ]+\d{{2,4}})?|{_MONTH}[-./ ]+\d{{1,4}}(?:, \d{{4}})?"
    r"|(?:\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2(?:\d\d){1,2})(?:[ T]\d\d?:\d\d.*)?|\d\d?月\d\d?日",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#{3,}|Err:\d+")
_DAY_ZERO = datetime.date(1899, 12, 30)
_RETYPE = "Format the column as text and type the answer again."
_CELL_REFERENCE = re.compile(r"(?<![\w.])\$?[A-Z]{1,3}\$?\d+\b(?!\()|\[\.")
_LISTS = ("sequence", "signal", "set", "filter")


def spoiled(drawn: Drawn, name: str, cell: str) -> str | None:
    """Why the cell cannot be graded as it stands, if it cannot."""
    if (
        isinstance(cell, DateCell)
        or _DATE.fullmatch(cell)
        or _would_earn_more(drawn, name, cell, _as_dates(cell))
    ):
        return f"The spreadsheet has turned this answer into a date, as it does with 1/2. {_RETYPE}"
    if isinstance(cell, FormulaCell) or _SPREADSHEET_ERROR.fullmatch(cell):
        return f"The spreadsheet has taken this answer for a formula. {_RETYPE}"
    formula = cell.formula if isinstance(cell, NumberCell) else ""
    # Spreadsheets make 0.25 of -0.5^2, and 1 of {1,2}. So a wrong answer can turn into a right one, too.
    typed = formula.removeprefix("=") if formula and not _CELL_REFERENCE.search(formula) else None
    if typed and _score(drawn, name, typed) != _score(drawn, name, cell):
        return f"The spreadsheet has worked out “{typed}” as a formula, in its own way. {_RETYPE}"
    is_list = any(part.name == name and part.kind in _LISTS for part in drawn.variant.parts)
    if typed := _would_earn_more(drawn, name, cell, _with_separators(cell, is_list)):
        return f"The spreadsheet may have made this number of “{typed}”. {_RETYPE}"
    return None


def doubtful_sign(drawn: Drawn, name: str, cell: str) -> str | None:
    """A student's slip of sign is likelier than the spreadsheet's, so such a cell is still graded."""
    if not isinstance(cell, NumberCell) or cell.formula:
        return None
    if cell.startswith("-") and _would_earn_more(drawn, name, cell, [cell[1:]]):
        return f"Graded as it stands, but a spreadsheet also makes this of ({cell[1:]}). Check the script."
    if cell.formula is None and _would_earn_more(drawn, name, cell, [f"-{cell}"]):
        return "Graded as it stands, but an .xls hides formulas, and makes 0.25 of -0.5^2. Check the script."
    return None


def _as_dates(cell: str) -> Iterator[str]:
    """A date that is later formatted as text shows as a count of days, such as 46024."""
    if re.fullmatch(r"[45][0-9]{4}", cell):
        date = _DAY_ZERO + datetime.timedelta(days=int(cell))
        for first, second in ((date.month, date.day), (date.day, date.month), (date.month, date.year % 100)):
            yield from (f"{first}/{second}", f"{first}.{second}")


def _with_separators(cell: str, is_list: bool) -> Iterator[str]:
    """What was typed, if a comma or a point was taken for a mark of thousands or of decimals."""
    if found := re.fullmatch(r"(-?[0-9]{1,3})((?:[0-9]{3}){1,4})", cell):
        first, others = found[1], re.findall("...", found[2])
        if is_list:
            yield ", ".join([first, *others])
        if isinstance(cell, NumberCell) and cell.grouped and len(others) == 1:
            yield f"{first}.{others[0]}"
    if is_list and (found := re.fullmatch(r"(-?[0-9]+)(?:[.,]([0-9]+))?", cell)):
        # A number keeps no zeros at its end: 1,20 becomes 1.2, and 1,0 becomes 1.
        endings = [found[2] + zeros for zeros in ("", "0", "00", "000")] if found[2] else []
        if isinstance(cell, NumberCell) and not endings:
            endings = ["0"]
        yield from (f"{found[1]}, {ending}" for ending in endings)


def _would_earn_more(drawn: Drawn, name: str, cell: str, originals: Iterable[str]) -> str | None:
    return next((text for text in originals if _score(drawn, name, text) > _score(drawn, name, cell)), None)


def _score(drawn: Drawn, name: str, text: str) -> float:
    return grade(drawn.variant, {name: text}, rtol=drawn.rtol).parts[name].score
