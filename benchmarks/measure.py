"""Run the `tribofem` command of this tree or of a release, and measure it with its workers."""

import compileall
import contextlib
import io
import itertools
import os
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from tribofem.records import Row
from tribofem.runner.threads import ONE_THREAD
from tribofem.store.encoding import PACKAGES
from tribofem.store.formats import read_csv

ROOT = Path(__file__).resolve().parents[1]
_SAMPLE_SECONDS, _SAMPLES_PER_SEARCH = 0.1, 5


@dataclass(frozen=True)
class Cost:
    """Memory is the peak of `_memory`."""

    wall_s: float
    cpu_s: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.wall_s:.1f} s, {self.cpu_s:.1f} CPU s, {self.peak_gb:.2f} GB"


@dataclass(frozen=True)
class Run:
    """`rows` are those of sweep.csv, or of each variant's in turn. `case` has every default."""

    cost: Cost
    rows: list[Row]
    case: dict[str, Any]


class Program:
    """The packages in a folder, run by this Python with one thread for each process."""

    def __init__(self, root: Path = ROOT) -> None:
        self._environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(root)}
        for package in PACKAGES:  # An installed program has been compiled, too.
            compileall.compile_dir(root / package, quiet=1)

    def command(self, *arguments: str) -> Cost:
        command = [sys.executable, "-P", "-m", "tribofem", *arguments]
        with tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=log, stderr=log, env=self._environment)
            with _memory_of(process.pid) as samples:
                _, status, usage = os.wait4(process.pid, 0)
                wall = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                log.seek(0)
                raise RuntimeError(f"`tribofem {' '.join(arguments)}` failed:\n{log.read()}")
        largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Cost(wall, usage.ru_utime + usage.ru_stime, max([largest, *samples]) / 1e9)

    def run(self, case: str, *settings: str, jobs: int = 1) -> Run:
        """Each of the `settings` is KEY=VALUE, or a flag."""
        options = [each if each.startswith("--") else f"--set={each}" for each in settings]
        with tempfile.TemporaryDirectory() as folder:
            cost = self.command("run", case, "--out", folder, "--jobs", str(jobs), *options)
            rows = [
                row for path in sorted(Path(folder).rglob("sweep.csv")) for row in read_csv(path)
            ]
            return Run(cost, rows, tomllib.loads(Path(folder, "case.toml").read_text("utf-8")))


@contextlib.contextmanager
def released(commit: str) -> Iterator[Program]:
    """Unpack a commit from the history of this repository."""
    archive = subprocess.check_output(["git", "-C", str(ROOT), "archive", commit])
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)
            files.extractall(folder)
        yield Program(Path(folder))


@contextlib.contextmanager
def _memory_of(pid: int) -> Iterator[list[int]]:
    samples: list[int] = []
    process, ended = psutil.Process(pid), threading.Event()

    def sample() -> None:
        ticks, family = itertools.count(), [process]
        while not ended.wait(_SAMPLE_SECONDS):
            with contextlib.suppress(psutil.Error, OSError):  # A process or a file has gone.
                # To look for workers at every sample would take 3 % of a core from them.
                if not next(ticks) % _SAMPLES_PER_SEARCH:
                    family = [process, *process.children(recursive=True)]
                samples.append(_memory(family))

    (thread := threading.Thread(target=sample)).start()
    try:
        yield samples
    finally:
        ended.set()
        thread.join()


def _memory(family: list[psutil.Process]) -> int:
    """Sum over all processes, which counts shared pages in each.

    The parent's files in memory count even while no process maps them.
    """
    sizes = [member.memory_info() for member in family]
    mapped = sum(getattr(own, "shared", 0) for own in sizes[1:])
    descriptors = Path(f"/proc/{family[0].pid}/fd").glob("*")
    files = sum(own.stat().st_size for own in descriptors if "memfd:" in str(own.readlink()))
    return int(sum(own.rss for own in sizes) + max(files - mapped, 0))


def table_line(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def table_head(*names: str) -> None:
    table_line(*names)
    table_line(*["---"] * len(names))
