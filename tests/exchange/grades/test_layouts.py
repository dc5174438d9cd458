from pathlib import Path

import pytest

from quizdsp.courses.results.gradebook import Row
from quizdsp.exchange.errors import TableError
from quizdsp.exchange.grades.layouts import LAYOUTS, Column, columns_for, with_blackboard_headings
from quizdsp.exchange.tables.writing import stream_csv
from quizdsp.store.models.quizzes import Quiz

BLACKBOARD = (Path(__file__).parents[1] / "rosters/samples/blackboard.csv").read_bytes()
IDS = {"username": "s01", "canvas_id": "101", "first_name": "Student", "last_name": "One"}
STUDENTS = [
    Row(1, "Student One", "s01@example.org", "s01@example.org", "00123", "A", IDS, {1: 0.85, 2: 0.0}),
    Row(2, "=Student Two", "two", None, None, None, {}, {2: 1 / 3}),
]
COLUMNS = [Column(1, "Quiz 1", 10), Column(2, "Final Score", 5)]


def lines(layout, columns=COLUMNS):
    return b"".join(stream_csv(LAYOUTS[layout].rows(columns, STUDENTS))).decode("utf-8-sig").splitlines()


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        (
            "canvas",
            [
                "Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1,Final-Score",
                "    Points Possible,,,,,10,5",
                '"One, Student",101,00123,s01,A,8.5,0',
                "'=Student Two,,,two,,,1.6667",
            ],
        ),
        (
            "moodle",
            [
                "Email address,ID number,Quiz 1 (out of 10),Final Score (out of 5),"
                "Quiz 1 (out of 100),Final Score (out of 100)",
                "s01@example.org,00123,8.5,0,85,0",
            ],
        ),
        (
            "blackboard",
            ["Last Name,First Name,Username,Student ID,Quiz 1,Final Score", "One,Student,s01,00123,8.5,0"],
        ),
        (
            "brightspace",
            [
                "OrgDefinedId,Username,Quiz 1 Points Grade,Final Score Points Grade,End-of-Line Indicator",
                "#00123,#s01,8.5,0,#",
            ],
        ),
        (
            "plain",
            [
                "Name,Login,Email,Student number,Section,Quiz 1 (out of 10),Final Score (out of 5)",
                "Student One,s01@example.org,s01@example.org,00123,A,8.5,0",
                "'=Student Two,two,,,,,1.6667",
            ],
        ),
    ],
)
def test_each_layout(layout, expected):
    assert lines(layout) == expected


def test_those_left_out_can_be_named():
    assert LAYOUTS["moodle"].unknown(STUDENTS) == STUDENTS[1:]


def test_blackboards_own_column_is_kept_and_scaled_to():
    header, row = lines("blackboard", with_blackboard_headings(COLUMNS, BLACKBOARD))
    assert header.endswith(",Quiz 1 [Total Pts: 20 Score] |664617,Final Score")
    assert row.endswith(",17,0")


def test_a_blackboard_file_with_no_such_column_is_refused():
    with pytest.raises(TableError, match="No grade column"):
        with_blackboard_headings(COLUMNS[1:], BLACKBOARD)


def test_quizzes_of_one_title_get_different_columns():
    quizzes = [Quiz(id=number, title="Quiz", points=1) for number in (1, 2)]
    assert [column.title for column in columns_for(quizzes)] == ["Quiz", "Quiz [2]"]
