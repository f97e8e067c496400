"""Meshes and factors that this process has made, kept in case they are asked for again.

A key holds everything that determines its value, so a hit changes no digit of any result.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

ValueT = TypeVar("ValueT")
_MEGABYTE = 2**20


class Cache:
    """Drops the values that have lain unused the longest, once all exceed `most_bytes`."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self._lock = most_bytes, threading.Lock()
        self._kept: dict[Hashable, tuple[Any, int]] = {}  # In the order of their last use.
        self.fetch: Callable[[Hashable, Callable[[], Any], float], Any] | None = None
        """Given the key, `make` and `room`, this may find the value in another process. That is
        quick, so only the last value is then kept."""

    def get(
        self,
        key: Hashable,
        make: Callable[[], ValueT],
        nbytes: Callable[[ValueT], int],
        room: float = 0,
    ) -> ValueT:
        """Return the key's value, which nobody may change. Two threads may both `make` it.

        So many bytes of `room` are cleared before it is made.
        """
        with self._lock:
            if kept := self._kept.pop(key, None):
                self._kept[key] = kept
                return cast(ValueT, kept[0])
            self._shrink(0 if self.fetch else max(self.most_bytes - room, 0))
        value: ValueT = self.fetch(key, make, room) if self.fetch else make()
        if (size := nbytes(value)) <= self.most_bytes:
            with self._lock:
                self._kept[key] = value, size
                self._shrink(self.most_bytes)
        return value

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()

    def _shrink(self, most_bytes: float) -> None:
        total = sum(size for _, size in self._kept.values())
        while total > most_bytes:
            total -= self._kept.pop(next(iter(self._kept)))[1]


MESHES = Cache(8 * _MEGABYTE)
"""Room for the meshes of a few hundred positions."""
PLANE_PARTS = Cache(48 * _MEGABYTE)
"""Room for about ten shared parts' cross-sections and plane factors."""
SPATIAL_PARTS = Cache(900 * _MEGABYTE)
"""Room for a round part's 3D factors: of one band at two levels, or of two bands."""


def forget() -> None:
    """Free all that is kept."""
    for cache in (MESHES, PLANE_PARTS, SPATIAL_PARTS):
        cache.clear()
