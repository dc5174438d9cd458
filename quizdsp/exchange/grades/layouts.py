"""A gradebook's rows as each LMS wants to import them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from quizdsp.courses.results.gradebook import Row
from quizdsp.exchange.errors import TableError
from quizdsp.exchange.rosters.reading import read_roster_table
from quizdsp.exchange.tables.reading import heading_key
from quizdsp.exchange.tables.writing import Value
from quizdsp.store.models.quizzes import Quiz

WAITING = "waiting"
EXCUSED = "excused"

_IGNORED_BY_CANVAS = re.compile(r"(Current|Final|Override) (Score|Points|Grade)")
_BLACKBOARD_HEADING = re.compile(r"(.*) \[Total Pts: (\d+(?:[.,]\d+)?)[^\]]*\] ?\|\d+")


@dataclass(frozen=True)
class Column:
    """A quiz's column. `heading` is set when the LMS has one of its own for it."""

    quiz_id: int
    title: str
    points: float
    heading: str = ""


Rows = Iterator[list[Value]]


@dataclass(frozen=True)
class Layout:
    """`key` is what the LMS knows a student by, and `key_name` says so to the instructor."""

    title: str
    write: Callable[[Sequence[Column], Sequence[Row]], Rows]
    key: Callable[[Row], str | None]
    key_name: str
    byte_order_mark: bool = True
    advice: str = ""

    def rows(self, columns: Sequence[Column], students: Sequence[Row]) -> Rows:
        """Without the students whom the LMS could not recognise, since one can stop a whole import."""
        return self.write(columns, [student for student in students if self.key(student)])

    def unknown(self, students: Sequence[Row]) -> list[Row]:
        return [student for student in students if not self.key(student)]


def columns_for(quizzes: Sequence[Quiz]) -> list[Column]:
    """Quizzes of the same title are numbered, or an LMS would take them for one."""
    seen: Counter[str] = Counter()
    columns = []
    for quiz in quizzes:
        seen[quiz.title] += 1
        title = quiz.title if seen[quiz.title] == 1 else f"{quiz.title} [{seen[quiz.title]}]"
        columns.append(Column(quiz.id, title, quiz.points))
    return columns


def with_blackboard_headings(columns: Sequence[Column], download: bytes) -> list[Column]:
    """Aim each column at the one of the same title in a Grade Center download, scaled to its points."""
    matches = map(_BLACKBOARD_HEADING.fullmatch, read_roster_table(download).header.cells)
    existing = {heading_key(match[1]): match for match in matches if match}
    aimed = [
        replace(column, heading=match[0], points=float(match[2].replace(",", ".")))
        if (match := existing.get(heading_key(column.title)))
        else column
        for column in columns
    ]
    if not any(column.heading for column in aimed):
        raise TableError("No grade column in that Blackboard file has the title of one of these quizzes.")
    return aimed


def _marks(
    columns: Sequence[Column], student: Row, waiting: Value = None, excused: Value = None
) -> list[Value]:
    """An LMS takes only numbers, so there a mark that waits for a person is left blank."""
    words = dict.fromkeys(student.waiting, waiting) | dict.fromkeys(student.excused, excused)
    scores = {quiz_id: score for quiz_id, score in student.scores.items() if quiz_id not in words}
    return [scores[c.quiz_id] * c.points if c.quiz_id in scores else words.get(c.quiz_id) for c in columns]


def _email(student: Row) -> str:
    return student.lms_ids.get("email") or student.email or ""


def _username(student: Row) -> str:
    return student.lms_ids.get("username", "")


def _names(student: Row) -> tuple[str, str]:
    """Last and first."""
    return student.lms_ids.get("last_name") or student.name, student.lms_ids.get("first_name", "")


def _plain(columns: Sequence[Column], students: Sequence[Row]) -> Rows:
    yield [
        "Name",
        "Login",
        "Email",
        "Student number",
        "Section",
        *(f"{c.title} (out of {c.points:g})" for c in columns),
    ]
    for student in students:
        identity = [student.name, student.login, _email(student), student.student_number, student.section]
        yield [*identity, *_marks(columns, student, WAITING, EXCUSED)]


def _canvas(columns: Sequence[Column], students: Sequence[Row]) -> Rows:
    titles = [_IGNORED_BY_CANVAS.sub(r"\1-\2", column.title) for column in columns]
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *titles]
    yield ["    Points Possible", None, None, None, None, *(column.points for column in columns)]
    for student in students:
        name = ", ".join(filter(None, _names(student)))
        identity = [
            student.lms_ids.get("canvas_id"),
            student.student_number,
            _username(student) or student.login,
        ]
        yield [name, *identity, student.section, *_marks(columns, student, excused="EX")]


def _moodle(columns: Sequence[Column], students: Sequence[Row]) -> Rows:
    """The file cannot set an item's maximum, and a new item's is 100, so each mark is given both ways."""
    both = [*columns, *(replace(column, points=100) for column in columns if column.points != 100)]
    yield ["Email address", "ID number", *(f"{c.title} (out of {c.points:g})" for c in both)]
    for student in students:
        yield [_email(student), student.student_number, *_marks(both, student)]


def _blackboard(columns: Sequence[Column], students: Sequence[Row]) -> Rows:
    yield ["Last Name", "First Name", "Username", "Student ID", *(c.heading or c.title for c in columns)]
    for student in students:
        yield [*_names(student), _username(student), student.student_number, *_marks(columns, student)]


def _brightspace(columns: Sequence[Column], students: Sequence[Row]) -> Rows:
    yield ["OrgDefinedId", "Username", *(f"{c.title} Points Grade" for c in columns), "End-of-Line Indicator"]
    for student in students:
        identity = [key and f"#{key}" for key in (student.student_number, _username(student))]
        yield [*identity, *_marks(columns, student), "#"]


LAYOUTS = {
    "plain": Layout("Spreadsheet", _plain, lambda student: student.name, "name"),
    "canvas": Layout("Canvas", _canvas, lambda student: student.name, "name"),
    "moodle": Layout(
        "Moodle",
        _moodle,
        lambda student: _email(student) or student.student_number,
        "email address or student number",
        advice="Moodle makes a new grade item out of 100, so map the “out of 100” column to one. "
        "For an item that exists, map the column with its maximum.",
    ),
    "blackboard": Layout("Blackboard", _blackboard, _username, "username"),
    "brightspace": Layout(
        "Brightspace",
        _brightspace,
        lambda student: student.student_number or _username(student),
        "student number or username",
        byte_order_mark=False,
    ),
}
