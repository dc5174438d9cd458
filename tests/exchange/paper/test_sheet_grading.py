import datetime
import io
from dataclasses import replace

import openpyxl
import pytest

from quizdsp.authoring.variants.generation import variant_with
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange.errors import TableError
from quizdsp.exchange.paper.answer_sheets import blank_sheet, read_sheet
from quizdsp.exchange.paper.sheet_grading import mark_all, result_rows
from quizdsp.exchange.paper.versions import Exam
from tests.exchange.templates import fraction, one_part
from tests.exchange.workbooks import workbook

LIST = Drawn(variant_with(one_part("sequence", "[1, -2]"), {"k": 1}), points=1)
EXAM = Exam("Midterm", tuple((Drawn(variant_with(fraction(), {"k": k}), points=4), LIST) for k in (2, 4)))
HEADER = "Student,Version,1a,1b,2a\n"


def marked(data, exam=EXAM):
    return mark_all(exam, read_sheet(data.encode() if isinstance(data, str) else data, exam).scripts)


def test_each_script_is_graded_against_its_own_version():
    results = marked(HEADER + '007,1,1/2,1,"[1, -2]"\n008,2,1/2,,"1, -2"\n009,2,0.25,1 +,')
    assert [row[:-1] for row in result_rows(EXAM, results)] == [
        ["Student", "Version", "Total", "Out of", "1a", "1b", "2a"],
        ["007", 1, 5, 5, 2, 2, 1],
        ["008", 2, 1, 5, 0, 0, 1],
        ["009", 2, 2, 5, 2, None, 0],
    ]
    assert [(d.row, d.part, d.text) for result in results for d in result.doubts] == [(4, "1b", "1 +")]


@pytest.mark.parametrize(
    ("rule", "points", "to_review"),
    [("explained", [2, 0], ["", "1b"]), ("always", [2, 2], ["", ""]), ("never", [0, 0], ["", ""])],
)
def test_follow_through_works_by_the_rule_saved_with_the_versions(rule, points, to_review):
    exam = Exam.from_bytes(replace(EXAM, follow_through=rule).to_bytes())
    _, *rows = result_rows(exam, marked(HEADER + "slipped,1,-0.5,-1,\ninvented,1,0.3,0.6,", exam))
    assert [row[2] for row in rows] == points
    assert [row[-1][:2] for row in rows] == to_review


@pytest.mark.parametrize(
    "data",
    [
        "student;VERSION;Q1(a);q1 B;Question 2\na;v1;0,5;1;{1; -2}".replace("{1; -2}", '"{1; -2}"'),
        "Midterm\n\nName\t2\ttwice\t1.inverse\tVersion\na\t1, -2\t1\t'1/2\t1.0\n".encode("utf-16"),
        workbook([["Student ID", "Version", "1a", "1b", 2], ["a", 1, 0.5, 1.0, "1, -2"]]),
    ],
    ids=["semicolons", "tabs", "xlsx"],
)
def test_other_spellings_read_alike(data):
    assert marked(data)[0].points == (4, 1)


@pytest.mark.parametrize(
    "cell",
    ["2-Jan", "Jan-02", "01. Feb", "1/2/2026", "2026-01-02", "02.01.26", "1月2日", "46024", "1/2/2026 0:00"],
)
def test_a_fraction_turned_into_a_date_is_not_marked_wrong(cell):
    (result,) = marked(HEADER + f"a,1,{cell},1,")
    assert result.grades[0].parts["inverse"].verdict == "invalid"
    assert [(doubt.text, "into a date" in doubt.reason) for doubt in result.doubts] == [(cell, True)]


@pytest.mark.parametrize(
    ("cell", "words"),
    [(datetime.datetime(2026, 1, 2), "date"), ("=-2+2j", "formula"), ("#NAME?", "formula")],  # noqa: DTZ001
)
def test_what_a_workbook_spoiled_is_listed(cell, words):
    (result,) = marked(workbook([HEADER.strip().split(","), ["a", 1, cell]]))
    assert words in result.doubts[0].reason


@pytest.mark.parametrize("cell", ["46100", "1/3", "2.5", "1e-3", "1 1/2"])
def test_an_ordinary_wrong_answer_is_no_date(cell):
    assert marked(HEADER + f"a,1,{cell},,")[0].grades[0].parts["inverse"].verdict == "incorrect"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,3,1,1,1", "Row 2: the version must be from 1 to 2, not “3”"),
        (HEADER + "a,,1,1,1", "Row 2: the version must be"),
        (HEADER + ",1,1,1,1", "Row 2: there is no student"),
        (HEADER + "a,1,1,1,1\nA,2,1,1,1", "Row 3: A is also in row 2"),
        (HEADER + "a,1,1,1,[1, -2]", "Row 2 has 6 cells"),
        (HEADER + "a,,,,", "no rows"),
        ("Student,Version,1a,2a\na,1,1,1", "no column for 1b"),
        ("Student,Version,1a,inverse,1b,2a\na,1,1,1,1,1", "two columns for 1a"),
        ("Student,1a,1b,2a\na,1,1,1", "no column “Version”"),
        ("Exam code," + HEADER + "X000000,a,1,1,1,1", "the exam code is X000000"),
    ],
)
def test_a_faulty_sheet_is_refused_with_row_and_cause(text, message):
    with pytest.raises(TableError, match=message):
        marked(text)


def test_absentees_and_stray_columns_are_mentioned():
    notes = read_sheet(b"Student,Version,1a,1b,2a,3a\na,1,1,1,1,7\nb,,,,,", EXAM).notes
    assert [note[:14] for note in notes] == ["Column 6, “3a”", "Row 3 is left "]


def test_the_blank_sheet_keeps_text_as_text_and_reads_back():
    book = openpyxl.load_workbook(io.BytesIO(blank_sheet(EXAM, [("007", "=Student")])))
    assert {(cell.number_format, cell.data_type) for cell in book.active[2][:2]} == {("@", "s")}
    assert book.active["E2"].number_format == book.active.column_dimensions["E"].number_format == "@"
    book.active["D2"], book.active["E2"] = "2", "1/4"
    book.save(filled := io.BytesIO())
    (result,) = marked(filled.getvalue())
    assert (result.script.student, result.points) == ("007", (2, 0))
