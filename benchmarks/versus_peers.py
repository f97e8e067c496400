"""Time the tribofem command beside its first release, CalculiX and GetFEM, as a Markdown table.

    python benchmarks/versus_peers.py [ROW ...] [--set KEY=VALUE ... | --record]

Everything runs on one thread, in turn and at the same tolerance. The exit code is 1 if any answers
disagree. The release needs pymetis.

The peers are Debian's calculix-ccx and python3-getfem. They are tuned with the answer known, and
pay for neither their meshes nor their start. So against them counts what one more variant adds
to a study, from its validation to its folder, with fields and report off.
"""

import json
import math
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from measure import Program, Run, released, table_head, table_line
from recording import parser_for, recorded

from tribofem.runner.threads import ONE_THREAD

RELEASE = "2afefe8"
PEERS = Path(__file__).parent / "peers"
NO_OUTPUT = ("output.fields=false", "output.report=false")
NO_ESTIMATE = "model.error_estimate=false"
SOLID = ("model.dimension=3", "model.tolerance=0.005")
ELLIPSE = ("geometry.crown=0.1",)
MANY_ANGLES = ("--analytic-only", "sweep.start=15", "sweep.stop=174.984", "sweep.step=0.016")
ERRORS = ("geometry.pairs=3", "geometry.eccentricity_errors=[0.01, -0.02, 0]")
FORCE, RADIUS = ("load.force", 700.0), ("geometry.radius_1", 16.0)
"""Keys to vary, with the values of the `hertz` preset, which the peers solve too."""
ROUNDS, LONG_S, LONG_STUDY_S = 3, 90, 20
ROUND_OFF = 1e-6
"""Values from theory must agree within this share."""


@dataclass(frozen=True)
class Agreement:
    """The largest relative `deviation` of one answer from another, and what is allowed."""

    subject: str
    deviation: float
    limit: float

    @property
    def holds(self) -> bool:
        return abs(self.deviation) <= self.limit

    def __str__(self) -> str:
        verdict = "" if self.holds else f", **over {100 * self.limit:.2g} %**"
        return f"{self.subject} {100 * self.deviation:+.2g} %{verdict}"


@dataclass
class Bench:
    """`settings` are added to every run that is compared with the release."""

    ours: Program
    release: Program
    settings: Sequence[str]
    answers: list[Agreement] = field(default_factory=list)

    def line(
        self,
        work: str,
        seconds: float,
        rival: tuple[str, float],
        target: object,
        answers: Sequence[Agreement],
        note: str = "",
    ) -> None:
        self.answers += answers
        ratio = rival[1] / seconds
        times = f"{seconds:.3g}", f"{rival[0]} {rival[1]:.3g}", f"{ratio:.{1 + (ratio < 2)}f}"
        table_line(work, *times, target, "; ".join(map(str, answers)), note)

    def against_release(self, work: str, target: object, case: str, *settings: str) -> None:
        """Runs of under a minute or so are repeated in turn, and each side's quickest counts."""
        programs = self.ours, self.release
        rounds = repeated(lambda: [p.run(case, *settings, *self.settings) for p in programs])
        new, old = (min(runs, key=lambda run: run.cost.cpu_s) for runs in zip(*rounds, strict=True))
        memory = f"{new.cost.peak_gb:.2f} GB, the release {old.cost.peak_gb:.2f} GB"
        answers = agreement(new, old) + (from_hertz(new) if case == "hertz" else [])
        self.line(work, new.cost.cpu_s, ("Release", old.cost.cpu_s), target, answers, memory)


def repeated(round_of_runs: Callable[[], list[Run]]) -> list[list[Run]]:
    """Return several rounds, or only the first if one of its runs is long."""
    first = round_of_runs()
    long = max(run.cost.cpu_s for run in first) > LONG_S
    return [first] if long else [first, *(round_of_runs() for _ in range(ROUNDS - 1))]


