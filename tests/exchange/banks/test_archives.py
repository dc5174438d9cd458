import io
import random
import zipfile

import pytest

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.folders import read_archive
from quizdsp.exchange.banks import archives


def zipped(names):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, name * 5)
    return buffer.getvalue()


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize(
    ("paths", "ids"),
    [
        (["a.toml", "z/b.toml"], ["a", "z/b"]),
        (["repo-main/z/a.toml", "repo-main/README.md", "repo-main/.git/x.toml"], ["z/a"]),
        (["bank/week1/a.toml"], ["week1/a"]),
        (["z/a.toml"], ["z/a"]),
        (["z/week1/a.toml", "z/week2/a.toml"], ["week1/a", "week2/a"]),
        (["bank\\z\\a.TOML"], ["z/a"]),
    ],
)
def test_the_folder_around_a_bank_is_no_part_of_its_ids(paths, ids, as_zip):
    uploads = [("Bank.ZIP", zipped(paths))] if as_zip else [(path, b"x") for path in paths]
    assert list(read_archive(archives.gather(uploads, {"z"}))) == ids


def test_an_export_comes_back_with_its_ids_whatever_they_are():
    files = {"woche-1/größe": b"x"}
    assert read_archive(archives.gather([("bank.zip", archives.pack(files))], set())) == files


def test_utf8_names_without_their_flag_are_read_as_macos_meant_them():
    data = zipped(["grXXe.toml"]).replace(b"grXXe.toml", "größ.toml".encode()[:4] + b"e.toml")
    assert list(read_archive(data)) == ["gröe"]


@pytest.mark.parametrize(
    ("uploads", "cause"),
    [
        ([], "Choose .toml files"),
        ([("a.toml", b"1"), ("a.toml", b"2")], "Two different files"),
        ([(f"{k}.toml", b"") for k in range(2001)], "2,000 templates"),
        ([(f"{k}.zip", archives.pack({str(k): bytes(300_000)})) for k in range(71)], "20 MB"),
    ],
)
def test_what_is_no_bank_is_refused(uploads, cause):
    with pytest.raises(TemplateError, match=cause):
        archives.gather(uploads, set())


def test_a_damaged_archive_is_refused_or_gives_undamaged_contents():
    whole, dice, refused = zipped(["z/a.toml", "z/b.toml"]), random.Random(0), 0
    for _ in range(2000):
        damaged = bytearray(whole)
        damaged[dice.randrange(len(whole))] = dice.choice([0, 255, dice.randrange(256)])
        try:
            assert set(read_archive(bytes(damaged)).values()) <= {b"z/a.toml" * 5, b"z/b.toml" * 5}
        except TemplateError:
            refused += 1
    assert refused > 500
