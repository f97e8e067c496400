"""Set the error estimates of 62 random 3D cases against the truth. Takes about 15 CPU minutes.

python benchmarks/error_estimates_3d.py [SEED [FAMILY ...]] [--record]

The truth is Hertz's ellipse for the family `ellipse`, and else an FE solve on a much finer mesh.
Cases run one at a time, since a reference can take several GB.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from estimates import solve
from measure import table_head, table_line
from random_cases import Settings
from random_spatial import spatial_cases
from recording import parser_of_random_cases, recorded

from analytic.contact.hertz import elliptical_contact
from tribofem.analyses.static.accuracy import fineness
from tribofem.analyses.static.position import to_position
from tribofem.analyses.static.solve import first_layout, settle, solve_scene
from tribofem.kinds import get_kind
from tribofem.reader import read_case

FINER = 7e-4
"""The reference's tolerance. Its mesh is 1.8 times as fine as the default in every direction."""


@dataclass(frozen=True)
class Sample:
    """One loaded row. Its `error` and that of its `theory` are relative to the truth."""

    family: str
    status: str
    estimate: float
    error: float
    theory: float


def samples(family: str, preset: str, settings: Settings) -> Iterator[Sample]:
    case, kind = read_case(preset, settings), get_kind(preset)
    angle = settings.get("sweep.angles", [0.0])[0]
    scene = kind.scene(case, angle)
    if preset == "geneva":  # One cold position; a whole run would add the stroke's heat history.
        position = to_position(angle, solve_scene(scene, case.model), case.model, case.output)
        rows = [kind.analytic(case)[0] | position.rows[0]]
    else:
        rows = solve(preset, settings)
    if family == "ellipse":
        geometry = case.geometry
        along = 2 * geometry.crown / (geometry.crown**2 + geometry.width**2 / 4)
        modulus = scene.modulus(scene.contacts[0])
        truths = {1: elliptical_contact(case.load.force, geometry.curvature, along, modulus).peak}
    else:
        coarse = settle(scene, first_layout(scene), fineness(case.model.tolerance, 3, -1))
        measurements = settle(scene, coarse.layout, fineness(FINER, 3)).measurements
        truths = {
            p.number: r.patch.peak for p, r in zip(scene.contacts, measurements, strict=True) if r
        }
    for row in (row for row in rows if row["status"] != "open"):
        error, theory = (
            (row.get(column) or np.nan) / truths.get(row["pair"], np.nan) - 1
            for column in ("p_max_fem_MPa", "p_max_analytic_MPa")
        )
        yield Sample(family, row["status"], row.get("p_max_error_est") or np.nan, error, theory)


def report(found: list[Sample]) -> None:
    print()
    shares = "Covered", "Median estimate / error", "Largest error", "Theory off: median, most"
    table_head("Cases", "Rows", "Not `ok`", *shares)
    for family in [*dict.fromkeys(sample.family for sample in found), "all"]:
        rows = [sample for sample in found if family in (sample.family, "all")]
        estimates, errors, theory = np.abs(
            [(row.estimate, row.error, row.theory) for row in rows if row.status == "ok"]
        ).T
        table_line(
            family,
            len(rows),
            len(rows) - len(errors),
            f"{np.mean(estimates >= errors):.0%}",
            f"{np.median(estimates / errors):.1f}",
            f"{errors.max():.2%}",
            f"{np.nanmedian(theory):.1%}, {np.nanmax(theory):.1%}",
        )


def main() -> None:
    given, found = parser_of_random_cases(__doc__).parse_args(), []
    with recorded(f"error_estimates_3d.py {given.seed}", given.record, whole=not given.families):
        for number, case in enumerate(spatial_cases(given.seed)):
            if case[0] in (given.families or case[:1]):
                for sample in samples(*case):
                    print(number, sample, flush=True)
                    found.append(sample)
        report(found)


if __name__ == "__main__":
    main()
