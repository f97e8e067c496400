"""Charts along the path of contact and through the mesh cycle, and the drawing of the gears."""

from collections.abc import Sequence

import numpy as np

from analytic.arrays import Floats
from fem.contact.rigid import Placement
from meshes.parts.gear import flank_name
from tribofem.analyses.charts import nearest_pose, pose_of
from tribofem.analyses.wear import Curves
from tribofem.findings import Chart, Drawing, Series, Shape, Span
from tribofem.kinds.gear.faults import GEARS
from tribofem.kinds.gear.mechanism import mechanism_of, prisms_of
from tribofem.kinds.gear.theory import GearTheory, root_column
from tribofem.records import Row

ANGLE_LABEL = "Pinion's angle, °"
_PATH_LABEL = "Path from the pitch point, mm"
_POSES = 41
_POINTS_PER_CURVE = 10

Pairing = tuple[str, str, str, str]
"""The label and column of an FE curve, then those of its theory."""


def gear_charts(theory: GearTheory, solved: list[Row], traced: list[Row]) -> list[Chart]:
    """`solved` are the FE's rows and probes, and `traced` is theory at close angles."""
    first, last = theory.pair.flank_ends
    reach = [row["path_mm"] for row in (*solved, *traced) if row["status"] != "open"]
    low, high = min(reach), max(reach)
    beyond = [Span(low, first, "Tip"), Span(last, high, "Tip")]
    beyond = [span for span in beyond if span.start < span.stop]
    single = theory.pair.points["B"], theory.pair.points["D"]
    caption = f"Rigid teeth are alone in contact from {single[0]:.3g} to {single[1]:.3g} mm."
    caption *= single[0] < single[1]

    def along(title: str, label: str, *pairings: Pairing, note: str = "") -> list[Chart]:
        fem, springs = (
            [r for r in rows if low <= r["path_mm"] <= high] for rows in (solved, traced)
        )
        series = _series("path_mm", fem, springs, pairings)
        return [Chart(title, _PATH_LABEL, label, series, [], beyond, note)] * bool(series)

    def through(title: str, label: str, stem: str, unit: str) -> list[Chart]:
        pairing = "FE", f"{stem}_fem_{unit}", "springs", f"{stem}_analytic_{unit}"
        fem, springs = ([row for row in rows if row["pair"] == 1] for rows in (solved, traced))
        return [Chart(title, ANGLE_LABEL, label, _series("angle_deg", fem, springs, [pairing]))]

    flank = "FE", "p_flank_fem_MPa", "Hertz", "p_flank_analytic_MPa"
    tip = "FE", "p_tip_fem_MPa", "half-plane", "p_tip_analytic_MPa"
    force = "FE", "force_fem_N", "springs", "force_analytic_N"
    flash = "FE", "temp_rise_fem_K", "Blok's flash on cold teeth", "temp_rise_analytic_K"
    roots = [
        (f"FE, {gear}", root_column(gear, "fem"), f"ISO, {gear}", root_column(gear, "analytic"))
        for gear in GEARS
    ]
    return [
        *along("Pressure on the flanks", "Pressure, MPa", flank, note=caption),
        *along("Pressure on the tips' roundings", "Pressure, MPa", tip),
        *along("Normal force on a pair of teeth", "Force, N", force),
        *along("Root stress", "Stress, MPa", *roots, note="ISO's factors know no friction."),
        *through("Transmission error", "Lag of the wheel, µm", "transmission_error", "um"),
        *through("Mesh stiffness", "Stiffness, N/(mm·µm)", "mesh_stiffness", "N_mm_um"),
        *along("Contact temperature", "Rise, K", flash),
    ]


def _series(
    x: str, solved: list[Row], traced: list[Row], pairings: Sequence[Pairing]
) -> list[Series]:
    series = []
    for label, column, other_label, other in pairings:
        fem, theory = (sorted(rows, key=lambda row: row[x]) for rows in (solved, traced))
        series += [
            Series(label, [row[x] for row in fem], [row.get(column) for row in fem]),
            Series(other_label, [r[x] for r in theory], [r.get(other) for r in theory], "theory"),
        ]
    return [one for one in series if len(one.x) > 1 and any(y is not None for y in one.y)]


def wear_by_radius(theory: GearTheory, gear: str, places: Floats, depths: Floats) -> Curves:
    from meshes.arc_length import arc_length

    outline = mechanism_of(theory).parts[GEARS.index(gear)].outline
    radii = np.hypot(*arc_length(outline, flank_name(0)).point(places).T)
    order = np.argsort(radii)
    return "Radius on the flank, mm", [("FE", radii[order], depths[order])]


def gear_drawing(theory: GearTheory, shown_deg: float) -> Drawing:
    pair, pitch = theory.pair, theory.case.geometry.pitch_deg
    angles = np.union1d(np.linspace(0, pitch, _POSES), shown_deg % pitch)
    shares, poses = theory.shares(angles), []
    turns = [pair.tooth_angle(gear, shares.path[:, 0]) for gear in (0, 1)]
    for index, angle in enumerate(angles.tolist()):
        placements = [Placement((pair.centres[g].real, 0), turns[g][index]) for g in (0, 1)]
        points = shares.approach.point[index, shares.force[index] > 0]
        poses.append(pose_of(angle, placements, *((point.real, point.imag) for point in points)))
    shapes = [
        Shape(prism.name, [loop.tolist() for loop in prism.outline.polygons(_POINTS_PER_CURVE)])
        for prism in prisms_of(theory.case)
    ]
    return Drawing(shapes, poses, nearest_pose(poses, shown_deg % pitch))
