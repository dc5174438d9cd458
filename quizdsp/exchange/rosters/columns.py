"""Which column of a roster holds what, by its heading and by its cells."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.rosters.headings import WORDS, Meaning, meaning_of, mentions, words_of
from quizdsp.exchange.tables.cells import Row, Table
from quizdsp.exchange.tables.headers import address_in, is_id
from quizdsp.exchange.tables.reading import heading_key

FIELDS = {
    "name": "Full name",
    "first_name": "First name",
    "last_name": "Last name",
    "email": "Email address",
    "username": "Username",
    "student_number": "Student number",
    "section": "Section",
    "role": "Role",
    "canvas_id": "Canvas ID",
    "status": "Enrolment status",
}
Columns = Mapping[str, int]

_PLATFORM_SIGNS = {
    "Canvas": {"sisloginid", "sisuserid", "studentsisid", "canvasuserid"},
    "Brightspace": {"orgdefinedid", "endoflineindicator"},
    "Blackboard": {"lastaccess", "availability"},
    "Moodle": {"idnumber", "lastdownloadedfromthiscourse"},
}
# Moodle's grading worksheet has "Participant 1234567", in the teacher's language.
_PARTICIPANT_CODE = re.compile(r"(?:\D{8,}|\D*[^ -~]\D*|\D{4,} )\d+")
_NAME = re.compile(r"[^\W\d][^\d@_]*")
_ROLES = WORDS["student_roles"] | WORDS["staff_roles"]
_DECISIVE = -1  # of several statuses, the one that leaves somebody out outranks any heading
_BY_CELLS = 3  # looser than any heading
_UNKNOWN = Meaning(_BY_CELLS, 0, "")


def is_heading(cell: str) -> bool:
    return meaning_of(cell) is not None


def platform_of(header: Row) -> str | None:
    keys = [heading_key(cell) for cell in header.cells]
    if keys[:3] == ["student", "id", "section"] or (
        keys[1:2] == ["id"] and "sis" in words_of(header.cell(2))
    ):
        return "Canvas"
    return next((platform for platform, signs in _PLATFORM_SIGNS.items() if signs & set(keys)), None)


def recognise(header: Row, rows: Sequence[Row] = ()) -> dict[str, int]:
    """The column of each field that the header names, or that the rows show."""
    # A row of one cell may be a remark, which says nothing of its column.
    telling = [row for row in rows if sum(map(bool, row.cells)) > 1] or rows
    table, is_canvas = Table(header, tuple(telling)), platform_of(header) == "Canvas"
    found: dict[str, list[tuple[int, int, int]]] = {}
    for column, heading in enumerate(header.cells):
        if meaning := _field(heading, table.column(column), is_canvas):
            found.setdefault(meaning.kind, []).append((meaning.looseness, meaning.rank, column))
    columns = {field: _best(header, sorted(ranked)) for field, ranked in found.items()}
    _settle_names(columns)
    if "any_id" in columns:
        column = columns.pop("any_id")
        is_all_there_is = not columns.keys() & {"email", "username"}
        if is_all_there_is or not is_counter(table.column(column)):
            columns.setdefault("student_number", column)
    if not header.number:
        columns |= dict(_unheaded(table, columns))
    return columns


def is_counter(cells: Sequence[str]) -> bool:
    """Whether the cells only count rows or responses, though some may have been deleted."""
    return is_short(cells) and max(int(re.split("[.,]", cell)[0]) for cell in cells) < 2 * len(cells) + 20


def is_short(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers below 10,000, with no zeros in front."""
    return bool(cells) and all(re.fullmatch(r"[1-9][0-9]{0,3}(?:[.,]0)?", cell) for cell in cells)


def has_left(heading: str, cell: str) -> bool:
    """Whether a status says that the person is not in the class. Under "Suspended", any but No does."""
    key = heading_key(cell)
    if _asks_who_left(heading):
        return bool(key) and key not in WORDS["no"]
    return key in WORDS["no"] or key in WORDS["gone_codes"] or mentions(cell, "gone")


def _asks_who_left(heading: str) -> bool:
    return "".join(word for word in words_of(heading) if word not in ("is", "date", "on")) in WORDS["gone"]


def _field(heading: str, cells: Sequence[str], is_canvas: bool) -> Meaning | None:
    """What the heading says, as far as the cells bear it out."""
    meaning = meaning_of(heading) or _UNKNOWN
    if meaning.kind != "username" and _mostly(address_in, cells):
        return _addresses(heading, meaning, cells)
    if is_canvas and (field := _canvas_field(heading)):
        return Meaning(0, len(heading), field)
    if found := _standing(heading, meaning, cells):
        return found
    if meaning.kind in ("any_id", "student"):
        return _identifier(meaning, cells)
    return meaning if _is_borne_out(meaning, cells) else None


