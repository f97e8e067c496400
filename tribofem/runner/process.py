"""One worker process, as its parent sees it."""

from __future__ import annotations

import inspect
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

from tribofem.runner import serving
from tribofem.runner.shared_memory import Request, SharedFiles
from tribofem.runner.threads import ONE_THREAD
from tribofem.runner.workers import CRASHED, Failure

_our_ends: weakref.WeakSet[Any] = weakref.WeakSet()


def can_fork() -> bool:
    """A fork starts in milliseconds, with all that is imported, but copies no other thread.

    It would wait for ever for a lock that such a thread held. A worker takes none of those of the
    progress bar. The system libraries of macOS do not survive a fork.
    """
    if sys.platform != "linux" or not Path("/proc/self/fd").is_dir():
        return False
    bars = sum(type(thread).__module__ == "rich.live" for thread in threading.enumerate())
    return len(sys._current_frames()) == 1 + bars


class WorkerProcess:
    """It exits when it is stopped, when this process ends in any way, or after a long rest."""

    def __init__(self, modules: Sequence[str]) -> None:
        """A process that is no fork imports the `modules` while it waits for its first task."""
        self.task: bytes | None = None
        """The pickled task that the process holds."""
        self._born, self._surroundings = time.time(), _surroundings()
        self._loaded: dict[str, Any] = {}
        self._pipe, their_pipe = multiprocessing.Pipe()
        lifeline, our_end = multiprocessing.Pipe(duplex=False)
        _our_ends.update((self._pipe, our_end))
        with their_pipe, lifeline:
            process = _start(their_pipe, lifeline, modules)
        self.stop = Finalize(None, _end, (process, our_end), exitpriority=0)

    def call(self, task: bytes, arguments: bytes, files: SharedFiles) -> bytes | Failure:
        try:
            self._pipe.send((None if task == self.task else task, arguments))
            self.task = task
            reply: bytes | Exception | Request
            while isinstance(reply := self._pipe.recv(), Request):
                files.answer(self._pipe, reply)
        except (EOFError, OSError):
            return CRASHED
        if isinstance(reply, Exception):
            raise reply
        return reply

    @property
    def alive(self) -> bool:
        """Between calls, there is something to read only if the other end has closed."""
        with suppress(OSError):
            return not self._pipe.poll()
        return False

    def rest(self) -> None:
        self.task, self._loaded = None, _loaded()
        with suppress(OSError):
            self._pipe.send(serving.IDLE_SECONDS)

    def wake(self) -> bool:
        """End the rest. Return False if the process is gone, or would run other code than we do."""
        loaded = _loaded()
        reloaded = any(loaded.get(name) is not spec for name, spec in self._loaded.items())
        if reloaded or _last_edit(loaded) > self._born or self._surroundings != _surroundings():
            return False
        with suppress(EOFError, OSError):
            self._pipe.send(True)
            return bool(self._pipe.recv())
        return False


def _start(pipe: Any, lifeline: Any, modules: Sequence[str]) -> Any:
    process: Any
    if can_fork():
        fork = multiprocessing.get_context("fork")
        process = fork.Process(target=serving.serve, args=(pipe, lifeline, (), True))
        # Python warns of the idle threads of numerical libraries, which prepare for a fork.
        with _shielded(), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            process.start()
        return process

    from loky.backend.process import LokyProcess  # It does not run the caller's script again.

    arguments = pipe, lifeline, modules, False
    process = LokyProcess(target=serving.serve, args=arguments, env=dict(ONE_THREAD))
    if sys.platform != "win32":
        from loky.backend.resource_tracker import ensure_running

        # These go first, because starting one lifts the shield.
        resource_tracker.ensure_running()
        ensure_running()
    with _shielded():
        process.start()
    return process


@contextmanager
def _shielded() -> Iterator[None]:
    """A process inherits this thread's mask, which shields its start from Ctrl-C."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, serving.STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end(process: Any, lifeline: Any) -> None:
    lifeline.close()
    if process.is_alive():
        with suppress(OSError):
            os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    process.join()


def _surroundings() -> tuple[str, ...]:
    """Return what decides where a process finds modules and files."""
    with suppress(OSError):
        return (str(Path.cwd()), *sys.path)
    return tuple(sys.path)


def _loaded() -> dict[str, Any]:
    """Return each module's spec, which a reload renews. Asking a lazy module would load it."""
    return {n: inspect.getattr_static(m, "__spec__", None) for n, m in sys.modules.copy().items()}


def _last_edit(specs: dict[str, Any]) -> float:
    """Return when a module that is not installed was changed last. A notebook may patch it in."""
    latest, installed = 0.0, (sys.prefix, sys.base_prefix)
    for spec in specs.values():
        if getattr(spec, "has_location", False) and not spec.origin.startswith(installed):
            with suppress(OSError):
                latest = max(latest, Path(spec.origin).stat().st_mtime)
    return latest


def _close_our_ends() -> None:
    """A fork that held them would keep the workers from noticing their parent's end."""
    for end in list(_our_ends):
        end.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_our_ends)
