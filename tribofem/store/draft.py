"""A new result is drafted out of sight, and takes the old one's place only once it is whole.

The old result is first copied aside. If the change fails or is killed, that copy is put back. If it
succeeds, the copy becomes `previous/`. A folder thus always has one whole result to open.
"""

from __future__ import annotations

import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tribofem.store import formats, layout
from tribofem.store.files import Stamp, copy_whole, make_durable, stamp, write_plainly
from tribofem.store.folder import Folder
from tribofem.store.solves import Solves

_MARKERS = (layout.SUMMARY, layout.SEARCH)
"""A folder that has one of these is finished, so they are removed first and written last."""


class Draft:
    """The folder of one run, study or search while it is written, with the stamps of its files."""

    def __init__(self, path: Path, solves: Solves) -> None:
        self.path, self.solves = path, solves
        self.stamps: dict[str, Stamp] = {}

    def inner(self, name: str) -> Draft:
        """Return the draft of a subfolder, which shares the solves."""
        return Draft(self.path / name, self.solves)

    def write(self, name: str, content: bytes | str) -> None:
        content = content.encode() if isinstance(content, str) else content
        write_plainly(self.path / name, content)
        self.stamps[name] = stamp(content)

    def take(self, name: str, source: Path, known: Stamp) -> None:
        """Enter a file of the stored solves."""
        copy_whole(source, self.path / name, self.path, link=True)
        self.stamps[name] = known


@contextmanager
def drafting(folder: Folder, *, fresh: bool) -> Iterator[tuple[Draft, bool]]:
    """Lock a folder, yield a draft and whether one was left unfinished, and then publish it."""
    with folder.locked():
        _settle(folder)
        folder.refuse_foreign(layout.PREVIOUS + name for name in _result(folder))
        path, solves = folder.private / layout.DRAFT, Solves(folder.private / "solves", fresh=fresh)
        if interrupted := path.exists():
            shutil.rmtree(path)
        path.mkdir()
        try:
            yield Draft(path, solves), interrupted
            _publish(folder, path)
        except (KeyboardInterrupt, OSError) as stop:
            stop.add_note(f"Finished work is kept in {folder.path}: repeat the run to go on.")
            raise
        shutil.rmtree(path)
        solves.prune()


def _publish(folder: Folder, draft: Path) -> None:
    aside, partial = folder.private / layout.ASIDE, folder.private / f"{layout.ASIDE}.copy"
    make_durable(_files(draft).values())
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir()
    for name in _result(folder):
        copy_whole(folder.path / name, partial / name, folder.private)
    partial.rename(aside)
    try:
        _install(folder, draft, link=True)
    except BaseException as error:
        with suppress(OSError):  # If this fails too, the next run or `load` finds the copy.
            _settle(folder)
        _explain_lock(error)
        raise
    try:
        _settle(folder)
    except OSError as error:
        _explain_lock(error)
        raise
    for pickles in folder.path.glob(f"**/{folder.private.name}/checkpoints"):  # Of release 0.1.0.
        shutil.rmtree(pickles)


def _explain_lock(error: BaseException) -> None:
    if isinstance(error, PermissionError):
        error.add_note("If another program, such as a spreadsheet, has that file open, close it.")


def _settle(folder: Folder) -> None:
    """End a change of result: put the old one back if the new is not whole, or else retire it."""
    aside = folder.private / layout.ASIDE
    if not aside.is_dir():
        return
    if not is_finished(folder.path):
        _install(folder, aside)
    elif is_finished(aside) and not (_failed(aside) and is_finished(folder.path / layout.PREVIOUS)):
        _install(folder, aside, layout.PREVIOUS)  # A result with failed rows displaces no other.
    gone = aside.rename(aside.with_suffix(".copy"))
    shutil.rmtree(gone)


def is_finished(path: Path) -> bool:
    return any((path / marker).is_file() for marker in _MARKERS)


def _failed(path: Path) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return bool(formats.read_json(path / layout.SUMMARY)["status_counts"]["failed"])
    return False


def _result(folder: Folder) -> list[str]:
    """Return the names of the files that make up the folder's present result."""
    names = (name for name in folder.own if not name.startswith(layout.PREVIOUS))
    return sorted(n for n in names if folder.private.name not in n and (folder.path / n).is_file())


def _files(source: Path, prefix: str = "") -> dict[str, Path]:
    files: dict[str, Path] = {}
    for parent, _, names in os.walk(source):
        within = "".join(f"{part}/" for part in Path(parent).relative_to(source).parts)
        files |= {prefix + within + name: Path(parent, name) for name in names}
    return files


def _install(folder: Folder, source: Path, prefix: str = "", *, link: bool = False) -> None:
    """Make our files under a prefix those of `source`. A user's equal file stays theirs."""
    files = _files(source, prefix)
    old = {name for name in folder.own if name.startswith(layout.PREVIOUS) == bool(prefix)}
    markers = {name for name in (*old, *files) if Path(name).name in _MARKERS}

    def equal(name: str) -> bool:
        return (folder.path / name).is_file() and filecmp.cmp(files[name], folder.path / name)

    theirs = {name for name in set(files) - old if equal(name)}
    folder.refuse_foreign(set(files) - theirs)
    folder.adopt(set(files) - theirs)
    for name in sorted(markers & old, key=len):
        folder.remove(name)
    for name in old - set(files):
        folder.remove(name)
    # The outermost marker has the shortest name, and goes last.
    for name in sorted(files, key=lambda name: (name in markers, -len(name))):
        if not equal(name):
            copy_whole(files[name], folder.path / name, folder.private, link=link)
    folder.disown(old - set(files))
