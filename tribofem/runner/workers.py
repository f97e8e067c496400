"""Where tasks run. A task that raises or crashes comes back as a Failure."""

from __future__ import annotations

import itertools
import pickle
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cloudpickle

from tribofem.case import CaseError
from tribofem.records import SolveError
from tribofem.runner.threads import one_thread

Task = Callable[..., Any]
Arguments = Mapping[int, tuple[Any, ...]]

_MOST_FEEDERS = 128  # Each holds a lock file open, and macOS allows 256.
POLL_SECONDS = 0.2  # An endless wait would not hear Ctrl-C on Windows.

_last = threading.local()
"""The task that this thread ran last. A Dask worker may have several threads."""


@dataclass(frozen=True)
class Failure:
    reason: str


CRASHED = Failure("the worker process crashed or ran out of memory")


class WorkersLost(SolveError):
    """The workers as a whole are gone or unusable, so no further task can run."""


def attempt(task: Task, arguments: tuple[Any, ...]) -> Any:
    """Return the task's result or Failure. Bad input and a full disk stop the whole run."""
    try:
        return task(*arguments)
    except (CaseError, OSError):
        raise
    except SolveError as error:
        return Failure(str(error))
    except Exception as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(origin.filename).name}, line {origin.lineno}"
        return Failure(f"{type(error).__name__}: {error} ({where})")


def attempt_pickled(task: bytes, arguments: bytes) -> bytes:
    """The task is unpickled once for all its calls, so it keeps what it has worked out."""
    if getattr(_last, "pickled", None) != task:
        forget_task()
        _last.task, _last.pickled = pickle.loads(task), task
    return cloudpickle.dumps(attempt(_last.task, pickle.loads(arguments)))


def forget_task() -> None:
    vars(_last).clear()


class Workers:
    """Runs tasks one after the other in this process."""

    slots = 1
    """How many tasks are worth having under way."""
    feeders = 1
    """How many variants of a study are worth having under way."""

    def for_stage(self, tasks: int) -> Workers:
        """Return the workers that suit a stage of so many tasks."""
        return self

    def ahead(self, task: Task) -> None:
        """Start a task and forget it, if what it leaves in the cache can serve other workers."""

    def stream(self, task: Task, arguments: Arguments) -> Iterator[tuple[int, Any]]:
        """Yield each index with its result or Failure, as they finish."""
        for index, values in arguments.items():
            with one_thread():
                result = attempt(task, values)
            yield index, result

    def close(self) -> None:
        """Stop all tasks and release the workers."""


class RemoteWorkers(Workers):
    """Runs tasks in other processes. Several threads may stream at once."""

    def __init__(self, most_slots: int) -> None:
        self._threads = ThreadPoolExecutor(most_slots, thread_name_prefix="tribofem")
        self.feeders = min(most_slots + 1, _MOST_FEEDERS)
        self._closed = threading.Event()

    def stream(self, task: Task, arguments: Arguments) -> Iterator[tuple[int, Any]]:
        """The first tasks start at once, and the others as results are taken."""
        pickled_task = self._pickled(task)
        waiting = iter(arguments.items())
        running: dict[Future[bytes | Failure], int] = {}

        def feed() -> None:
            self._require_open()
            # One spare task keeps the workers busy while a result is stored.
            for index, values in itertools.islice(waiting, max(0, self.slots + 1 - len(running))):
                call = self._threads.submit(self._call, pickled_task, self._pickled(values))
                running[call] = index

        def results() -> Iterator[tuple[int, Any]]:
            try:
                while running:
                    for call in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                        self._require_open()
                        reply = call.result()
                        result = reply if isinstance(reply, Failure) else pickle.loads(reply)
                        yield running.pop(call), result
                    feed()
            finally:
                for call in running:
                    call.cancel()

        feed()
        return results()

    def close(self) -> None:
        if self._closed.is_set():
            return
        self._closed.set()
        self._stop_workers()
        self._threads.shutdown(cancel_futures=True)

    def _require_open(self) -> None:
        if self._closed.is_set():
            raise WorkersLost("The run was stopped.")

    def _pickled(self, value: Any) -> bytes:
        return cloudpickle.dumps(value)

    def _call(self, task: bytes, arguments: bytes) -> bytes | Failure:
        """Run `attempt_pickled` on a worker and wait for it."""
        raise NotImplementedError

    def _stop_workers(self) -> None:
        raise NotImplementedError
