"""A benchmark's table goes into the manual, and nothing else on the page changes."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
recorded = runpy.run_path(str(ROOT / "benchmarks" / "recording.py"))["recorded"]
HEAD = "| Work | s |\n| --- | --- |\n"
OLD = HEAD + "| a | 1 |\n| b | 2 |\n| all | 3 |\n"


def page_with(table):
    block = "<!-- measured: {} -->\n\n{}\n<!-- end -->\n"
    return f"Before\n\n{block.format('x.py 1', table)}\nBetween\n\n{block.format('x.py 12', OLD)}"


@pytest.fixture
def page(tmp_path):
    (page := tmp_path / "page.md").write_text(page_with(OLD), "utf-8")
    return page


@pytest.mark.parametrize(
    ("wanted", "whole", "rows"),
    [
        (True, True, "| c | 5 µs \\1 |\n| a | 4 |\n| all | 9 |\n"),
        (True, False, "| a | 4 |\n| b | 2 |\n| c | 5 µs \\1 |\n"),
        (False, True, OLD.removeprefix(HEAD)),
    ],
)
def test_a_run_replaces_its_rows(page, capsys, wanted, whole, rows):
    with recorded("x.py 1", wanted, whole=whole, docs=page.parent):
        print(f"2 cases\n{HEAD}| c | 5 µs \\1 |\n| a | 4 |\n| all | 9 |")
    assert page.read_text("utf-8") == page_with(HEAD + rows)
    assert "| a | 4 |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "printed", "message"),
    [
        ("x.py 2", OLD, "must have the block"),
        ("x.py 1", HEAD, "No row"),
        ("x.py 1", OLD.replace("Work", "Job"), "other columns"),
    ],
)
def test_a_table_that_does_not_fit_leaves_the_page(page, name, printed, message):
    with (
        pytest.raises(SystemExit, match=message),
        recorded(name, True, whole=False, docs=page.parent),
    ):
        print(printed)
    assert page.read_text("utf-8") == page_with(OLD)


def test_each_benchmark_that_records_has_one_block():
    pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs").rglob("*.md"))
    scripts = (ROOT / "benchmarks").glob("*.py")
    recording = [each.name for each in scripts if "--record]" in each.read_text("utf-8")]
    assert sorted(re.findall(r"<!-- measured: (\S+)", pages)) == sorted(recording)
