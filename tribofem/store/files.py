"""Single files: written whole or not at all, and known again by their stamp."""

from __future__ import annotations

import os
import shutil
import uuid
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

Stamp = list[int]
"""A file's size and checksum."""
_SYNCS_AT_ONCE = 8


def stamp(content: bytes) -> Stamp:
    return [len(content), zlib.crc32(content)]


def holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def write_whole(target: Path, content: bytes, scratch: Path, *, durable: bool = True) -> None:
    """Write through a file in the folder `scratch`, which must be on the same disk.

    Only a `durable` file is sure to be whole after a power cut. Waiting for that takes time.
    """

    def write(partial: Path) -> None:
        with partial.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())

    _replace(target, scratch, write)


def copy_whole(source: Path, target: Path, scratch: Path, *, link: bool = False) -> None:
    """Copy a file with its date, or `link` it. Fields are large and never edited, so always are.

    A copy is durable, and a link as durable as its source.
    """
    if link or source.suffix == ".vtu":
        with suppress(OSError):  # The target may exist, and not every disk has links.
            return _in_folder(target, lambda: os.link(source, target))
        with suppress(OSError):
            return _replace(target, scratch, lambda partial: os.link(source, partial))
    return _replace(target, scratch, lambda partial: _sync(Path(shutil.copy2(source, partial))))


def write_plainly(target: Path, content: bytes) -> None:
    """Write a file that nothing reads if this process is killed."""
    _in_folder(target, lambda: target.write_bytes(content))


def make_durable(paths: Iterable[Path]) -> None:
    """Wait until files are on the disk, which takes many at once as quickly as one."""
    with ThreadPoolExecutor(_SYNCS_AT_ONCE) as threads:
        list(threads.map(_sync, paths))


def _sync(path: Path) -> None:
    with path.open("rb+", buffering=0) as file:
        os.fsync(file.fileno())


def _in_folder(target: Path, create: Callable[[], object]) -> None:
    try:
        create()
    except FileNotFoundError:
        target.parent.mkdir(parents=True, exist_ok=True)
        create()


def _replace(target: Path, scratch: Path, create: Callable[[Path], object]) -> None:
    partial = scratch / f"{uuid.uuid4().hex}.partial"
    try:
        _in_folder(partial, lambda: create(partial))
        _in_folder(target, lambda: partial.replace(target))
    finally:
        partial.unlink(missing_ok=True)  # It stays if it is a link to the target.
