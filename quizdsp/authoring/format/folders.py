"""Reading a bank of templates from a file, a folder or a zip archive."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from quizdsp.authoring.errors import TemplateError, blamed_on
from quizdsp.authoring.format.decoding import decode_text
from quizdsp.authoring.format.pictures import plain_path
from quizdsp.authoring.format.template import MAX_SOURCE_LENGTH
from quizdsp.figures.pictures import MAX_UPLOAD_BYTES

# Gives a bank's file by its path in the bank, or None.
FileReader = Callable[[str], bytes | None]

MAX_TEMPLATES = 2_000
MAX_BANK_BYTES = 20 * 2**20
_MAX_FILE_BYTES = 4 * MAX_SOURCE_LENGTH
_UTF8_NAME = 0x800
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
_NOT_TEMPLATES = ("pyproject.toml", "syllabus.toml")


def read_files(path: Path) -> dict[str, bytes]:
    """Each template's bytes by id: its path inside the bank, without `.toml`."""
    with blamed_on(str(path)):
        try:
            if path.is_dir():
                files = {
                    id_of(file.relative_to(path).as_posix()): file
                    for file in path.rglob("*")
                    if file.is_file()
                }
                return _read_all({name: file for name, file in files.items() if name})
            if path.suffix.lower() == ".zip":
                return read_archive(_head(path, MAX_BANK_BYTES))
            return {path.stem: _head(path, _MAX_FILE_BYTES)}
        except OSError as error:
            raise TemplateError(f"Cannot read it: {error.strerror}.") from None


def read_archive(data: bytes) -> dict[str, bytes]:
    """The same from a zip. Nothing is unpacked to disk, and no more is inflated than a bank may hold."""
    if len(data) > MAX_BANK_BYTES:
        raise TemplateError(f"An archive may be at most {MAX_BANK_BYTES // 2**20} MB.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [(id_of(_name_of(entry)), entry) for entry in archive.infolist()]
            entries = [(name, entry) for name, entry in entries if name]
            check_size(entry.file_size for _, entry in entries)
            files = {
                name: _inflate(archive, entry) for name, entry in sorted(entries, key=lambda pair: pair[0])
            }
    except _ZIP_ERRORS as error:
        raise TemplateError(f"This is not a readable zip archive: {error}") from None
    if len(files) < len(entries):
        raise TemplateError("The archive holds two templates of the same name.")
    return files


def picture_reader(path: Path) -> FileReader:
    """For the pictures of what `read_files` has read. A single template's are in or under its folder."""
    if path.suffix.lower() == ".zip" and not path.is_dir():
        return archive_picture_reader(_head(path, MAX_BANK_BYTES))
    folder = path if path.is_dir() else path.parent

    def read(name: str) -> bytes | None:
        with suppress(OSError, ValueError):
            return _head(folder / name, MAX_UPLOAD_BYTES) if (folder / name).is_file() else None
        return None

    return read


def archive_picture_reader(data: bytes) -> FileReader:
    """For the pictures of what `read_archive` has read."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = {plain_path(_name_of(entry)): entry for entry in archive.infolist()}

    def read(name: str) -> bytes | None:
        try:
            return _inflate(archive, entries[name], MAX_UPLOAD_BYTES) if name in entries else None
        except _ZIP_ERRORS as error:
            raise TemplateError(f"{name} cannot be read from the archive: {error}") from None

    return read


def source_of(template_id: str, data: bytes) -> str:
    with blamed_on(template_id):
        if len(data) > _MAX_FILE_BYTES:
            raise TemplateError(f"A template may hold at most {MAX_SOURCE_LENGTH:,} characters.")
        return decode_text(data)


def id_of(name: str) -> str:
    """Empty for what is not a template, such as the hidden files that macOS and git leave."""
    path = PurePosixPath(name.replace("\\", "/").lstrip("/"))
    hidden = any(part.startswith((".", "__MACOSX")) for part in path.parts)
    if hidden or path.suffix.lower() != ".toml" or path.name in _NOT_TEMPLATES or name.endswith("/"):
        return ""
    return str(path.with_suffix(""))


def _name_of(entry: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 names without the flag that says so, so zipfile reads them as code page 437."""
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _read_all(files: dict[str, Path]) -> dict[str, bytes]:
    check_size(file.stat().st_size for file in files.values())
    return {name: _head(files[name], _MAX_FILE_BYTES) for name in sorted(files)}


def _head(path: Path, limit: int) -> bytes:
    """Enough to tell that a file is past the limit."""
    with path.open("rb") as file:
        return file.read(limit + 1)


def _inflate(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, limit: int = _MAX_FILE_BYTES) -> bytes:
    # zipfile bounds its output only for these two methods.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise TemplateError(
            f"{entry.filename} is packed in an unusual way. Zip it again with default settings."
        )
    with archive.open(entry) as file:
        return file.read(limit + 1)


def check_size(sizes: Iterable[int]) -> None:
    listed = list(sizes)
    if not listed:
        raise TemplateError("There is no .toml template in it.")
    if len(listed) > MAX_TEMPLATES or sum(listed) > MAX_BANK_BYTES:
        raise TemplateError(
            f"A bank may hold {MAX_TEMPLATES:,} templates and {MAX_BANK_BYTES // 2**20} MB at most."
        )