def agreement(new: Run, old: Run) -> list[Agreement]:
    """Two FE values may each be off by the tolerance. A rise is set against the highest."""
    model, pairs = new.case["model"], list(zip(new.rows, old.rows, strict=True))
    limits = {
        "p_max_fem_MPa": 2 * model["tolerance"],
        "temp_rise_fem_K": 2 * model.get("temperature_tolerance", 0.0),
    }
    if not any(row["p_max_fem_MPa"] for row in old.rows):
        limits = dict.fromkeys(("p_max_analytic_MPa", "windup_analytic_deg"), ROUND_OFF)
    differing = sum(any(a[k] != b[k] for k in ("angle_deg", "pair", "status")) for a, b in pairs)
    found = [Agreement("rows of another status", differing / len(pairs), 0.0)] * bool(differing)
    for column, limit in limits.items():
        known = [(a.get(column) or 0.0, b[column]) for a, b in pairs if b.get(column)]
        if known:
            ours, theirs = np.array(known).T
            shares = (ours - theirs) / (theirs.max() if column.startswith("temp") else theirs)
            found.append(Agreement(f"`{column}`", max(shares, key=abs), limit))
    return found


def from_hertz(run: Run) -> list[Agreement]:
    errors = [row["p_max_fem_MPa"] / row["p_max_analytic_MPa"] - 1 for row in run.rows]
    return [Agreement("ours from Hertz", max(errors, key=abs), run.case["model"]["tolerance"])]


