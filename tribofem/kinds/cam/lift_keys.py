"""The keys that give a cam by its base circle and its follower's lift, in place of an outline."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from analytic.mechanisms.cam.envelope import Envelope
from analytic.mechanisms.cam.followers import Follower, Pivoted
from analytic.mechanisms.cam.laws import Phase, phases_of
from analytic.profile.points import Fit
from tribofem.case import CaseError, CaseFile, Length, Problem
from tribofem.kinds.cam.segments import Segment, closed_turn
from tribofem.outlines.keys import UNITS, OutlineKeys
from tribofem.outlines.lift import read_lift
from tribofem.outlines.source import OutlineError, ReadOptions, Source

if TYPE_CHECKING:
    from analytic.mechanisms.cam.tabulated import TabulatedLift

_DIGITS = 4
"""The least base radius is rounded up to this many significant digits."""
_MISS_SIGMAS, _MISS_SHARE = 10, 2e-3
"""A fit may miss a row by this many standard errors, plus this share of the stroke."""
_LEAST_STROKE = 0.01
"""A table whose stroke is below this share of the base radius may be in inches or metres."""


@dataclass(frozen=True, eq=False)
class Generated(Source):
    """The cam that gives a lift through `phases`. From a table, it is not exact but `tabulated`."""

    phases: tuple[Phase, ...] = ()
    tabulated: Fit | None = field(default=None, repr=False)

    def fit(self, tolerance: float | None = None) -> Fit:
        return self.tabulated or super().fit(tolerance)


class LiftKeys(OutlineKeys):
    base_radius: Length | None = Field(
        default=None, gt=0, description="Least radius of a cam that motion or lift_table shapes"
    )
    motion: tuple[Segment, ...] | None = Field(
        default=None,
        min_length=1,
        description="Segments of the lift through one turn, from an angle of 0; replaces outline",
    )
    lift_table: CaseFile | None = Field(
        default=None, description="CSV file of the cam's angle and the lift; replaces outline"
    )

    def choice_problems(self) -> list[Problem]:
        """Return the faults in the choice between an outline, a motion and a lift table."""
        given = [key for key in ("outline", "motion", "lift_table") if getattr(self, key)]
        if len(given) > 1:
            return [Problem(given[1], f"replaces geometry.{given[0]}; give only one of them")]
        if not given and self.base_radius:
            return [Problem("motion", "is missing; base_radius needs it, or geometry.lift_table")]
        if not given:
            message = "name the cam's file, or give base_radius with motion or lift_table"
            return [Problem("outline", f"is missing; {message}")]
        if self.outline and self.base_radius:
            message = "has no use with an outline; if that file lists a lift, name it in"
            return [Problem("base_radius", f"{message} geometry.lift_table")]
        if not (self.outline or self.base_radius):
            return [Problem("base_radius", f"is missing; {given[0]} needs the cam's least radius")]
        return []

    def generated(self, follower: Follower) -> Generated:
        """Return the cam that gives this follower its lift, or raise CaseError if none can."""
        arm_length = follower.length if isinstance(follower, Pivoted) else None
        radius = self.base_radius or 0.0
        if self.lift_table is None:
            return _from_laws(closed_turn(self.motion or (), arm_length), follower, radius)
        reading = ReadOptions(UNITS.get(self.outline_unit or ""), tolerance=self.outline_tolerance)
        try:
            lift, cautions = _fitted(self.lift_table.read_bytes(), reading, arm_length)
        except (OutlineError, OSError) as error:
            fault = f"cannot be read: {error.strerror}" if isinstance(error, OSError) else error
            message = f"{self.lift_table.name} {fault}"
            raise CaseError(Problem("geometry.lift_table", message)) from None
        return _from_table(lift, cautions, follower, radius)

    def lift_cautions(self, follower: Follower) -> list[str]:
        if self.outline:
            return []
        used = ("outline_unit", "outline_tolerance") if self.lift_table else ()
        cautions = [
            f"{key}: has no effect without an outline"
            for key in OutlineKeys.model_fields
            if key not in used and getattr(self, key) is not None
        ]
        if self.lift_table:
            source = self.generated(follower)
            texts, stroke = [*source.cautions], float(np.ptp(np.hypot(*source.points.T)))
            if not self.outline_unit and stroke < _LEAST_STROKE * (self.base_radius or 0):
                texts.append(f"lifts by only {stroke:.3g} mm; is geometry.outline_unit needed?")
            cautions += [f"lift_table: {self.lift_table.name} {text}" for text in texts]
        return cautions


@lru_cache(maxsize=16)
def _from_laws(
    segments: tuple[tuple[str, float, float], ...], follower: Follower, base_radius: float
) -> Generated:
    phases = phases_of(segments)
    profile = _checked(Envelope(phases, follower, base_radius)).profile
    return Generated(profile.samples.point, exact=profile, phases=phases)


@lru_cache(maxsize=8)
def _fitted(
    data: bytes, reading: ReadOptions, arm_length: float | None
) -> tuple["TabulatedLift", tuple[str, ...]]:
    from analytic.mechanisms.cam.tabulated import fit_lift

    table = read_lift(data, reading, arm_length)
    lift = fit_lift(table.angles, table.lifts, table.noise)
    worst = int(np.argmax(np.abs(lift.deviations)))
    if abs(miss := lift.deviations[worst]) > _MISS_SIGMAS * table.noise + _MISS_SHARE * np.ptp(
        table.lifts
    ):
        raise OutlineError(
            f"lies {abs(miss):.3g} mm off any smooth lift at {np.degrees(table.angles[worst]):g}°. "
            "Mend that row, or set geometry.outline_tolerance"
        )
    return lift, table.cautions


@lru_cache(maxsize=16)
def _from_table(
    lift: "TabulatedLift", cautions: tuple[str, ...], follower: Follower, base_radius: float
) -> Generated:
    remarks = "".join(f". The table {caution}" for caution in cautions)
    fit = lift.fit(_checked(Envelope(lift.phases, follower, base_radius), remarks))
    points = fit.profile.points(np.sort(fit.stations))
    return Generated(points, cautions=cautions, phases=lift.phases, tabulated=fit)


def _checked(envelope: Envelope, remarks: str = "") -> Envelope:
    """Refuse a base circle that the follower cannot reach, and a cam that is undercut."""
    follower, key = envelope.follower, "geometry.base_radius"
    if math.isnan(envelope.lowest):
        keys = "pivot and arm_length" if isinstance(follower, Pivoted) else "follower_offset"
        message = f"the follower cannot rest on a circle of {envelope.base_radius:g} mm"
        raise CaseError(Problem(key, f"{message}; change it, or geometry.{keys}"))
    if (angle := envelope.undercut()) is None:
        return envelope
    fault = f"the cam is undercut at {math.degrees(angle) % 360:.1f}°, so it cannot give this lift"
    others = "spread the lift over a wider angle"
    others += ", or lower geometry.follower_radius" * math.isfinite(follower.radius)
    if (least := envelope.least_base_radius()) is None:
        raise CaseError(
            Problem(key, f"{fault}, and no larger radius mends that; {others}{remarks}")
        )
    step = 10.0 ** (math.floor(math.log10(least)) + 1 - _DIGITS)
    message = (
        f"must be at least {math.ceil(least / step) * step:g} mm, not {envelope.base_radius:g} mm: "
        f"{fault}. At that least radius its nose is all but sharp, so allow more; or {others}"
    )
    raise CaseError(Problem(key, message + remarks))
