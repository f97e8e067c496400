"""A contact problem at one position, described without a mesh."""

from dataclasses import dataclass, field

from analytic.contact.shaping import Shaping
from analytic.curves import Point
from analytic.wear.scar import Scar
from fem.contact.rigid import Freedom, Placement
from fem.elasticity.support import Support
from meshes.outline import Outline
from meshes.sizing import Refinement
from tribofem.case import BodyMaterial
from tribofem.model import Rounding
from tribofem.model.mechanism import modulus_of

_CLOSE_FIT = 0.1
"""A half-width above this share of either solid makes a close fit."""


@dataclass(frozen=True)
class Solid:
    """A prismatic part between the z values `faces`. `level` lifts it along z in the fields.

    In 2D it has the `plane_width`, by default that of its first contact.
    """

    name: str
    outline: Outline
    material: BodyMaterial
    support: Support
    faces: tuple[float, float]
    placement: Placement = field(default_factory=Placement)
    level: float = 0.0
    refinements: tuple[Refinement, ...] = ()
    plane_width: float | None = None
    notches: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wear:
    """A contact's `scars`, on which it lies within `room` of its place, in `detail` of that size.

    Its `ends` lie that far along the slave from its point. Its error counts against
    the highest `pressure` of the cycle.
    """

    scars: tuple[Scar | None, ...]
    room: float
    detail: float
    ends: tuple[float, float]
    pressure: float


@dataclass(frozen=True)
class Contact:
    """Two solids by index, the slave first, that are expected to touch at the world `point`.

    Pressure acts along the slave's `normal`, so in a wide contact the softer solid should be it.
    The master lies `gap` along that. `half_width` and `force` are guesses, which size the first
    mesh. `number` is that of the pair, and `track` that of the path in a heated cycle.

    `sliding` is as in an `Interface`. The mesh stays fine over a further `travel` to each side, for
    a contact that rolls. A `layer_scale` sizes the layers in place of the half-width, so that
    positions can share them. On a solid where it is `resting`, the contact does not move on.
    The nearest `rounding` comes with its side, and the contact may `overrun` its start that far.
    `speeds` are the contact's along each surface, for a radian of the driver.
    """

    solids: tuple[int, int]
    surfaces: tuple[str, str]
    point: Point
    half_width: float
    number: int = 1
    friction: float = 0.0
    sliding: float = 0.0
    shaping: Shaping = field(default_factory=Shaping)
    travel: float = 0.0
    layer_scale: float | None = None
    normal: Point = (0.0, 0.0)
    gap: float = 0.0
    force: float = 0.0
    track: int = 0
    resting: tuple[bool, bool] = (False, False)
    rounding: tuple[int, Rounding] | None = None
    overrun: float = 0.0
    speeds: tuple[float, float] = (0.0, 0.0)
    wear: Wear | None = None


@dataclass(frozen=True)
class Scene:
    """The first `freedoms` are these `joints` of a mechanism. A `whole` scene is never mirrored."""

    solids: tuple[Solid, ...]
    contacts: tuple[Contact, ...]
    freedoms: tuple[Freedom, ...]
    dimension: int = 2
    joints: tuple[int, ...] = ()
    whole: bool = False

    @property
    def straight(self) -> bool:
        """Whether no contact has a crown, a relief or a tilt."""
        return all(contact.shaping.straight for contact in self.contacts)

    def overlap(self, contact: Contact) -> tuple[float, float]:
        """Return the range of z in which a contact's solids face each other."""
        lows, highs = zip(*(self.solids[index].faces for index in contact.solids), strict=True)
        return max(lows), min(highs)

    def close_fit(self, contact: Contact) -> bool:
        least = min(self.solids[index].outline.extent for index in contact.solids)
        return contact.half_width > _CLOSE_FIT * least

    def modulus(self, contact: Contact) -> float:
        return modulus_of(*(self.solids[index].material for index in contact.solids))

    @property
    def mirrored(self) -> bool:
        """Whether z = 0 is a plane of symmetry, so that half of a 3D scene suffices."""
        return (
            self.dimension == 3
            and not self.whole
            and all(s.faces[0] == -s.faces[1] and not s.support.rooted for s in self.solids)
            and not any(contact.shaping.tilt for contact in self.contacts)
        )
