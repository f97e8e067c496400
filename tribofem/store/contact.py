"""One stored contact: its profiles, and the stress below it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from analytic.arrays import Bools, Floats
from tribofem.case import CaseError, Problem
from tribofem.case.arguments import Value, broadcast, numbers
from tribofem.case.errors import shown, suggestion
from tribofem.case.settings import spelled
from tribofem.records import Row
from tribofem.store import plots
from tribofem.store.frames import data_frame
from tribofem.store.profiles import Profiles
from tribofem.store.stress import Stress

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from pyvista import UnstructuredGrid

    from tribofem.store.sampling import PartSampler

_DEPTHS = np.linspace(0, 3, 151)
"""In half-widths. The largest shear lies at 0.8, and has fallen to half by 3."""
_PLACES = np.linspace(-2, 2, 161)
_PROFILES = {"pressure": "MPa", "traction": "MPa", "temperature": "°C"}
_MEASURES = {
    "von_mises": "Von Mises stress",
    "shear": "Largest shear",
    "tangential": "Tangential stress",
    "normal": "Normal stress",
    "axial": "Axial stress",
    "orthogonal_shear": "Orthogonal shear",
}
_ALONG, _DOWN = "Distance along the surface (mm)", "Depth (mm)"


class Contact:
    """One pair's contact at one angle, as the finite elements solved it.

    The profiles are values at the surface's nodes. In 3D they are those of the plane in which the
    pressure peaks. A pair that bears in several patches gives the one with the highest pressure.

    Attributes:
        x: Distance along the surface from the centre of pressure, in mm and ascending. Seen from
            +z with the first part below, it runs to the right.
        pressure: Contact pressure at each `x`, in MPa. It is smoothed, which may change its
            integral by 1 %.
        traction: Friction on the second part along +x, in MPa. The first bears the opposite.
        temperature: The first part's surface temperature in °C; NaN where no heat was solved.
        sticking: Whether the surfaces stick at each `x`.
        hertz_pressure: Hertz's pressure for the same force and curvatures; NaN where it has none.
        z: In 3D, places along the parts' axis in mm; otherwise None.
        pressure_map: In 3D, the pressure at each `x` (rows) and `z` (columns); otherwise None.
        parts: The names of the two parts.
        centre: Where x = 0 lies in the frame of the fields, as x, y and z in mm.
        row: The contact's row of the table, with its status, peak and error estimate.
    """

    def __init__(self, row: Row, profiles: Profiles, grid: Callable[[], UnstructuredGrid]) -> None:
        self.row = row
        self.x: Floats = profiles["x"]
        self.pressure: Floats = profiles["pressure"]
        self.traction: Floats = profiles.get("traction", np.zeros_like(self.x))
        self.temperature: Floats = profiles.get("temperature", self.x * np.nan)
        self.sticking: Bools = (self.pressure > 0) & (profiles.get("slipping", 1) == 0)
        self.hertz_pressure: Floats = profiles.get("hertz_pressure", self.x * np.nan)
        self.z: Floats | None = profiles.get("z")
        self.pressure_map: Floats | None = profiles.get("pressure_map")
        self.parts: tuple[str, ...] = tuple(map(str, profiles["parts"]))
        self.centre: Floats = profiles["centre"]
        self._grid = grid
        self._samplers: dict[str, PartSampler] = {}

    @property
    def half_width(self) -> float:
        """Half the width of the contact, in mm."""
        return float(self.row["half_width_fem_mm"])

    def stress(
        self, x: Value = 0.0, depth: Value = None, *, z: Value = None, part: str | None = None
    ) -> Stress:
        """Return the finite-element stress in one part, at points that broadcast together.

        It needs the run's fields. Without arguments it gives the stress against depth.

        Args:
            x: Distance along the part's surface from the contact's centre, in mm.
            depth: Distance into the part along its normal there, in mm; by default 151 values
                down to three half-widths.
            z: In 3D, the place along the axis in mm; by default the plane of the profiles.
            part: One of `parts`; by default the first.
        """
        from tribofem.store.sampling import PartSampler

        name = self._part(part)
        if name not in self._samplers:
            self._samplers[name] = PartSampler(self._grid(), name, self.centre)
        given = {
            "x": x,
            "depth": self.half_width * _DEPTHS if depth is None else depth,
            "z": self.centre[2] if z is None else z,
        }
        along, down, across = broadcast({k: numbers(k, v, "mm") for k, v in given.items()})
        sense = -1 if name == self.parts[0] else 1
        tensor = self._samplers[name].stress(along.ravel(), down.ravel(), across.ravel(), sense)
        return Stress(along, down, tensor.reshape(*along.shape, 3, 3))

    def plot(self, profile: str = "pressure", *, ax: Axes | None = None) -> Axes:
        """Plot a profile against `x`, and return the axes.

        Args:
            profile: `pressure`, which has Hertz's beside it, `traction` or `temperature`.
            ax: The matplotlib axes to draw on; by default those of a new figure.
        """
        if profile not in _PROFILES:
            raise CaseError(Problem("profile", f"is unknown; {suggestion(profile, _PROFILES)}"))
        if np.isnan(values := getattr(self, profile)).all():
            raise CaseError(Problem(profile, "was not solved; run the case with [thermal]"))
        ax = plots.axes(ax, _ALONG, f"{profile.title()} ({_PROFILES[profile]})", self._title())
        (line,) = ax.plot(self.x, values, label="FE")
        if profile == "pressure" and not np.isnan(self.hertz_pressure).all():
            ax.plot(self.x, self.hertz_pressure, "--", color=line.get_color(), label="Hertz")
            ax.legend()
        return ax

    def plot_depth(self, *, part: str | None = None, ax: Axes | None = None) -> Axes:
        """Plot the stresses against the depth below the centre, and return the axes."""
        stress = self.stress(part=part)
        ax = plots.axes(ax, _DOWN, "Stress (MPa)", self._title(self._part(part)))
        for measure, label in _MEASURES.items():
            ax.plot(stress.depth, getattr(stress, measure), label=label)
        ax.legend()
        return ax

    def plot_stress(
        self, measure: str = "von_mises", *, part: str | None = None, ax: Axes | None = None
    ) -> Axes:
        """Draw contours of the stress below the contact, and return the axes.

        Args:
            measure: `von_mises`, `shear`, `tangential`, `normal`, `axial` or `orthogonal_shear`.
            part: One of `parts`; by default the first.
            ax: The matplotlib axes to draw on; by default those of a new figure.
        """
        if measure not in _MEASURES:
            raise CaseError(Problem("measure", f"is unknown; {suggestion(measure, _MEASURES)}"))
        size = self.half_width
        stress = self.stress(size * _PLACES, size * _DEPTHS[:, None], part=part)
        ax = plots.axes(ax, _ALONG, _DOWN, self._title(self._part(part)))
        filled = ax.contourf(stress.x, stress.depth, getattr(stress, measure), levels=14)
        ax.figure.colorbar(filled, ax=ax, label=f"{_MEASURES[measure]} (MPa)")
        ax.set(aspect="equal", ylim=(stress.depth.max(), 0))
        return ax

    def to_pandas(self) -> DataFrame:
        """Return the profiles as a data frame, with a row for each `x`."""
        columns = {
            "x_mm": self.x,
            "pressure_MPa": self.pressure,
            "hertz_pressure_MPa": self.hertz_pressure,
            "traction_MPa": self.traction,
            "temperature_C": self.temperature,
            "sticking": self.sticking,
        }
        return data_frame(columns)

    def _part(self, name: str | None) -> str:
        if name is not None and (name := spelled(name)) not in self.parts:
            raise CaseError(
                Problem("part", f"must be {' or '.join(self.parts)}, not {shown(name)}")
            )
        return name or self.parts[0]

    def _title(self, part: str | None = None) -> str:
        status = "" if self.row["status"] == "ok" else f", {self.row['status']}"
        return f"{part or ' and '.join(self.parts)} at {self.row['angle_deg']:g}°{status}"

    def __repr__(self) -> str:
        return f"<Contact of {self._title()}: {self.row['p_max_fem_MPa']:.4g} MPa>"
