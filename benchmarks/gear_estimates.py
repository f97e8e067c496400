"""Hold the error estimates of random pairs of gears to solves on much finer meshes.

python benchmarks/gear_estimates.py [COUNT [SEED]] [--record]

Every second position has a pair of teeth near an end of the path, where a tip may bear.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
from estimates import QUIET
from measure import table_head, table_line
from random_cases import MAKERS
from recording import parser_for, recorded

from tribofem.case import CaseError, with_settings
from tribofem.kinds.gear import KIND
from tribofem.kinds.gear.case import GearCase
from tribofem.kinds.gear.theory import GearTheory
from tribofem.reader import read_case

FINE = {"model.tolerance": 5e-5, "model.error_estimate": False}
QUANTITIES = {
    "Pressure on a flank": ("p_flank_fem_MPa", "p_max_error_est"),
    "Pressure on a tip": ("p_tip_fem_MPa", "p_max_error_est"),
    "Root stress of the pinion": ("root_stress_pinion_fem_MPa", "root_stress_pinion_error_est"),
    "Root stress of the wheel": ("root_stress_wheel_fem_MPa", "root_stress_wheel_error_est"),
    "Transmission error": ("transmission_error_fem_um", ""),
}


def random_angle(random: np.random.Generator, case: GearCase, *, near_end: bool) -> float:
    pair, side = GearTheory(case).pair, int(random.integers(2))
    share = pair.flank_ends[side] / pair.base_pitch + (2 * side - 1) * random.uniform(-0.02, 0.08)
    return case.geometry.pitch_deg * (share % 1 if near_end else random.random())


def compare(count: int, seed: int) -> None:
    random, statuses = np.random.default_rng(seed), Counter[str]()
    found: dict[str, list[tuple[float, float]]] = {name: [] for name in QUANTITIES}
    for number in range(count):
        try:
            case = with_settings(
                read_case("gear"), settings := MAKERS["gear"](random, Path()) | QUIET
            )
        except CaseError:
            statuses["refused case"] += 1
            continue
        assert isinstance(case, GearCase)
        angle = random_angle(random, case, near_end=bool(number % 2))
        rows, finer = (KIND.position(c, angle).rows for c in (case, with_settings(case, FINE)))
        for row, fine in zip(rows, finer, strict=True):
            statuses[row["status"]] += 1
            if row["status"] not in ("ok", "open"):
                print(f"{row['reason']}: {angle}°, {settings}", file=sys.stderr)
            for name, (column, estimate) in QUANTITIES.items():
                if row["status"] == fine["status"] == "ok" and column in row and column in fine:
                    found[name].append((abs(row[column] / fine[column] - 1), row.get(estimate, 0)))
    print(dict(statuses), end="\n\n")
    table_head("Quantity", "Rows", "Median error", "Largest", "Above their estimate", "By at most")
    for name, own in found.items():
        errors, estimates = np.reshape(own, (-1, 2)).T
        over = errors[estimates > 0] / estimates[estimates > 0]
        sizes = (f"{100 * size:.2f} %" for size in (np.median(errors), errors.max()))
        judged = (str(np.sum(over > 1)), f"{over.max():.1f} times") if len(over) else ("", "")
        table_line(name, str(len(own)), *sizes, *judged)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("count", nargs="?", type=int, default=30)
    parser.add_argument("seed", nargs="?", type=int, default=1)
    given = parser.parse_args()
    with recorded(f"gear_estimates.py {given.count} {given.seed}", given.record):
        compare(given.count, given.seed)


if __name__ == "__main__":
    main()
