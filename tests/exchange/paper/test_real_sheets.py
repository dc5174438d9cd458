"""Sheets as forms and spreadsheets leave them."""

import pickle
from pathlib import Path

import pytest

from quizdsp.courses.marks import reviews
from quizdsp.exchange.errors import TableError
from quizdsp.exchange.paper import recording, spoiled_cells
from quizdsp.exchange.paper.answer_sheets import read_sheet
from quizdsp.exchange.paper.sheet_columns import part_heading
from quizdsp.exchange.paper.sheet_grading import mark_all
from quizdsp.exchange.paper.versions import Exam
from quizdsp.exchange.tables.cells import number_cell
from tests.exchange.workbooks import with_results, workbook

SAMPLES = Path(__file__).parent / "samples"
EXAM = Exam.from_bytes((SAMPLES / "versions.json").read_bytes())
PARTS = ["1a", "1b", "1c", "1d", "1e", "1f", "1g"]


def marked(data):
    """The scripts are pickled, as they are on their way to the process that grades them."""
    scripts = read_sheet(data if isinstance(data, bytes) else (SAMPLES / data).read_bytes(), EXAM).scripts
    return mark_all(EXAM, pickle.loads(pickle.dumps(scripts)))


def sheet(headings, *rows):
    lines = [f"{headings},Version,{','.join(PARTS)}", *(f"{row},1,0.5" for row in rows)]
    return read_sheet("\n".join(lines).encode(), EXAM)


def one_cell(part, cell, result=None, number_format="General"):
    row = ["a", 1, *(cell if known == part else None for known in PARTS)]
    address = f"{'CDEFGHI'[PARTS.index(part)]}2"
    data = workbook([["Student", "Version", *PARTS], row], formats={address: number_format})
    return marked(data if result is None else with_results(data, result))[0]


def test_a_forms_counter_is_no_student():
    assert [m.script.student for m in marked("forms-counter.csv")] == ["carl@example.org", "ann@example.org"]


@pytest.mark.parametrize(
    ("headings", "row", "student"),
    [
        ("ID,Email", "1207,a@example.org", "a@example.org"),
        ("ID,Email", "1.0,a@example.org", "a@example.org"),
        ("ID,Email", "00123,a@example.org", "00123"),
        ("ID,Email,Name,What is your student number?", "1,anonymous,,77", "77"),
        ("Id,E-Mail,Name,Ihr Name", "1,anonymous,Ann Berg,", "Ann Berg"),
        ("ID,Name", "1,Ann Berg", "Ann Berg"),
        ("ID", "1", "1"),
        ("Vorname,Nachname", "Ann,Berg", "Ann Berg"),
        ("Email,Email", "a@example.org,b@example.org", "a@example.org"),
    ],
)
def test_the_column_that_names_the_student(headings, row, student):
    assert sheet(headings, row).scripts[0].student == student


def test_anonymous_responses_are_not_given_to_students_1_and_2():
    with pytest.raises(TableError, match="anonymous"):
        sheet("ID,Email,Name", "1,anonymous,", "2,anonymous,")


def test_headings_may_go_on_with_the_question():
    (result,) = marked("forms-questions.csv")
    assert (result.script.student, sum(result.points)) == ("ann@example.org", result.out_of)


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("1(b) Find the poles", (1, "b")),
        ("Q2c: gain", (2, "c")),
        ("1b What is H(z)?", (1, "b")),
        ("Question 1, part b", (1, "b")),
        ("3. a) Find\nthe zeros", (3, "a")),
        ("Aufgabe 1b – Pole", (1, "b")),
        ("2. A filter has two poles", (2, "")),
        ("2. A-weighting of the signal?", (2, "")),
        ("1a) Find the gain [Score]", None),
        ("Points - 1a) Find the gain", None),
        ("1a points", None),
        ("1a) How many points", (1, "a")),
    ],
)
def test_the_part_that_a_heading_names(heading, meant):
    assert part_heading(heading) == (meant or (0, heading))


def test_a_number_without_its_zeros_is_the_same_student():
    with pytest.raises(TableError, match="Row 3: 123 is also in row 2"):
        marked("same-student.csv")


def test_every_converted_cell_earns_its_points_or_is_listed():
    results = marked("converted-cells.xlsx")
    listed = {m.script.student: [doubt.part for doubt in m.to_review] for m in results}
    unharmed = {m.script.student for m in results if sum(m.points) == m.out_of}
    assert unharmed == {"text", "fracfmt", "formula-half", "sci", "neg-frac", "percent", "00123"}
    assert all(len(parts) == (student not in unharmed) for student, parts in listed.items())


@pytest.mark.parametrize(
    ("part", "cell", "result", "number_format", "score", "listed"),
    [
        ("1e", "=-(-0.5^2)", -0.25, "General", 0, True),  # a wrong answer that the spreadsheet made right
        ("1a", "=B2/2", 0.5, "General", 1, False),
        ("1a", "=1/3", 0.333, "General", 0, False),
        ("1a", 500, None, "#,##0", 0, False),
        ("1d", 7.3, None, "General", 0, False),
        ("1f", 1.1, None, "General", 0, True),
        ("1e", 0.25, None, "General", 0, False),
    ],
)
def test_only_cells_that_may_have_changed_are_listed(part, cell, result, number_format, score, listed):
    found = one_cell(part, cell, result, number_format)
    assert (sum(p.score for p in found.grades[0].parts.values()), bool(found.to_review)) == (score, listed)


def test_lists_that_became_numbers_are_listed_in_a_csv_too():
    (result,) = marked(f"Student,Version,{','.join(PARTS)}\na,1,,,,1.2,,1100,".encode())
    assert [(d.part, d.reason.split("“")[1].split("”")[0]) for d in result.doubts] == [
        ("1d", "1, 2"),
        ("1f", "1, 100"),
    ]


def test_a_sign_is_doubted_where_the_file_hides_its_formulas():
    cell = number_cell(0.25, "General")
    cell.formula = None
    assert "hides formulas" in spoiled_cells.doubtful_sign(EXAM.versions[0][0], "neg", cell)


def test_a_changed_cell_waits_for_review_in_the_gradebook(room):
    quiz, result = room.quiz(), one_cell("1f", 1100)
    recording.record(room.session, None, room.student, quiz, EXAM, result.script)
    assert reviews.count_waiting(room.session, room.course) == 1
    recording.record(room.session, None, room.student, quiz, EXAM, one_cell("1a", 0.5).script)
    assert room.mark(quiz) == pytest.approx(1 / 7)


def test_unused_rows_make_one_note():
    rows = [["Student", "Version", *PARTS], ["a", 1, 0.5], [None, 1], *([f"s{n}"] for n in range(298))]
    (note,) = read_sheet(workbook(rows), EXAM).notes
    assert note.startswith("Rows 4, 5, ") and "and 288 more" in note


def test_a_formula_that_shows_nothing_is_an_empty_cell():
    rows = [["Student", "Version", *PARTS], ["a", 1, 0.5], ['=IF(K3="","",K3)']]
    assert read_sheet(with_results(workbook(rows), ""), EXAM).notes == ()
