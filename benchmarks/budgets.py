"""Time whole commands on two cores against their targets, and print a Markdown table.

python benchmarks/budgets.py [GROUP ...] [--record]

The groups are start, sweeps, workers, scaling and 3d; the last takes minutes.
"""

import statistics
import time
from collections import Counter
from functools import partial

from measure import Program, table_head, table_line
from recording import parser_for, recorded

import tribofem

REPEATS = 7
"""Of a short command, whose median counts."""
SHORT = ("ert", "sweep.step=80")
"""A run of three angles, which has little to share out."""


def start(ours: Program) -> None:
    for command, target in ((["--help"], "0.2 s"), (["check", "geneva"], "0.5 s")):
        wall = statistics.median(ours.command(*command).wall_s for _ in range(REPEATS))
        table_line(f"`{' '.join(command)}`", f"{wall:.2f} s", target)


def whole(ours: Program, target: str, case: str, *settings: str) -> None:
    run = ours.run(case, *settings, jobs=2)
    counts = Counter(row["status"] for row in run.rows)
    rows = ", ".join(f"{count} {status}" for status, count in counts.items())
    table_line(f"`run {' --set '.join([case, *settings])}`", f"{run.cost}; {rows}", target)


def sweeps(ours: Program) -> None:
    whole(ours, "60 CPU s, 1 GB", "geneva")
    whole(ours, "about 10 s", "ert")
    whole(ours, "about 30 s", "chain")
    whole(ours, "about 10 s", "mechanism")
    whole(ours, "about 30 s", "cycloid-30")
    whole(ours, "about 10 s", "gear")
    whole(ours, "about 30 s", "gear", "thermal.cycles=steady", "thermal.convection=2000")
    whole(ours, "about 30 s", "gear-polymer")


def workers(ours: Program) -> None:
    def in_this_process(jobs: int) -> float:
        begun = time.perf_counter()
        tribofem.run(SHORT[0], overrides=SHORT[1:], jobs=jobs)
        return time.perf_counter() - begun

    def as_command(jobs: int) -> float:
        return ours.run(*SHORT, jobs=jobs).cost.wall_s

    for work, timer in (("A short run", as_command), ("A script's later runs", in_this_process)):
        pairs = [(timer(1), timer(2)) for _ in range(1 + REPEATS)][1:]
        alone, shared = map(statistics.median, zip(*pairs, strict=True))
        table_line(
            f"{work}, without and with workers", f"{alone:.2f} s, {shared:.2f} s", "no slower"
        )


def scaling(ours: Program) -> None:
    for case, steps, flags in (("cam", (10, 1), ()), ("ert", (0.2, 0.02), ("--analytic-only",))):
        run = partial(ours.run, case, *flags, jobs=2)
        few, many = (run(f"sweep.step={step}").cost for step in steps)
        memory = f"{few.peak_gb:.2f} to {many.peak_gb:.2f} GB"
        growth = f"{many.wall_s / few.wall_s:.1f} times the time; {memory}"
        table_line(f"Ten times the angles, `{' '.join([case, *flags])}`", growth, "11, flat memory")


def solid(ours: Program) -> None:
    whole(ours, "about 300 s, 4 GB", "ert-three-pairs")
    whole(ours, "under 2.5 GB", "geneva", "model.dimension=3")
    for slots in (3, 8, 30):
        whole(ours, "under 2.5 GB", "geneva", "model.dimension=3", f"geometry.slots={slots}")


GROUPS = {"start": start, "sweeps": sweeps, "workers": workers, "scaling": scaling, "3d": solid}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    arguments = parser.parse_args()
    names = arguments.groups or list(GROUPS)
    if unknown := set(names) - set(GROUPS):
        parser.error(f"unknown: {', '.join(sorted(unknown))}; choose from {', '.join(GROUPS)}")
    ours = Program()
    with recorded("budgets.py", arguments.record, whole=not arguments.groups):
        table_head("Work", "Measured", "Target")
        for name in names:
            GROUPS[name](ours)


if __name__ == "__main__":
    main()
