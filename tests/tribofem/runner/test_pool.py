import importlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

import tribofem
from tribofem.runner import process, serving
from tribofem.runner.pool import Pool


def test_crash_fails_one_position_and_the_rest_match_a_serial_run(lab):
    serial = tribofem.run(lab.case(), jobs=1).table
    lab.calm()
    lab.upset("crash 10")
    table = tribofem.run(lab.case(), jobs=2).table
    assert table[:2] + table[4:] == serial[:2] + serial[4:]
    assert [row["status"] for row in table[2:4]] == ["failed", "failed"]
    assert "crashed" in table[2]["reason"]
    assert lab.started() == ["0", "10", "20", "30", "preload0", "preload1"]


def test_study_of_lone_positions_runs_side_by_side_on_reused_workers(lab):
    lab.upset("hang 10")
    case = lab.case(angles=[10], study={"force": [3, 6, 9, 12]})
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(tribofem.run, case, jobs=2)
        lab.wait_for(lambda: len(lab.pids("10")) == 2 or running.done())
        (lab.notes / "hang 10").unlink()
        assert [row["p_max_fem_MPa"] for row in running.result().table] == [10, 20, 30, 40]
    assert len(lab.pids()) == 2
    assert os.getpid() not in lab.pids()


def test_workers_get_one_blas_thread(monkeypatch):
    def threads():
        import numpy  # noqa: F401
        from threadpoolctl import threadpool_info

        return {library["num_threads"] for library in threadpool_info()}

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    pool = Pool(2, shared=True)
    try:
        ((_, counts),) = pool.stream(threads, {0: ()})
    finally:
        pool.close()
    assert counts <= {1}


@pytest.mark.parametrize("threads", [0, 1])
def test_script_needs_no_main_guard_and_takes_its_workers_along(lab, threads):
    script = lab.root / "script.py"
    script.write_text(
        f"import sys; sys.path.append({str(Path(__file__).with_name('toy'))!r})\n"
        "import threading, toy_kind, tribofem; toy_kind.register()\n"
        f"if {threads}: threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        f"print(tribofem.run({lab.case()!r}, jobs=2).summary['p_max_fem_MPa'])\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("1000.0\n", "")
    assert not any(map(psutil.pid_exists, lab.pids()))


def test_a_second_run_takes_over_the_workers_that_live(lab, start):
    def workers():
        lab.calm()
        assert tribofem.run(lab.case(), jobs=2).summary["status_counts"] == {"ok": 8}
        return {child.pid for child in psutil.Process().children()}

    before = workers()
    used = lab.pids()
    assert workers() == before
    assert lab.pids() <= before
    (victim := psutil.Process(used.pop())).kill()
    lab.wait_for(lambda: victim.status() == psutil.STATUS_ZOMBIE)
    assert before - workers() == {victim.pid}


@pytest.mark.slow
def test_resting_workers_exit_in_time(lab, start, monkeypatch):
    monkeypatch.setattr(serving, "IDLE_SECONDS", 0.05)
    table = tribofem.run(lab.case(), jobs=2).table
    workers = [psutil.Process(pid) for pid in lab.pids()]
    lab.wait_for(lambda: all(worker.status() == psutil.STATUS_ZOMBIE for worker in workers))
    assert tribofem.run(lab.case(), jobs=2).table == table


def test_workers_are_replaced_once_a_module_is_edited(lab, start, monkeypatch):
    def answer():
        with closing(Pool(2, shared=True)) as workers:
            return dict(workers.for_stage(1).stream(edited.answer, {0: ()}))[0]

    (source := lab.root / "edited.py").write_text("def answer(): return 1")
    monkeypatch.syspath_prepend(lab.root)
    monkeypatch.delitem(sys.modules, "edited", raising=False)
    edited = importlib.import_module("edited")
    assert answer() == 1
    source.write_text("def answer(): return 22")
    assert answer() in (1, 22)  # A fork has the old code, and a new process the new.
    importlib.reload(edited)
    assert answer() == 22


def test_a_worker_keeps_a_task_through_one_run_only(start):
    for _ in range(2):
        with closing(Pool(1, shared=True)) as workers:
            task, calls = partial(next, iter(range(9))), dict.fromkeys(range(3), ())
            assert sorted(count for _, count in workers.for_stage(3).stream(task, calls)) == [
                0,
                1,
                2,
            ]


def test_resting_workers_hold_no_pipe_of_the_caller_open(lab, start):
    command = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as reader:
        tribofem.run(lab.case(), jobs=2)
        reader.stdin.close()
        assert reader.wait(30) == 0


def test_a_process_with_another_thread_does_not_fork():
    with ThreadPoolExecutor(1) as thread:
        assert not thread.submit(process.can_fork).result()