def _addresses(heading: str, meaning: Meaning, cells: Sequence[str]) -> Meaning | None:
    """Addresses are the students' own unless many rows share one, or the heading names someone else."""
    is_named = meaning.kind == "email"
    if is_named and not meaning.looseness:
        return meaning
    if not _distinct(cells) or mentions(heading, "others"):
        return None
    return meaning if is_named else Meaning(_BY_CELLS, 0, "email")


def _is_borne_out(meaning: Meaning, cells: Sequence[str]) -> bool:
    match meaning.kind:
        case "":
            return False
        case "section":
            return not _mostly(lambda cell: heading_key(cell) in WORDS["years"], cells)
        case "email":  # "Email sent" has no addresses, but a plain "Email" without any is a fault to report.
            return not meaning.looseness
        case "role" | "status":
            return meaning.looseness < 2
    return meaning.looseness < 2 or _distinct(cells)


def _canvas_field(heading: str) -> str | None:
    """To Canvas, the registry's ids are the SIS ones, and a plain ID is its own."""
    words = words_of(heading)
    if "sis" in words and not mentions(heading, "things"):
        is_login = re.search("log|anmeld|connexion|inicio|acces|ログイン|登录", "".join(words))
        return "username" if is_login else "student_number"
    return "canvas_id" if heading_key(heading) in ("id", "studentid") else None


def _standing(heading: str, meaning: Meaning, cells: Sequence[str]) -> Meaning | None:
    """A column of roles or statuses, which shows by its few, known values."""
    values = set(cells)
    if meaning.kind not in ("", "role", "status") or not values:
        return None
    keys = set(map(heading_key, values))
    if keys & WORDS["student_roles"] - {"s"} and (meaning.kind or keys <= _ROLES):
        return meaning._replace(kind="role")
    if meaning.kind == "role":
        return None
    if _asks_who_left(heading):
        return Meaning(_DECISIVE, len(heading), "status")
    leaving = {value for value in values if mentions(value, "gone")}
    is_named = meaning.kind == "status" and meaning.looseness < 2
    is_status = meaning.kind or set(map(heading_key, values - leaving)) <= WORDS["present"]
    if (leaving and is_status) or (is_named and any(has_left(heading, value) for value in values)):
        return Meaning(_DECISIVE, meaning.rank, "status")
    return None


def _identifier(meaning: Meaning, cells: Sequence[str]) -> Meaning | None:
    if meaning.kind == "student":
        is_number = _mostly(lambda cell: cell.isdigit() or is_id(cell), cells)
        return Meaning(_BY_CELLS, 0, "student_number" if is_number else "name")
    if _mostly(_PARTICIPANT_CODE.fullmatch, cells) or (meaning.looseness > 1 and not _distinct(cells)):
        return None
    if _mostly(lambda cell: re.fullmatch(r"[a-z][a-z._-]+\d{0,4}", cell), cells):
        return Meaning(_BY_CELLS, 0, "username")
    return Meaning(_BY_CELLS, 0, "any_id") if is_counter(cells) else meaning


def _settle_names(columns: dict[str, int]) -> None:
    """Beside half of a name, a column called just "Name" is the other half."""
    if (column := columns.pop("any_name", None)) is not None:
        missing = {"first_name", "last_name"} - columns.keys()
        if missing:
            columns.setdefault(missing.pop() if len(missing) == 1 else "name", column)


def _unheaded(table: Table, columns: Columns) -> Iterator[tuple[str, int]]:
    """With no headings to go by: the one column of ids, and one or two of names."""
    free = {column: table.column(column) for column in range(table.width) if column not in columns.values()}
    numbers = [column for column, cells in free.items() if _mostly(is_id, cells) and _distinct(cells)]
    if len(numbers) == 1:
        yield "student_number", numbers[0]
    names = [
        column
        for column, cells in free.items()
        if _mostly(lambda cell: _NAME.fullmatch(cell) and not cell.islower(), cells)
        and _distinct(cells)
        and not _mostly(lambda cell: len(cell) == 1 and cell.isascii(), cells)
    ]
    if len(names) == 2 and not _mostly(lambda cell: " " in cell, free[names[0]]):
        yield from zip(("first_name", "last_name"), names, strict=True)
    elif names:
        yield "name", names[0]


def _mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell not in ("-", "–")]
    return 2 * sum(bool(test(cell)) for cell in filled) > len(filled)


def _distinct(cells: Sequence[str]) -> bool:
    """Nearly so: a person may be listed once for each section."""
    return 3 * len(set(cells)) > len(cells)


def _best(header: Row, ranked: list[tuple[int, int, int]]) -> int:
    (*_, column), *others = ranked
    for *_, other in others:
        if header.number and heading_key(header.cell(other)) == heading_key(header.cell(column)):
            raise TableError(
                f"Row {header.number} has two columns headed “{header.cell(column)}”, "
                f"columns {column + 1} and {other + 1}. Remove or rename one."
            )
    return column
