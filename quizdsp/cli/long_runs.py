"""A progress bar, and a way to write the result that never leaves half a file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Shown on standard error, and only if that is a terminal."""
    from tqdm import tqdm

    with tqdm(desc=description, disable=None, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def write_file(path: Path, data: bytes) -> None:
    # A link or a device, such as /dev/stdout, must be written through rather than replaced.
    is_special = path.is_symlink() or (path.exists() and not path.is_file())
    draft = path if is_special else path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(data)
        if not is_special:
            draft.replace(path)
    except OSError as error:
        if not is_special:
            with suppress(OSError):
                draft.unlink()
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from None
