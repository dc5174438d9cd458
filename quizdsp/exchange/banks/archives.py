"""Between uploaded files, a bank's files by id, and the zip that an export is."""

import io
import zipfile
from collections.abc import Collection, Mapping, Sequence

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format import folders

# Says that the paths are ids as they stand, with no folder around them.
_MARK = b"quizdsp bank"
_PLAIN_FILE = 0o100644 << 16


def pack(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _MARK
        for name in sorted(files):
            entry = zipfile.ZipInfo(f"{name}.toml")
            entry.external_attr = _PLAIN_FILE
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def gather(uploads: Sequence[tuple[str, bytes]], known_folders: Collection[str]) -> bytes:
    """One archive of the templates in these zips and files, each of which comes with its path.

    The folder that was zipped or chosen is left out of the ids, unless ids are known to begin with it.
    """
    files: dict[str, bytes] = {}
    loose = [(folders.id_of(path), data) for path, data in uploads if folders.id_of(path)]
    _add(files, _unwrapped(loose, known_folders))
    for path, data in uploads:
        if path.lower().endswith(".zip") and "/" not in path:
            found = list(folders.read_archive(data).items())
            _add(files, found if data.endswith(_MARK) else _unwrapped(found, known_folders))
    if not files:
        raise TemplateError("Choose .toml files, or a folder or zip that holds some.")
    return pack(files)


def _add(files: dict[str, bytes], more: Sequence[tuple[str, bytes]]) -> None:
    for name, data in more:
        if files.setdefault(name, data) != data:
            raise TemplateError(f"Two different files are called {name[:100]}.toml.")
    if files:
        folders.check_size(map(len, files.values()))


def _unwrapped(files: Sequence[tuple[str, bytes]], known: Collection[str]) -> Sequence[tuple[str, bytes]]:
    """One level at most, so that ids do not change when a bank gains its second folder."""
    names = [name for name, _ in files]
    wrapped = all("/" in name for name in names) and len({name.partition("/")[0] for name in names}) == 1
    if not wrapped or any(name.rpartition("/")[0].lower() in known for name in names):
        return files
    return [(name.partition("/")[2], data) for name, data in files]
