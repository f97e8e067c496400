"""The life of a worker process: it answers its parent's messages until that is gone."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

from tribofem.analyses.static.cache import SPATIAL_PARTS, forget
from tribofem.runner import shared_memory
from tribofem.runner.allocator import release_memory, reuse_memory
from tribofem.runner.threads import ONE_THREAD, one_thread
from tribofem.runner.workers import attempt_pickled, forget_task

STOPS = (signal.SIGINT, signal.SIGTERM)
IDLE_SECONDS = 300.0
"""A worker that no run has used for so long exits."""


def serve(pipe: Any, lifeline: Any, modules: Sequence[str], forked: bool) -> None:
    """Answer messages of two kinds.

    A pickled task, or None for the last one, with its arguments gives the pickled result, or the
    exception that stops the run. A number of seconds starts a rest, which any message ends.
    """
    _follow_parent(lifeline)
    if forked:
        gc.freeze()  # A collection would touch, and so copy, every page of the parent's objects.
        _let_go_of_files({pipe.fileno(), lifeline.fileno()})
        os.environ.update(ONE_THREAD)
    reuse_memory()
    if shared_memory.AVAILABLE:
        SPATIAL_PARTS.fetch = partial(shared_memory.fetch, pipe)
    for module in modules:
        with suppress(ImportError, OSError):  # The task that needs it will say so.
            import_module(module)
    task = b""
    with suppress(EOFError, OSError), one_thread():
        while True:
            message = pipe.recv()
            if isinstance(message, tuple):
                if message[0] and SPATIAL_PARTS.fetch:  # Another task may need no factor.
                    SPATIAL_PARTS.clear()
                task = message[0] or task
                pipe.send(_answer(task, message[1]))
                continue
            task = b""
            forget_task()
            forget()
            release_memory()
            if not pipe.poll(message):
                break
            pipe.send(pipe.recv())
    os._exit(0)


def _answer(task: bytes, arguments: bytes) -> bytes | Exception:
    try:
        with one_thread():  # An earlier task may have loaded another library.
            return attempt_pickled(task, arguments)
    except Exception as error:
        return error


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C and SIGTERM to the parent, and exit when its end of the pipe closes."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    for stop in STOPS:
        signal.signal(stop, signal.SIG_IGN)
    if "faulthandler" in sys.modules:  # The parent reports a crash.
        sys.modules["faulthandler"].disable()
    threading.Thread(target=watch, daemon=True).start()


def _let_go_of_files(needed: set[int]) -> None:
    """A fork holds its parent's locks, pipes and sockets open, unless it drops them.

    Their numbers stay taken, because the parent's objects still know them.
    """
    nothing = os.open(os.devnull, os.O_RDWR)
    for number in map(int, os.listdir("/proc/self/fd")):  # noqa: PTH208
        if number > 2 and number not in (nothing, *needed):
            os.dup2(nothing, number, inheritable=False)
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
