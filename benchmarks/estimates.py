"""Hold the error estimates of random cases to the same cases solved much finer."""

import hashlib
import json
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from loky import get_reusable_executor
from measure import table_head, table_line
from random_cases import PRESETS, Settings
from recording import TOTAL, parser_of_random_cases, recorded

import tribofem
from tribofem.records import Row
from tribofem.runner.threads import ONE_THREAD

QUIET = {"output.fields": False, "output.report": False}
ESTIMATED = {
    "Pressure": ("p_max_fem_MPa", "p_max_error_est"),
    "Temperature": ("temp_rise_fem_K", "temp_rise_error_est"),
    "Shear": ("shear_max_fem_MPa", "shear_max_error_est"),
    "Von Mises": ("von_mises_fem_MPa", "von_mises_error_est"),
}
Rows = list[Row]
Cases = Callable[[str, Path, int], Iterator[Settings]]
"""Yields the settings of a family's cases, given a folder for their files and a seed."""


def solve(family: str, settings: Settings) -> Rows:
    """Return no rows if the run as a whole says that it failed."""
    with suppress(tribofem.SolveError):
        preset = PRESETS.get(family, family)
        return list(tribofem.run(preset, overrides=settings | QUIET, jobs=1).table)
    return []


def _solve_twice(
    folder: Path, finer: Callable[[str], Settings], family: str, settings: Settings
) -> tuple[Rows, Rows]:
    """Return the rows and their references, which are solved only if the folder lacks them."""
    start, fine = time.process_time(), settings | finer(family)
    rows, own = solve(family, settings), time.process_time() - start
    path = folder / f"{family}-{hashlib.sha256(repr(fine).encode()).hexdigest()[:16]}.json"
    if not path.exists():
        path.write_text(json.dumps([dict(row) for row in solve(family, fine)]))
    references = json.loads(path.read_text())
    said = [f"{path.stem}: {own:.0f} of {time.process_time() - start:.0f} CPU s"]
    for value, row, estimate, error in _errors(rows, references):
        if error > estimate:
            place = f"pair {row['pair']} at {row['angle_deg']:.2f}°"
            said.append(f"  {value} of {place} is {error:.2%} off, and estimated at {estimate:.2%}")
    print("\n".join(said), file=sys.stderr, flush=True)
    return rows, references


def _errors(rows: Rows, references: Rows) -> Iterator[tuple[str, Row, float, float]]:
    """Yield the name, row, estimate and true error of each value that both solves call `ok`."""
    finer = {(row["angle_deg"], row["pair"]): row for row in references if row["status"] == "ok"}
    for row in rows:
        if row["status"] == "ok" and (reference := finer.get((row["angle_deg"], row["pair"]))):
            for value, (column, estimate) in ESTIMATED.items():
                if row.get(estimate) and row.get(column) and reference.get(column):
                    yield value, row, row[estimate], abs(row[column] / reference[column] - 1)


def _report(families: list[str], results: list[tuple[Rows, Rows]], detailed: str) -> None:
    """Give each value over all cases, and the `detailed` one for each family too."""
    samples, statuses = defaultdict(list), Counter[str]()
    for family, (rows, references) in zip(families, results, strict=True):
        statuses.update(row["status"] for row in rows)
        if not (rows and references):
            statuses["cases without a reference" if rows else "cases that failed"] += 1
        for value, _, estimate, error in _errors(rows, references):
            for group in (f"`{family}`", TOTAL) if value == detailed else (TOTAL,):
                samples[value, group].append((estimate, error))
    print(f"{len(results)} cases; rows: {dict(statuses)}\n")
    table_head("Value", "Cases", "Rows", "Covered", "Median estimate / error", "Largest error")
    for value, group in sorted(samples, key=lambda own: (own[0] != detailed, own)):
        estimates, errors = np.array(samples[value, group]).T
        covered, ratio = 100 * np.mean(estimates >= errors), np.median(estimates / errors)
        figures = f"{covered:.1f} %", f"{ratio:.1f}", f"{100 * errors.max():.2f} %"
        table_line(value, group, len(errors), *figures)


def main(
    usage: str, known: Iterable[str], cases: Cases, finer: Callable[[str], Settings], detailed: str
) -> None:
    """Run a script's cases, each also with the `finer` settings of its family."""
    parser = parser_of_random_cases(usage)
    parser.add_argument("--jobs", type=int, help="cases at a time; by default one for each core")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="for the finer solves, to reuse"
    )
    given = parser.parse_args()
    name = f"{Path(sys.argv[0]).name} {given.seed}"
    with (
        recorded(name, given.record, whole=not given.families, labels=2),
        tempfile.TemporaryDirectory() as scratch,
    ):
        folder = (given.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        drawn = [
            (family, settings)
            for family in given.families or known
            for settings in cases(family, folder, given.seed)
        ]
        families, settings = zip(*drawn, strict=True)
        workers = get_reusable_executor(given.jobs, env=ONE_THREAD)
        results = workers.map(partial(_solve_twice, folder, finer), families, settings)
        _report(list(families), list(results), detailed)
