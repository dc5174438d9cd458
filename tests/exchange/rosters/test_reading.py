import datetime
from pathlib import Path

import pytest

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.rosters.reading import read_roster, read_roster_table
from tests.exchange.workbooks import workbook

SAMPLES = Path(__file__).parent / "samples"


def roster(data, columns=None):
    return read_roster(read_roster_table(data.encode() if isinstance(data, str) else data), columns)


@pytest.mark.parametrize(
    ("sample", "platform", "details", "notes"),
    [
        (
            "canvas",
            "Canvas",
            {"username": "s01", "canvas_id": "101", "section": "Section 1"},
            ["test student"],
        ),
        ("moodle", "Moodle", {"email": "s01@example.org", "last_name": "Étudiant"}, []),
        ("blackboard", "Blackboard", {"username": "s01", "email": ""}, ["preview user"]),
        ("brightspace", "Brightspace", {"username": "s01", "email": "s01@example.org"}, []),
        ("plain", None, {"email": "s01@example.org", "section": "A"}, []),
    ],
)
def test_each_export_gives_the_same_students(sample, platform, details, notes):
    found = roster((SAMPLES / f"{sample}.csv").read_bytes())
    assert [(p.name, p.student_number) for p in found.people] == [
        ("Zoë Étudiant", "00123"),
        ("Student Two", "00456"),
    ]
    assert found.platform == platform
    assert details.items() <= vars(found.people[0]).items()
    assert all(words in note for words, note in zip(notes, found.notes, strict=True))


def test_blackboards_xls_is_utf16_text():
    text = (SAMPLES / "blackboard.csv").read_text(encoding="utf-8")
    assert roster(text.replace('","', '"\t"').encode("utf-16")) == roster(text)


def test_canvas_with_names_apart_and_no_sis_id():
    text = "LastName,FirstName,ID,SIS Login ID,Section\n    Points Possible,,,,\nOne,Student,101,s01,A\n"
    (person,) = roster(text).people
    assert (person.name, person.canvas_id, person.student_number) == ("Student One", "101", "")


def test_translated_headings():
    (person,) = roster("Vorname;Name;E-Mail-Adresse\nStudent;Eins;S01@Example.org").people
    assert (person.name, person.email) == ("Student Eins", "s01@example.org")


def test_unknown_headings_can_be_mapped_by_hand():
    text = "Nimi,Tunnus\nStudent 01,70001"
    with pytest.raises(TableError, match="none of its columns"):
        roster(text)
    assert [p.name for p in roster(text, {"name": 0, "student_number": 1}).people] == ["Student 01"]


def test_a_student_in_two_sections_counts_once():
    found = roster("Email,Section\ns01@example.org,A\ns01@example.org,B")
    assert [person.section for person in found.people] == ["A, B"]
    assert found.notes == ("Row 3 lists the same person as row 2.",)


def test_staff_are_left_out_aloud():
    found = roster("Email,Role\ns01@example.org,Student\ni01@example.org,Teacher")
    assert len(found.people) == 1
    assert "Row 3 is left out: its role is Teacher" in found.notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Name,Email\nA,a@example.org\nB,b at example.org", "Row 3: “b at example.org” is not an email"),
        ("Name,Email\nA,a@example.org\nB,", "Row 3: there is no email address"),
        (
            "Name,Email\nA,a@example.org\nB,A@example.org",
            "Row 3: the email address a@example.org is also in row 2",
        ),
        ("Name,ID\nA,1.23457E+11", "Row 2: a spreadsheet has turned the student number into"),
        (workbook([["ID"], [datetime.date(2026, 1, 2)]]), "Row 2: a spreadsheet has turned"),
        (workbook([["Email"], ['=B2&"@example.org"']]), "Row 2: the email address is a formula"),
        ("Email,Name,EMAIL\na@example.org,A,b@example.org", "two columns headed “Email”, columns 1 and 3"),
        ("Name,Email\n", "lists no students"),
        (f"Name,Email\n{'n' * 201},a@example.org", "longer than 200"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "workbook",
)
def test_a_fault_is_named_with_its_row(data, message):
    with pytest.raises(TableError, match=message):
        roster(data)


def test_a_first_student_is_never_taken_for_the_header():
    data = b"A,a@example.org\nB,b@example.org"
    assert len(roster(data, {"name": 0, "email": 1}).people) == 2
    with pytest.raises(TableError, match="holds a person"):
        read_roster(read_roster_table(data, header_row=1), {"name": 0, "email": 1})


def test_a_note_says_whose_row_is_left_out():
    found = roster(
        "Name,Email,Status\nAnn Berg,a@example.org,Dropped\n,b@example.org,Dropped\nCy,c@example.org,"
    )
    assert [note.rpartition(". ")[2] for note in found.notes] == ["(Ann Berg)", "(b@example.org)"]


def test_a_suffix_stays_with_the_surname():
    (person,) = roster('Name,Email\n"Smith, Jr., Ann",a@example.org').people
    assert (person.name, person.last_name) == ("Ann Smith, Jr.", "Smith, Jr.")


def test_a_name_added_to_a_canvas_export_is_not_passed_over():
    with pytest.raises(TableError, match="there is no email address, username or student number"):
        roster((SAMPLES / "canvas.csv").read_bytes().rstrip() + b'\n"Late, Lee"\n')
