"""Write the table that a benchmark prints into the manual, so that no figure is copied by hand.

A page marks the table's place with the script's name and the arguments that decide its cases:

    <!-- measured: error_estimates.py 1 -->
    ...
    <!-- end -->
"""

import argparse
import contextlib
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

DOCS = Path(__file__).resolve().parents[1] / "docs"
TOTAL = "all"
"""Labels a row that sums up the others, which a run of only some of them cannot renew."""


def parser_for(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("--record", action="store_true", help="write the table into the manual")
    return parser


def parser_of_random_cases(description: str) -> argparse.ArgumentParser:
    parser = parser_for(description)
    parser.add_argument("seed", nargs="?", type=int, default=1)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="by default all")
    return parser


@contextlib.contextmanager
def recorded(
    name: str, wanted: bool, *, whole: bool = True, labels: int = 1, docs: Path = DOCS
) -> Iterator[None]:
    """If `wanted`, put the table that is printed meanwhile into the block of this `name`.

    A run that is not `whole` replaces only its own rows, which their first `labels` cells name.
    """
    if not wanted:
        yield
        return
    block = re.compile(rf"(?<=<!-- measured: {re.escape(name)} -->\n).*?(?=<!-- end -->)", re.S)
    pages = [page for page in sorted(docs.rglob("*.md")) if block.search(page.read_text("utf-8"))]
    if len(pages) != 1:  # Say so before the minutes are spent.
        raise SystemExit(f"One page in {docs} must have the block <!-- measured: {name} -->.")
    with contextlib.redirect_stdout(_Echo(sys.stdout)) as printed:
        yield
    before, old, after = re.split(f"({block.pattern})", pages[0].read_text("utf-8"), flags=re.S)
    table = _table(printed.getvalue())
    if len(table) < 3:
        raise SystemExit("No row was printed, so nothing is recorded.")
    if not whole:
        table = _merged(_table(old), table, labels)
    pages[0].write_text("\n".join([before, *table, "", after]), "utf-8")
    print(f"Recorded in {pages[0]}.")


def _table(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.startswith("|")]


def _merged(old: list[str], new: list[str], labels: int) -> list[str]:
    if old and old[0] != new[0]:
        raise SystemExit("The page's table has other columns. Record all rows once, or empty it.")

    def label(row: str) -> tuple[str, ...]:
        return tuple(cell.strip() for cell in row.split("|")[1 : 1 + labels])

    rows = {label(row): row for row in old[2:] + new[2:]}
    return new[:2] + [row for cells, row in rows.items() if TOTAL not in cells]


class _Echo(io.StringIO):
    def __init__(self, terminal: TextIO) -> None:
        super().__init__()
        self._terminal = terminal

    def write(self, text: str) -> int:
        print(text, end="", file=self._terminal, flush=True)
        return super().write(text)
