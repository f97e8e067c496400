"""The meshes that a tolerance calls for, and the error estimate from two of them."""

from meshes.builder import Fineness
from tribofem.analyses.static.measurement import Measurement
from tribofem.case import Model

RATIO = 1.4
"""How much finer each mesh is than the one before."""
_REFINEMENTS = {2: 4, 3: 2}
_PLANE_SCATTER, _SPATIAL_SCATTER = 1.25, 3.0
"""The relative error from where the nodes fall, times the loaded nodes' number to the power 2.5."""


def fineness(
    tolerance: float, dimension: int, level: int = 0, *, straight: bool = False
) -> Fineness:
    """Return the mesh that should meet a tolerance, or one `level` steps finer or coarser.

    `straight` 3D contacts start a little finer, which spares most of them a further level.
    """
    if dimension == 2:
        density = min(30.0, max(5.0, 5.5 * (0.001 / tolerance) ** 0.4))
    else:
        density = min(8.0, max(3.5, (4.2 if straight else 3.5) * (0.005 / tolerance) ** 0.3))
    density *= RATIO**level
    return Fineness(density, min(0.7, 1.1 / density**0.45))


def levels(settings: Model, first: int = 0) -> range:
    """Return the levels to try in turn. For an estimate they start one below the `first`."""
    if not settings.error_estimate:
        return range(first, first + 1)
    return range(first - 1, _REFINEMENTS[settings.dimension] + 1)


def pressure_error(coarse: Measurement | None, fine: Measurement) -> float:
    """Estimate the relative error of the finer peak pressure.

    A smooth plane contact converges so fast that what remains is scatter, from where the nodes
    fall; two meshes can agree within it by chance. A change beyond the coarser mesh's scatter is
    taken as slow convergence. A straight 3D contact is such a plane one under its line load, whose
    change is added; of any other, all of the change counts. In 3D the finer mesh also answers for
    its own layers, through the roughness of its crest, however well the two meshes agree.
    """
    if coarse is None:
        return 1.0
    own = fine.patch.roughness + fine.crest.roughness + fine.round_off / 2
    change = abs(coarse.patch.peak / fine.patch.peak - 1)
    scatter = _PLANE_SCATTER * fine.nodes**-2.5
    if coarse.line_load and fine.line_load:
        own += abs(coarse.line_load / fine.line_load - 1)
        explained = _SPATIAL_SCATTER * coarse.nodes**-2.5
    elif len(fine.patches) > 1:
        return own + _SPATIAL_SCATTER * fine.nodes**-2.5 + change
    else:
        explained = 4 * scatter
    return own + scatter + 0.25 * change + max(0.0, change - explained)
