"""Worker processes on this machine, which one run hands on to the next."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from tribofem.runner import shared_memory
from tribofem.runner.process import WorkerProcess, can_fork
from tribofem.runner.workers import CRASHED, Failure, RemoteWorkers, Task, Workers

_resting: list[WorkerProcess] = []


class Pool(RemoteWorkers):
    """Up to `jobs` processes. Each solves one task at a time, so its crash touches no other."""

    def __init__(self, jobs: int, shared: bool, modules: Sequence[str] = ()) -> None:
        """Unless a study has `shared` the pool, a run of lone tasks stays in this process.

        `modules` are those that the tasks will import.
        """
        super().__init__(jobs)
        self.slots = jobs
        self._shared, self._modules, self._wanted = shared, modules, shared
        self._lock = threading.Lock()
        self._started: list[WorkerProcess] = []
        self._idle: list[WorkerProcess] = []
        self._files = shared_memory.SharedFiles(jobs if shared else 1)

    def expect(self, tasks: int) -> None:
        """Foresee a stage of so many tasks. Processes that are no forks start to import now."""
        self._wanted |= tasks > 1
        if tasks > 1 and not can_fork():
            self._start(tasks)

    def for_stage(self, tasks: int) -> Workers:
        self._wanted |= tasks > 1
        if not self._wanted:
            return Workers()
        if can_fork():  # Feeding the workers takes threads, so this is the last chance.
            for module in self._modules:  # Each fork would otherwise import it again.
                import_module(module)
            tasks = self.slots
        self._start(tasks)
        return self

    def ahead(self, task: Task) -> None:
        if shared_memory.AVAILABLE and not self._shared:  # A study's variants fill the cores.
            self.for_stage(self.slots).stream(task, {0: ()})  # Its result is never taken.

    def close(self) -> None:
        super().close()
        self._files.clear()

    def _start(self, count: int) -> None:
        with self._lock:
            self._require_open()
            while len(self._started) < min(count, self.slots):
                self._idle.append(self._another())

    def _another(self) -> WorkerProcess:
        worker = _woken() or WorkerProcess(self._modules)
        self._started.append(worker)
        return worker

    def _call(self, task: bytes, arguments: bytes) -> bytes | Failure:
        worker = self._take(task)
        reply = worker.call(task, arguments, self._files)
        with self._lock:
            if reply is CRASHED:
                self._drop(worker)
            else:
                self._idle.append(worker)
        return reply

    def _take(self, task: bytes) -> WorkerProcess:
        with self._lock:
            self._require_open()
            self._idle.sort(key=lambda worker: worker.task == task)
            while self._idle:
                if (worker := self._idle.pop()).alive:
                    return worker
                self._drop(worker)  # It died while idle, which is no fault of this task.
            return self._another()

    def _drop(self, worker: WorkerProcess) -> None:
        worker.stop()
        self._started.remove(worker)

    def _stop_workers(self) -> None:
        with self._lock:
            for worker in self._started:
                if worker in self._idle:
                    worker.rest()
                    _resting.append(worker)
                else:
                    worker.stop()


def _woken() -> WorkerProcess | None:
    with suppress(IndexError):
        while not (worker := _resting.pop()).wake():
            worker.stop()
        return worker
    return None


def stop_resting() -> None:
    """End the processes that wait for another run."""
    while _resting:
        _resting.pop().stop()
