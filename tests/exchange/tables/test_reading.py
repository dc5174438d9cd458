import datetime
import io
import zipfile

import pytest

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import MAX_BYTES, MAX_ROWS, DateCell, FormulaCell
from quizdsp.exchange.tables.reading import heading_key, read_table
from tests.exchange.workbooks import with_results, workbook

CLEAN = 'Name,ID\n"Müller, Zoë",007\nÉtudiant 02,012\n'
CELLS = [("Müller, Zoë", "007"), ("Étudiant 02", "012")]


def read(data, **options):
    return read_table(data, lambda cell: heading_key(cell) in ("name", "id"), **options)


def cells(data, **options):
    return [row.cells[:2] for row in read(data, **options).rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_without_remark(encoding):
    assert cells(CLEAN.encode(encoding)) == CELLS
    assert read(CLEAN.encode(encoding)).notes == ()


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Windows"), ("mac_roman", "Mac"), ("cp850", "DOS")]
)
def test_a_guessed_code_page_is_named(encoding, name):
    assert cells(CLEAN.encode(encoding)) == CELLS
    assert name in read(CLEAN.encode(encoding)).notes[0]


def test_the_encoding_can_be_chosen():
    assert cells("Name,ID\nСтудент,1".encode("cp1251"), encoding="cp1251") == [("Студент", "1")]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "Name;ID\nMüller, Zoë;007\nÉtudiant 02;012",
        "NAME\t id \nMüller, Zoë\t007\nÉtudiant 02\t012\n\x1a",
        "sep=|\nName|ID\nMüller, Zoë|007\nÉtudiant 02|012",
        "Class list, autumn, all sections, final\n\n" + CLEAN,
        '\n,,\nName,ID,\n\n "Müller, Zoë" , 007,\n,,\nName,ID,\nÉtudiant 02,012,\n',
        'Name,ID\n"Müller, Zoë","=""007"""\nÉtudiant 02,\'012\n',
    ],
)
def test_untidy_text_reads_like_clean_text(text):
    assert cells(text.encode()) == CELLS


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    table = read(b'Title\n\nName,ID\n"two\nlines",1\n\nlast,2\n')
    assert (table.header.number, [row.number for row in table.rows]) == (3, [4, 6])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\n,,\n".replace(b",", b" "), "empty"),
        (b"Name,ID\nOne, Student,1\n", "Row 2 has 3 cells, but the header in row 1 has 2"),
        (b'Name,ID\nA,1\n"B,2\nC,3\n', "Row 3 has a quotation mark that is never closed"),
        ("Name,ID\nZoë,1\n".encode() + "Zoë,2".encode("cp1252"), "Line 3 is not valid UTF-8"),
        ("Name,ID\nСтудент,1".encode("cp1251"), "Line 2 is in an encoding that the file does not name"),
        ("Name,ID\n学生,1".encode("gbk"), "Choose the encoding"),
        ("Name,ID\nガクセイ,1".encode("cp932"), "Choose the encoding"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "or it has a password"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"%PDF-1.7\n" + bytes(range(256)), "not a text file"),
        (b"x" * (MAX_BYTES + 1), "larger than 10 MB"),
        (b"Name,ID\n" + b"a,1\n" * MAX_ROWS, "20,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_explained(data, message):
    with pytest.raises(TableError, match=message):
        read(data)


def test_a_workbook_gives_the_text_that_was_typed():
    rows = [["Title"], [], ["Name", "ID"], ["a", 7], ["b", 12.0], ["c", 0.1 + 0.2], ["d", 0.5], ["e", "007"]]
    data = workbook(rows, formats={"B4": "00000", "B7": "0%"})
    assert [cell for _, cell in cells(data)] == ["00007", "12", "0.3", "50%", "007"]


def test_dates_and_uncomputed_formulas_are_marked():
    (_, date), (_, formula) = cells(
        workbook([["Name", "ID"], ["a", datetime.date(2026, 1, 2)], ["b", "=1/2"]])
    )
    assert (type(date), date, type(formula), formula) == (DateCell, "2026-01-02", FormulaCell, "=1/2")


def test_a_formula_gives_its_saved_result():
    assert cells(with_results(workbook([["Name", "ID"], ["a", "=1/2"]]), 0.5)) == [("a", "0.5")]


def test_the_sheet_with_the_headings_is_found():
    def add_list(book):
        sheet = book.create_sheet("List")
        sheet.append(["Name", "ID"])
        sheet.append(["a", "1"])

    table = read(workbook([["Read me first"]], prepare=add_list))
    assert table.rows[0].cells == ("a", "1")
    assert "“List”" in table.notes[0]


def test_a_workbook_that_unpacks_hugely_is_refused():
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(61_000_000))
    with pytest.raises(TableError, match="unpacks to more"):
        read(saved.getvalue())


@pytest.mark.parametrize("row", ["Total,19", "CLASS AVERAGE:,9.5%", "Sum,=SUM(B2:B3)", ",Totals"])
def test_a_row_of_totals_is_left_out_with_a_note(row):
    data = f"{CLEAN}{row}".encode()
    assert (cells(data), read(data).notes) == (CELLS, ("Row 4 is left out: it sums up the others.",))


def test_a_person_called_mean_is_kept():
    assert cells(b"Name,ID\nMean,s01") == [("Mean", "s01")]


def test_a_null_character_in_unicode_text_is_refused():
    with pytest.raises(TableError, match="Line 3 has a null character"):
        read(CLEAN.replace("012", "0\x0012").encode("utf-16"))
