import csv
import itertools

import pytest

from quizdsp.exchange.tables.writing import stream_csv


def written(*cells):
    return next(csv.reader([b"".join(stream_csv([cells])).decode("utf-8-sig")]))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3j", "@SUM(A1)", "\t=1", " =1", "＝1"])
def test_text_that_starts_like_a_formula_stays_text(text):
    assert written(text) == [f"'{text}"]


def test_numbers_stay_numbers():
    assert written(-1.5, 10, 100.0, 2 / 3, -1e-9, None, "007") == [
        "-1.5",
        "10",
        "100",
        "0.6667",
        "0",
        "",
        "007",
    ]


def test_rows_are_written_before_the_last_is_known():
    _, chunk = itertools.islice(stream_csv(itertools.repeat(["a", 1])), 2)
    assert chunk.startswith(b"a,1\r\na,1\r\n")
