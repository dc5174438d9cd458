"""Between uploaded files, a bank's files by id, and the zip that an export is."""

import io
import zipfile
from collections.abc import Collection, Mapping, Sequence

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format import folders
from quizdsp.authoring.format.pictures import names_in, path_of, plain_path

_Files = Sequence[tuple[str, bytes]]

# Says that the paths are ids as they stand, with no folder around them.
_MARK = b"quizdsp bank"
_PLAIN_FILE = 0o100644 << 16


def pack(files: Mapping[str, bytes], pictures: Mapping[str, bytes] | None = None) -> bytes:
    """Templates by id, and pictures by path. The same files always give the same bytes."""
    buffer, by_path = io.BytesIO(), {f"{name}.toml": files[name] for name in sorted(files)}
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _MARK
        for path, data in [*by_path.items(), *sorted((pictures or {}).items())]:
            entry = zipfile.ZipInfo(path)
            entry.external_attr = _PLAIN_FILE
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED if path in by_path else zipfile.ZIP_STORED)
    return buffer.getvalue()


def gather(uploads: Sequence[tuple[str, bytes]], known_folders: Collection[str]) -> bytes:
    """One archive of the templates in these zips and files, each given with its path, and of their pictures.

    The folder that was zipped or chosen is left out of the ids, unless ids are known to begin with it.
    """
    bank = _Gathered()
    loose = [(folders.id_of(path), data) for path, data in uploads if folders.id_of(path)]
    bank.add(loose, _unwrapped(loose, known_folders), {plain_path(path): data for path, data in uploads}.get)
    for path, data in uploads:
        if path.lower().endswith(".zip") and "/" not in path:
            found = list(folders.read_archive(data).items())
            named = found if data.endswith(_MARK) else _unwrapped(found, known_folders)
            bank.add(found, named, folders.archive_picture_reader(data))
    if not bank.files:
        raise TemplateError("Choose .toml files, or a folder or zip that holds some.")
    return pack(bank.files, bank.pictures)


class _Gathered:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.pictures: dict[str, bytes] = {}

    def add(self, found: _Files, named: _Files, read: folders.FileReader) -> None:
        """Templates under the ids that they were `found` by, and under those that they are to have."""
        for name, data in named:
            if self.files.setdefault(name, data) != data:
                raise TemplateError(f"Two different files are called {name[:100]}.toml.")
        if self.files:
            folders.check_size(map(len, self.files.values()))
        for (old, data), (new, _) in zip(found, named, strict=True):
            for name in _pictures_in(data):
                if (path := path_of(new, name)) and (picture := read(path_of(old, name))) is not None:
                    self._add_picture(path, picture)

    def _add_picture(self, path: str, picture: bytes) -> None:
        if self.pictures.setdefault(path, picture) != picture:
            raise TemplateError(f"Two different pictures are called {path[:100]}.")
        if sum(map(len, [*self.files.values(), *self.pictures.values()])) > folders.MAX_BANK_BYTES:
            raise TemplateError(
                f"One import may hold {folders.MAX_BANK_BYTES // 2**20} MB, with its pictures."
            )


def _pictures_in(data: bytes) -> Collection[str]:
    """A template that cannot be decoded is refused later, by its name."""
    try:
        return names_in(folders.source_of("", data))
    except TemplateError:
        return ()


def _unwrapped(files: _Files, known: Collection[str]) -> _Files:
    """One level at most, so that ids do not change when a bank gains its second folder."""
    names = [name for name, _ in files]
    wrapped = all("/" in name for name in names) and len({name.partition("/")[0] for name in names}) == 1
    if not wrapped or any(name.rpartition("/")[0].lower() in known for name in names):
        return files
    return [(name.partition("/")[2], data) for name, data in files]
