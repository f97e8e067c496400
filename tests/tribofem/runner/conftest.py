import subprocess
import sys
import time
from pathlib import Path

import pytest
import tomli_w

import tribofem.kinds
from tribofem.runner import pool, process

TOY = Path(__file__).with_name("toy")


class Lab:
    """A toy case, the files that upset its tasks, and the record of which tasks started."""

    def __init__(self, root):
        self.root, self.out, self.notes = root, root / "out é", root / "notes"
        self.notes.mkdir()
        self.children = []

    def case(self, **keys):
        quiet = {"output": {"report": False}}
        return {"kind": "toy", "lab": str(self.notes), **quiet, **keys}

    def file(self, **keys):
        path = self.root / "my case.toml"
        path.write_text(tomli_w.dumps(self.case(**keys)), encoding="utf-8")
        return str(path)

    def upset(self, *orders):
        for order in orders:
            (self.notes / order).touch()

    def calm(self):
        """Withdraw all orders and forget what has started."""
        for note in self.notes.iterdir():
            note.unlink()

    def started(self):
        return sorted(note.name.split()[1] for note in self.notes.glob("started *"))

    def pids(self, task="*"):
        return {int(note.name.split()[2]) for note in self.notes.glob(f"started {task} *")}

    def spawn(self, *arguments, **options):
        command = [sys.executable, TOY / "toy_kind.py", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.children.append(subprocess.Popen(command, **pipes, **options))
        return self.children[-1]

    def stored(self):
        return len(list(self.out.rglob("*.zip")))

    def snapshot(self):
        return {p: p.is_file() and p.read_bytes() for p in self.root.rglob("*")}

    def wait_for(self, condition, child=None):
        deadline = time.monotonic() + 60
        while not condition():
            assert child is None or child.poll() is None, child.communicate()
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(TOY)
    monkeypatch.setattr(tribofem.kinds, "__path__", [*tribofem.kinds.__path__, str(TOY / "kinds")])
    monkeypatch.chdir(tmp_path)
    lab = Lab(tmp_path)
    yield lab
    for child in lab.children:
        child.kill()
        child.communicate()


@pytest.fixture(params=["fork", "spawn"])
def start(request, monkeypatch):
    """Start workers in both ways. The test runner's own threads hold no lock that they need."""
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks")
    for module in (pool, process):
        monkeypatch.setattr(module, "can_fork", lambda: request.param == "fork")
