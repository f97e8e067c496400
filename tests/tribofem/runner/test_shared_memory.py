"""A large value is made by one worker for all, and a failure to share it costs only time."""

import os
import socket
import time
import uuid
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

import tribofem
from tribofem.analyses.static.cache import SPATIAL_PARTS
from tribofem.records import SolveError
from tribofem.runner import shared_memory
from tribofem.runner.pool import Pool
from tribofem.runner.workers import CRASHED, Failure

pytestmark = pytest.mark.skipif(not shared_memory.AVAILABLE, reason="only Linux shares memory")


def arrays():
    table = np.random.default_rng(1).random((300, 7))
    return {"c": table, "f": table.T[:, :5].copy("F"), "odd": np.arange(3, dtype=np.int8)} | {
        "strided": table[::2, 1],
        "empty": np.zeros((0, 4)),
        "after": table + 1,
    }


def noted_arrays(notes):
    (notes / f"made {uuid.uuid4().hex}").touch()
    return arrays()


def use(notes, first_maker=None, key="pin"):
    """Wait until both workers are here, then ask for the value. Its makers leave a note."""

    def make():
        first = not made(notes)
        value = noted_arrays(notes)
        if first and first_maker:
            first_maker()
        return value

    (notes / f"here {os.getpid()}").touch()
    deadline = time.monotonic() + 60
    while len(list(notes.glob("here *"))) < 2 and time.monotonic() < deadline:
        time.sleep(0.01)
    value = SPATIAL_PARTS.get(key, make, lambda _: 1)
    whole = all(np.array_equal(value[name], own) for name, own in arrays().items())
    aligned = all(own.flags.aligned for own in value.values())
    return whole and aligned and value["f"].flags.f_contiguous, value["c"].flags.writeable


def on_two_workers(task):
    with closing(Pool(2, shared=False)) as pool:
        return [result for _, result in pool.for_stage(2).stream(task, {0: (), 1: ()})]


def made(notes):
    return len(list(notes.glob("made *")))


def shared_files():
    family = [psutil.Process(), *psutil.Process().children()]
    folders = [f"/proc/{process.pid}/fd" for process in family]
    links = [os.path.realpath(entry.path) for folder in folders for entry in os.scandir(folder)]
    return sum("memfd:tribofem" in link for link in links)


def test_a_value_is_made_once_and_freed_with_the_run(lab, start):
    with closing(Pool(2, shared=False)) as pool:
        results = pool.for_stage(2).stream(partial(use, lab.notes), {0: (), 1: ()})
        assert [result for _, result in results] == [(True, False)] * 2
        assert shared_files()
    assert made(lab.notes) == 1
    lab.wait_for(lambda: not shared_files())


def in_turn(notes, keys):
    """Use the values of some keys, and return how many files this worker then maps."""
    for key in keys:
        SPATIAL_PARTS.get(key, partial(noted_arrays, notes), lambda _: 1)
    return Path("/proc/self/maps").read_text().count("memfd:tribofem")


def test_a_worker_maps_only_the_value_in_use_and_makes_none_again(lab):
    with closing(Pool(1, shared=True)) as pool:
        stages = (pool.stream(partial(in_turn, lab.notes, keys), {0: ()}) for keys in ("aba", ""))
        assert [dict(stage)[0] for stage in stages] == [1, 0]
    assert made(lab.notes) == 2


def test_each_variant_under_way_has_room_for_its_value(lab, monkeypatch):
    monkeypatch.setattr(SPATIAL_PARTS, "most_bytes", 60_000)  # One value takes 40 kB.
    with closing(Pool(2, shared=True)) as pool:
        list(pool.stream(partial(in_turn, lab.notes, "abab"), {0: ()}))
    assert made(lab.notes) == 2


def refuse():
    raise SolveError("too large")


@pytest.mark.parametrize(
    ("fault", "failure"), [(partial(os._exit, 9), CRASHED), (refuse, Failure("too large"))]
)
def test_another_worker_takes_over_from_a_maker_that_fails(lab, start, fault, failure):
    assert set(on_two_workers(partial(use, lab.notes, fault))) == {failure, (True, False)}
    assert made(lab.notes) == 2


def test_without_room_for_the_file_each_worker_keeps_its_own(lab):
    def cramped():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        return use(lab.notes)

    assert on_two_workers(cramped) == [(True, True)] * 2
    assert made(lab.notes) == 2


def test_a_script_s_socket_timeout_does_not_reach_the_pipes(lab, start):
    socket.setdefaulttimeout(0.001)
    try:
        results = on_two_workers(partial(use, lab.notes, partial(time.sleep, 0.05)))
    finally:
        socket.setdefaulttimeout(None)
    assert results == [(True, False)] * 2


def test_a_task_started_ahead_neither_holds_up_a_stage_nor_the_end(lab):
    with closing(Pool(2, shared=False)) as pool:
        pool.ahead(partial(time.sleep, 600))
        results = pool.for_stage(3).stream(abs, {n: (-n,) for n in range(3)})
        assert dict(results) == {0: 0, 1: 1, 2: 2}


@pytest.mark.slow
def test_a_3d_stroke_makes_no_factor_of_its_pin_twice_and_keeps_its_digits(lab, monkeypatch):
    fetch = shared_memory.fetch

    def noted(pipe, key, make, room):
        def making():
            (lab.notes / f"made {hash(key)} {uuid.uuid4().hex}").touch()
            return make()

        return fetch(pipe, key, making, room)

    monkeypatch.setattr(shared_memory, "fetch", noted)
    monkeypatch.setattr("tribofem.runner.process.can_fork", lambda: True)
    keys = {"model.dimension": 3, "sweep.angles": [20, 30], "model.tolerance": 0.05}
    keys |= {"model.temperature_tolerance": 0.1, "model.faces": "plane_strain"}
    two, one = (tribofem.run("geneva", overrides=keys, jobs=jobs).table for jobs in (2, 1))
    assert two == one
    keys_made = [note.name.split()[1] for note in lab.notes.glob("made *")]
    assert len(keys_made) == len(set(keys_made)) >= 2
