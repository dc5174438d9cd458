import io
import zipfile
from pathlib import Path

import pytest

from quizdsp.exchange.errors import TableError
from quizdsp.exchange.tables.cells import DateCell
from tests.exchange.tables.test_reading import CELLS, cells, read

XLS = (Path(__file__).parent / "samples/excel-97.xls").read_bytes()
ODS = (Path(__file__).parents[1] / "rosters/samples/moodle-grades.ods").read_bytes()


def ods_cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def ods(*rows):
    """Each row is its cells and how often it repeats. It is padded to the edge, as LibreOffice does."""
    padding = '<table:table-cell table:number-columns-repeated="16382"/>'
    xml = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{row}{padding}</table:table-row>'
        for row, count in [(ods_cell("Name") + ods_cell("ID"), 1), *rows]
    )
    source, saved = zipfile.ZipFile(io.BytesIO(ODS)), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as copy:
        for name in source.namelist():
            text = source.read(name).decode()
            if name == "content.xml":
                text = text[: text.index("<table:table-row>")] + xml + text[text.index("</table:table>") :]
            copy.writestr(name, text)
    return saved.getvalue()


def test_a_true_xls():
    *people, (_, date), (_, number) = cells(XLS)
    assert (people, type(date), number, number.grouped) == (CELLS, DateCell, "1100", True)


def test_an_ods_keeps_zeros_formulas_and_row_numbers():
    number = 'office:value-type="float" office:value="{}"'.format
    noted = "Zoë</text:p><office:annotation><text:p>A comment</text:p></office:annotation><text:p>"
    table = read(
        ods(
            (ods_cell(noted) + ods_cell("007", number(7)), 1),
            ("", 3),
            (ods_cell("b") + ods_cell("0,3", number(0.25) + ' table:formula="of:=-0.5^2"'), 1),
            (ods_cell("c") + ods_cell("2 Jan", 'office:value-type="date" office:date-value="2026-01-02"'), 1),
            ("", 1_048_000),
        )
    )
    assert [(row.number, *row.cells) for row in table.rows] == [
        (2, "Zoë", "007"),
        (6, "b", "0.25"),
        (7, "c", "2 Jan"),
    ]
    assert (table.rows[1].cells[1].formula, type(table.rows[2].cells[1])) == ("=-0.5^2", DateCell)


@pytest.mark.parametrize(
    "data",
    [
        "<table><tr><td colspan=2>List<tr><td><table><tr><th>Name<th>ID<tr><td><a>Müller,</a><br>Zo&euml;"
        "<td>007</table><table><tr><th>Name<th>ID<tr><td>Étudiant&nbsp;02<td>012</table></table>".encode(
            "utf-16"
        ),
        "<html><meta charset=macintosh><table><tr><th>Name<th>ID<th>Room<tr><td>Müller, Zoë<td>007"
        "<td rowspan=2>A<tr><td>Étudiant 02<td>012</table>".encode("mac_roman"),
        """<?xml version="1.0"?><Workbook xmlns="{0}" xmlns:ss="{0}"><Worksheet ss:Name="A"><Table>
        <Row><Cell><Data>Name</Data></Cell><Cell><Data>ID</Data></Cell></Row>
        <Row><Cell><Data>Müller, Zoë</Data></Cell><Cell ss:Index="2"><Data>007</Data></Cell></Row>
        <Row><Cell><Data>Étudiant 02</Data></Cell><Cell><Data>012</Data></Cell></Row>
        </Table></Worksheet></Workbook>""".format("urn:schemas-microsoft-com:office:spreadsheet").encode(),
    ],
    ids=["nested tables", "declared encoding", "Excel 2003"],
)
def test_markup_saved_as_xls(data):
    assert (cells(data), read(data).notes) == (CELLS, ())


def test_a_cell_that_spans_rows_does_not_shift_the_next():
    assert cells(b"<table><tr><th>Name<th>ID<tr><td rowspan=2>a<td>1<tr><td>2") == [("a", "1"), ("a", "2")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"<!DOCTYPE html><p>Please log in", "no table in it"),
        (b"<?xml version='1.0'?><Workbook><Row>", "damaged"),
        (XLS[:2000], "not a readable"),
        (ods((ods_cell("a"), 10**9)), "20,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_explained(data, message):
    with pytest.raises(TableError, match=message):
        read(data)