def peer(script: str, *arguments: str, repeats: int = 1) -> dict[str, Any]:
    """Return the run of median cost. GetFEM lives in the system's own Python."""
    command = ["/usr/bin/python3", "-B", str(PEERS / script), *arguments]
    outputs = (
        subprocess.check_output(command, env=os.environ | ONE_THREAD) for _ in range(repeats)
    )
    runs: list[dict[str, Any]] = sorted(map(json.loads, outputs), key=lambda run: run["cpu_s"])
    return runs[repeats // 2]


def one_more_variant(
    program: Program, varied: tuple[str, float], more: int, *settings: str
) -> tuple[float, Run]:
    """Return the CPU time that a variant adds, and a study from the given value to twice that.

    Of a short study's repeats the quickest counts.
    """
    key, first = varied

    def study(count: int) -> Run:
        values = np.linspace(first, 2 * first, count).tolist()
        runs: list[Run] = []
        while len(runs) < ROUNDS and sum(run.cost.cpu_s for run in runs) < LONG_STUDY_S:
            runs.append(program.run("hertz", *NO_OUTPUT, *settings, f"study.{key}={values}"))
        return min(runs, key=lambda run: run.cost.cpu_s)

    lone, whole = study(1), study(1 + more)
    return (whole.cost.cpu_s - lone.cost.cpu_s) / more, whole


def plane_hertz(bench: Bench) -> None:
    tolerance = 0.001
    rivals = {
        "GetFEM": peer("hertz_peers.py", "getfem", "1", "16", repeats=5),
        "CalculiX": peer("hertz_peers.py", "ccx-mortar", "1", "4", repeats=5),
    }
    name, best = min(rivals.items(), key=lambda rival: rival[1]["cpu_s"])
    for work, varied, flags in (
        ("another force", FORCE, ()),
        ("another radius", RADIUS, ()),
        ("another force, no estimate", FORCE, (NO_ESTIMATE,)),
    ):
        (seconds, run), (before, _) = (
            one_more_variant(program, varied, 40, f"model.tolerance={tolerance}", *flags)
            for program in (bench.ours, bench.release)
        )
        answers = [*from_hertz(run), Agreement(name, best["error"], tolerance)]
        work, note = f"2D Hertz at 0.1 %, {work}", f"The release {before:.3g} s"
        bench.line(work, seconds, (name, best["cpu_s"]), 5, answers, note)


def roller(bench: Bench) -> None:
    rival = peer("ccx_roller_3d.py", "2", "4")
    for work, flags in (("3D roller at 0.5 %", ()), ("The same, no estimate", (NO_ESTIMATE,))):
        (seconds, run), (before, _) = (
            one_more_variant(program, FORCE, 4, *SOLID, *flags)
            for program in (bench.ours, bench.release)
        )
        deviation = run.rows[0]["p_mid_fem_MPa"] / rival["p_mid"] - 1
        answers = [Agreement("mid-plane", deviation, run.case["model"]["tolerance"])]
        note = f"The release {before:.3g} s"
        bench.line(work, seconds, ("CalculiX", rival["cpu_s"]), 80, answers, note)


def heating(bench: Bench) -> None:
    """Extrapolate CalculiX's cost on a short slide over a slab to the length of a stroke."""
    rival = peer("ccx_sliding_heat.py", "0.128")
    for work, settings in (("bare", (*NO_OUTPUT, NO_ESTIMATE)), ("default run", ())):
        run = bench.ours.run("geneva", *settings)
        times = [math.radians(row["angle_deg"]) / run.case["load"]["speed"] for row in run.rows]
        slid = float(np.trapezoid([row["sliding_speed_mm_s"] for row in run.rows], times))
        work, note = f"Geneva heating per mm, {work}", f"Another problem; {slid:.0f} mm slid"
        bench.line(work, run.cost.cpu_s / slid, ("CalculiX", rival["cpu_s_per_mm"]), 200, [], note)


def cores(work: str, case: str, settings: Sequence[str], bench: Bench) -> None:
    """Two whole runs side by side show what the machine's cores give with nothing shared."""

    def run(jobs: int) -> Run:
        return bench.ours.run(case, *settings, *bench.settings, jobs=jobs)

    with ThreadPoolExecutor(2) as threads:
        rounds = repeated(lambda: [run(1), run(2), *threads.map(run, (1, 1))])
    alone, shared, *beside = np.median([[own.cost.wall_s for own in runs] for runs in rounds], 0)
    one, two = rounds[0][:2]
    differing = sum(a != b for a, b in zip(one.rows, two.rows, strict=True)) / len(one.rows)
    answers = [Agreement("rows that differ", differing, 0.0)]
    note = f"Wall time. Two separate runs side by side gain {2 * alone / np.mean(beside):.2f} times"
    bench.line(f"{work} on two cores", shared, ("One core", alone), 1.8, answers, note)


def versus(work: str, target: object, case: str, *settings: str) -> Callable[[Bench], None]:
    return lambda bench: bench.against_release(work, target, case, *settings)


ROWS: dict[str, Callable[[Bench], None]] = {
    "geneva-3d": versus("3D Geneva stroke", "4, under 2.5 GB", "geneva", "model.dimension=3"),
    "geneva": versus("2D Geneva stroke", 2.5, "geneva"),
    "hertz": plane_hertz,
    "roller": roller,
    "ellipse": versus("Hertz's ellipse at 0.5 %", 4, "hertz", *SOLID, *ELLIPSE),
    "ert": versus("`ert`", 2, "ert"),
    "chain": versus("`chain`", 2, "chain"),
    "analytic": versus("Theory at 10,000 ERT angles", 20, "ert", *MANY_ANGLES),
    "analytic-errors": versus(
        "The same, three pairs with errors", "", "ert", *MANY_ANGLES, *ERRORS
    ),
    "cores": partial(cores, "2D Geneva", "geneva", ()),
    "cores-long": partial(cores, "2D Geneva at 0.1° steps", "geneva", ("sweep.step=0.1",)),
    "cores-cam": partial(cores, "`cam` at 1° steps", "cam", ("sweep.step=1",)),
    "cores-3d": partial(cores, "3D Geneva", "geneva", ("model.dimension=3",)),
    "heating": heating,
}


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; by default all")
    meaning = "change the cases that run whole, as in --set geometry.slots=6"
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=meaning)
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"unknown: {', '.join(sorted(unknown))}; choose from {', '.join(ROWS)}")
    if arguments.record and arguments.set:
        parser.error("the manual's table is of the presets as they are; drop --set or --record")
    if not find_spec("pymetis"):
        parser.error("the release needs pymetis; run `pip install pymetis`")
    with (
        recorded("versus_peers.py", arguments.record, whole=not arguments.rows),
        released(RELEASE) as release,
    ):
        bench = Bench(Program(), release, arguments.set)
        table_head("Work", "Ours, CPU s", "Against", "Times faster", "Target", "Answers", "Note")
        for name in arguments.rows or ROWS:
            ROWS[name](bench)
    return int(not all(answer.holds for answer in bench.answers))


if __name__ == "__main__":
    sys.exit(main())
