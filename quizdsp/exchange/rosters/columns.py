"""Which column of a roster holds what."""

from collections.abc import Mapping

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import Row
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
}
Columns = Mapping[str, int]

# For each field, its headings from the most to the least telling.
_HEADINGS = {
    "name": "full name, student name, name, display name, sortable name, student, nombre completo",
    "first_name": "first name, given name, given names, forename, first, vorname, prénom, nombre, voornaam",
    "last_name": "last name, surname, family name, last, nachname, nom de famille, nom, apellidos, apellido, "
    "apellido(s), achternaam",
    "email": "email address, email, student email, mail, e-mail-adresse, adresse de courriel, courriel, "
    "dirección de correo, correo electrónico, correo, e-mailadres",
    "username": "username, sis login id, login id, login, netid, anmeldename, nom d'utilisateur",
    "student_number": "sis user id, org defined id, student number, student id, student no, id number, "
    "sis id, matriculation number, matrikelnummer, id-nummer, numéro d'identification, número de id, "
    "roll number, roll no, sid, id",
    "section": "section, sections, groups, group, gruppen, groupes, grupos",
    "role": "role, roles",
}
_RANKS = {
    heading_key(heading): (field, rank)
    for field, headings in _HEADINGS.items()
    for rank, heading in enumerate(headings.split(", "))
}
_PLATFORM_SIGNS = {
    "Canvas": {"sisloginid", "sisuserid"},
    "Brightspace": {"orgdefinedid", "endoflineindicator"},
    "Blackboard": {"lastaccess", "availability"},
    "Moodle": {"idnumber", "lastdownloadedfromthiscourse"},
}


def is_heading(cell: str) -> bool:
    return heading_key(cell) in _RANKS


def platform_of(header: Row) -> str | None:
    keys = [heading_key(cell) for cell in header.cells]
    if keys[:3] == ["student", "id", "section"]:
        return "Canvas"
    return next((platform for platform, signs in _PLATFORM_SIGNS.items() if signs & set(keys)), None)


def recognise(header: Row) -> dict[str, int]:
    """The column of each field that the header names."""
    found: dict[str, list[tuple[int, int]]] = {}
    is_canvas = platform_of(header) == "Canvas"
    for column, key in enumerate(map(heading_key, header.cells)):
        if key in _RANKS:
            field, rank = ("canvas_id", 0) if is_canvas and key == "id" else _RANKS[key]
            found.setdefault(field, []).append((rank, column))
    columns = {field: _best(header, sorted(ranked)) for field, ranked in found.items()}
    # Beside a first name, a column called just "Name" is the family name.
    names = columns.keys() & {"name", "first_name", "last_name"}
    if names == {"name", "first_name"} and heading_key(header.cell(columns["name"])) == "name":
        columns["last_name"] = columns.pop("name")
    return columns


def _best(header: Row, ranked: list[tuple[int, int]]) -> int:
    (rank, column), *others = ranked
    if others and others[0][0] == rank:
        raise TableError(
            f"Row {header.number} has two columns headed “{header.cell(column)}”, "
            f"columns {column + 1} and {others[0][1] + 1}. Remove or rename one."
        )
    return column
