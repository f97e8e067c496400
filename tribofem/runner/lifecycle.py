"""What a run, a study and a search share: their options, and the opening of their folder."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from tribofem.case import Case, case_warnings, solve_digest
from tribofem.runner.progress import Progress
from tribofem.runner.summary import versions
from tribofem.runner.workers import Workers
from tribofem.store import layout
from tribofem.store.draft import Draft, drafting
from tribofem.store.encoding import PACKAGES, digest
from tribofem.store.files import holds
from tribofem.store.folder import Folder
from tribofem.store.inputs import saved_case

IGNORES_OPTIMIZE = (
    "optimize: `run` ignores this table and solves the case as given; use `optimize` to search"
)


@dataclass(frozen=True)
class Options:
    workers: Workers
    progress: Progress
    analytic_only: bool
    in_study: bool = False


def refuse_foreign(folder: Folder, case: Case, prefix: str = "") -> None:
    """Raise CaseError if another's file is in the way of a case's results. Nothing is written."""
    # An input that lies just where its copy would go is left as it is.
    saved = saved_case(case)
    names = [name for name in saved if not holds(folder.path / prefix / name, saved[name])]
    names += [layout.CASE, layout.SUMMARY, layout.FINDINGS, *[layout.REPORT] * case.output.report]
    patterns: list[str] = []
    if case.study:
        names.append(layout.STUDY)
    else:
        names += [layout.SWEEP, layout.FIELD_INDEX]
        patterns += [layout.CONTACT_FILES, *[layout.FIELD_FILES] * case.output.fields]
        patterns += [layout.SLIDE_FILES] * case.output.report
    folder.refuse_foreign(_under(prefix, names), _under(prefix, patterns))


def _under(prefix: str, names: Iterable[str]) -> list[str]:
    return [prefix + name for name in names]


@contextmanager
def running(folder: Folder, progress: Progress, *, fresh: bool) -> Iterator[Draft]:
    """Yield the draft that replaces the folder's result, if the block ends without error."""
    with drafting(folder, fresh=fresh) as (draft, interrupted):
        if interrupted and not fresh:
            progress.notify(f"Going on with the interrupted run in {folder.path}.")
        yield draft


def run_warnings(case: Case) -> list[str]:
    """Return the case's own warnings, and that a run leaves [optimize] aside."""
    return [IGNORES_OPTIMIZE] * bool(case.optimize) + case_warnings(case)


def save_case(case: Case, draft: Draft) -> None:
    for name, content in saved_case(case).items():
        draft.write(name, content)


def inputs_digest(case: Case) -> str:
    """Return a digest of all that a solve depends on, apart from its own arguments."""
    return digest([solve_digest(case), versions(), _program_digest()])


@cache
def _program_digest() -> str:
    """The version does not change with every change to the code."""
    root = Path(__file__).parents[2]
    sources = sorted(path for package in PACKAGES for path in (root / package).rglob("*.py"))
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
