"""The stresses under a solved contact, and their ratios to the strengths of its two parts."""

from functools import cache

import numpy as np

from analytic.arrays import Floats
from analytic.strength.criteria import largest_shear
from fem.elasticity.operators import von_mises
from fem.recovery.cusp import smoothing, surface_stress
from fem.recovery.passage import stress_grid
from fem.recovery.subsurface import Peak, subsurface_peak
from tribofem.analyses.passes import Passes
from tribofem.analyses.static.fields import SolidFields
from tribofem.analyses.static.layout import stress_depth
from tribofem.analyses.static.measurement import Measurement
from tribofem.analyses.static.solve import Solved
from tribofem.analyses.strength.limits import Limits
from tribofem.analyses.strength.passage import DEPTHS, PLACES, Passage, rated, ratios, worst_of
from tribofem.records import Row

_SCATTER = {"below": 2.2, "surface": 6.0, "passage": 5.0}
"""A relative error from where the nodes fall, times the square of the loaded nodes' number."""
_SHALLOW = 0.3
"""Above this share of the half-width, stress changes too fast to be smoothed."""
_WINDOW = 0.13
"""The standard deviation, in half-widths, of the window that smooths the elements' noise."""


def stress_columns(
    solved: Solved, index: int, sides: list[SolidFields], passes: Passes | None
) -> Row:
    """Return the subsurface columns, with the ratios for which the materials have a strength."""
    measured, scene = solved.measurements[index], solved.model.scene
    assert measured is not None
    zone, shears, equivalents, rows = measured.zone, list[Peak](), list[Peak](), []
    stretch = zone.half_width / stress_depth(scene, scene.contacts[index], zone)
    for side, fields in enumerate(sides):
        surface = solved.model.interfaces[index].surfaces[side]
        places = [(measured.centres[side], measured.patch.half_width, stretch)]
        if zone.spike:  # The stress under it is shallower, and higher if the peak lies there.
            places.append((zone.spike.centres[side], zone.spike.length / 2, 1.0))
        below = fields.body.section, surface, fields.stress[:, fields.plane(measured)]
        shears += [subsurface_peak(*below, largest_shear, *place) for place in places]
        equivalents.append(max(subsurface_peak(*below, von_mises, *place) for place in places))
        if (material := fields.solid.material).rated:
            limits = Limits(material)
            for number, (centre, size, thinning) in enumerate(places):
                grid = _grid(solved, index, side, fields, centre, size, thinning, not number)
                history = passes.history(scene.contacts[index], side, centre) if passes else {}
                credit = bool(material.compression_credit)
                passage = Passage(grid, limits.hydrostatic_factor, credit, **history)
                rows.append(ratios(passage, limits, size / thinning, 1.0, "fem"))
                if limits.yields and not material.hardness_profile:
                    stress, depth, _ = equivalents[-1]
                    rows[-1] |= rated("yield", "fem", stress / limits.yields, material.body, depth)
    shear, equivalent = max(shears), max(equivalents)
    row: Row = {
        "shear_max_fem_MPa": shear.value,
        "shear_depth_fem_mm": shear.depth,
        "von_mises_fem_MPa": equivalent.value,
    }
    if (error := solved.error(index)) is not None:
        row["shear_max_error_est"] = error + _own_error(shear, measured)
        row["von_mises_error_est"] = error + _own_error(equivalent, measured)
        row["passage_error_est"] = error + _SCATTER["passage"] / measured.nodes**2
    return row | worst_of(rows, "fem")


def _own_error(peak: Peak, measured: Measurement) -> float:
    """Return what the stress adds to the pressure's error: scatter, and the noise seen round it."""
    shallow = peak.depth < _SHALLOW * measured.patch.half_width
    return _SCATTER["surface" if shallow else "below"] / measured.nodes**2 + peak.noise


def _grid(
    solved: Solved,
    index: int,
    side: int,
    fields: SolidFields,
    centre: Floats,
    size: float,
    thinning: float,
    whole: bool,
) -> Floats:
    """Return one side's stress, under the `whole` contact or only under its spike."""
    measured, section = solved.measurements[index], fields.body.section
    assert measured is not None
    patch, sense = measured.patch, 1 - 2 * side
    surface = section.surface(solved.model.scene.contacts[index].surfaces[side])
    places = size * PLACES + whole * sense * (patch.centre - patch.centroid)
    stress = fields.stress[:, fields.plane(measured)]
    grid = stress_grid(section, surface, stress, centre, places, size / thinning * DEPTHS)
    along, down = _smoothings()
    smooth = np.tensordot(down, along @ grid, 1) * grid.any(axis=2, keepdims=True)
    grid = np.where((DEPTHS >= _SHALLOW)[:, None, None], smooth, grid)
    if not measured.zone.spike:
        tractions, slave = (
            solved.state.interfaces[index],
            solved.model.interfaces[index].surfaces[0],
        )
        loads = np.array([tractions.pressure, -tractions.shear])[:, ::sense, measured.plane]
        nodes = sense * (slave.arc - patch.centre)[::sense] / size
        grid[0] = surface_stress(PLACES, grid[0], nodes, loads, fields.solid.material.poisson_ratio)
    return grid


@cache
def _smoothings() -> tuple[Floats, Floats]:
    along, down = (smoothing(lines, _WINDOW, 0.3) for lines in (PLACES, DEPTHS))
    return along, down
