"""The finished solves of a folder, each under a digest of all that it was solved from."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tribofem.store.encoding import decode, encode
from tribofem.store.files import Stamp, stamp, write_whole

_IN_USE = "in_use.json"


class Solves:
    """A solve is a value with any files. A `fresh` store reads none that an earlier run left."""

    def __init__(self, path: Path, *, fresh: bool = False) -> None:
        self._path, self._fresh = path, fresh
        self._used: set[str] = set()

    def load(self, key: str, shared: Sequence[object] = ()) -> tuple[Any, dict[str, Stamp]]:
        """Return a value and the stamps of its files, or raise KeyError if one is not whole."""
        if self._fresh and key not in self._used:
            raise KeyError(key)
        try:
            value, stamps = decode(self.file(key, "zip").read_bytes(), shared)
            whole = all(stamp(self.file(key, name).read_bytes()) == stamps[name] for name in stamps)
        except (OSError, ValueError):
            whole = False
        if not whole:
            raise KeyError(key)
        self._used.add(key)
        return value, stamps

    def save(
        self, key: str, value: Any, files: Mapping[str, bytes] = {}, shared: Sequence[object] = ()
    ) -> dict[str, Stamp]:
        """Store a value with its `files`, named by their suffix, and return their stamps.

        None waits for the disk, because `load` finds what a power cut has damaged.
        """
        stamps = {name: stamp(content) for name, content in files.items()}
        for name, content in {**files, "zip": encode((value, stamps), shared)}.items():
            write_whole(self.file(key, name), content, self._path, durable=False)
        self._used.add(key)
        return stamps

    def file(self, key: str, suffix: str) -> Path:
        return self._path / f"{key}.{suffix}"

    def discard(self, keys: set[str]) -> None:
        """Drop steps whose outcome has been saved."""
        self._used -= keys
        for key in keys:
            self.file(key, "zip").unlink(missing_ok=True)

    def prune(self) -> None:
        """Keep the solves of this run and of the last before it that used any."""
        if not self._used:
            return
        kept = set(self._used)
        with suppress(OSError, ValueError, TypeError):
            kept.update(json.loads((self._path / _IN_USE).read_bytes()))
        for path in self._path.iterdir():
            if path.stem not in kept:
                path.unlink()
        write_whole(self._path / _IN_USE, json.dumps(sorted(self._used)).encode(), self._path)
