"""Lets the workers of a pool use one copy of a large value, which the first to need it makes.

A value lies in a file in memory that has no name, so the system frees it however the run ends.
A worker sends a `Request`, and its parent answers with the file. If there is none yet, the worker
makes the value and sends the file in turn, while others that ask for it wait.
"""

from __future__ import annotations

import mmap
import os
import pickle
import socket
import sys
import threading
import weakref
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from tribofem.analyses.static.cache import SPATIAL_PARTS, Cache
from tribofem.runner.allocator import release_memory

AVAILABLE = sys.platform == "linux" and hasattr(os, "memfd_create")
_ALIGNMENT = 64
_OFFSET_BYTES = 8


@dataclass(frozen=True)
class Request:
    """The value of this `key` will take about so many bytes of `room`."""

    key: Hashable
    room: float


class _File:
    """A descriptor that is closed with this object. What is mapped from it stays."""

    def __init__(self, number: int) -> None:
        self.number = number
        weakref.finalize(self, os.close, number)

    @property
    def size(self) -> int:
        return os.fstat(self.number).st_size


class SharedFiles:
    """The parent's side. It keeps as much as so many lone `runs` would, but maps none of it."""

    def __init__(self, runs: int) -> None:
        self._files = Cache(runs * SPATIAL_PARTS.most_bytes)
        self._turns: dict[Hashable, threading.Lock] = {}

    def answer(self, pipe: Any, request: Request) -> None:
        """If the worker fails to make the value, or crashes, the next one that waits is asked."""

        def made() -> _File:
            _send(pipe, None)
            if (file := _receive(pipe)) is None:
                raise KeyError(request.key)
            return file

        with self._turns.setdefault(request.key, threading.Lock()):
            try:
                file = self._files.get(request.key, made, attrgetter("size"), request.room)
            except KeyError:
                file = None
        _send(pipe, file)

    def clear(self) -> None:
        self._files.clear()


def fetch(pipe: Any, key: Hashable, make: Callable[[], Any], room: float) -> Any:
    """The worker's side. Return the shared value, whose arrays are read-only, or else its own."""
    pipe.send(Request(key, room))
    if (file := _receive(pipe)) is None:
        try:
            value = make()
            release_memory()  # The copy needs the room that the making took.
            with suppress(OSError):
                file = _write(value)
        finally:
            _send(pipe, file)
            file = _receive(pipe)
        if file is None:
            return value
        del value
        release_memory()
    with suppress(OSError):
        return _read(file)
    return make()


def _write(value: Any) -> _File:
    """The file holds the arrays, then the pickle with their places, then the place of that."""
    file, spans = _File(os.memfd_create("tribofem")), []
    with open(file.number, "wb", closefd=False) as stream:

        def put(array: pickle.PickleBuffer) -> None:
            stream.write(bytes(-stream.tell() % _ALIGNMENT))
            start = stream.tell()
            spans.append(slice(start, start + stream.write(array.raw())))

        rest = pickle.dumps(value, protocol=5, buffer_callback=put)
        end = stream.tell()
        stream.write(pickle.dumps((rest, spans)) + end.to_bytes(_OFFSET_BYTES))
    return file


def _read(file: _File) -> Any:
    flags = mmap.MAP_SHARED | mmap.MAP_POPULATE
    content = memoryview(mmap.mmap(file.number, 0, flags, mmap.PROT_READ))
    rest, spans = pickle.loads(content[int.from_bytes(content[-_OFFSET_BYTES:]) :])
    return pickle.loads(rest, buffers=[content[span] for span in spans])


def _send(pipe: Any, file: _File | None) -> None:
    with _socket(pipe) as channel:
        socket.send_fds(channel, [b"."], [file.number] if file else [])


def _receive(pipe: Any) -> _File | None:
    with _socket(pipe) as channel:
        message, numbers, *_ = socket.recv_fds(channel, 1, 1)
    if not message:
        raise EOFError
    return _File(numbers[0]) if numbers else None


def _socket(pipe: Any) -> socket.socket:
    channel = socket.fromfd(pipe.fileno(), socket.AF_UNIX, socket.SOCK_STREAM)
    channel.setblocking(True)  # A script's default timeout would pass on to the pipe.
    return channel
