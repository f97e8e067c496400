"""The columns of sweep.csv that every contact kind writes."""

from tribofem.records import Column

_CONTACT = (
    Column("angle_deg", "Position in the motion", None),
    Column("pair", "Number of the contact pair, from 1", None),
    Column("status", "`ok`, `open`, `lost_contact`, `unresolved` or `failed`", None),
    Column("force_fem_N", "Normal force"),
    Column("force_analytic_N", "Normal force in the rigid mechanism"),
    Column("p_max_fem_MPa", "Peak pressure; in 3D, off any singular edge"),
    Column("p_max_analytic_MPa", "Peak pressure from the rigid mechanism, by Hertz or half-space"),
    Column("p_max_hertz_MPa", "Hertz's line contact at the FE's own force and curvatures"),
    Column("p_max_error_est", "Estimated relative discretisation error of `p_max_fem_MPa`"),
    Column("half_width_fem_mm", "Half-width of the contact, in the plane of the peak"),
    Column("half_width_analytic_mm", "Half-width by that theory, in the plane of its peak"),
    Column("shear_max_fem_MPa", "Largest shear stress (Tresca) under the contact, in either part"),
    Column("shear_depth_fem_mm", "Its depth; 0 is the surface. Under heat it may be a fifth off"),
    Column("von_mises_fem_MPa", "Largest von Mises stress under the contact, in either part"),
    Column("shear_max_error_est", "Estimated relative discretisation error of that shear stress"),
    Column("von_mises_error_est", "The same for von Mises stress"),
)
_SPATIAL = (
    Column("p_mid_fem_MPa", "3D: peak pressure on the mid-plane"),
    Column("p_edge_fem_MPa", "3D: peak pressure at the faces; empty where it is singular"),
)
_REASON = Column("reason", "Why the status is not `ok`", None)


def contact_columns(dimension: int, *own: Column) -> list[Column]:
    """Return the shared columns of that dimension, with a kind's own."""
    return [*_CONTACT, *(_SPATIAL if dimension == 3 else ()), *own, _REASON]
