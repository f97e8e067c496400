"""An elastic, prismatic part."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from analytic.contact.shaping import Faces
from analytic.curves import Point
from analytic.profile.points import Fit
from fem.contact.rigid import Placement
from fem.elasticity.support import EVERYWHERE, Support
from meshes.outline import Outline, Prism
from meshes.sizing import Refinement
from tribofem.case import BodyMaterial
from tribofem.model.joint import Joint, Pivot


def centred(width: float) -> Faces:
    """Return the faces of a part whose mid-plane is z = 0."""
    return -width / 2, width / 2


@dataclass(frozen=True)
class Rounding:
    """An edge of a `surface` that is rounded so finely that a contact may reach across its `start`.

    It runs on from there along the outline, or against it if `sense` is −1. The curvature rises
    there by `jump`, and the pressure has a spike, which gets a fine zone of its own.
    """

    surface: str
    start: Point
    sense: int
    jump: float


@dataclass(frozen=True)
class Part:
    """Lies between the z values `faces`, at `mount` in the frame of its `joint` or of the ground.

    The surfaces of its `seat`, such as a bore, take the reaction unless a `support` says otherwise,
    and are where a heat sink acts. A part without a seat is a pin, whose sink lies `root` below its
    lowest face. The air cools every other surface but the `cuts`, where a model ends inside a
    larger part. So many `copies` of the part take turns, one to a cycle, or else it turns on by
    one of its `lobes` in each. If it has `teeth`, those are like surfaces all round its axis, and
    in each cycle every one of them moves into the place of the next.

    A disc that spins on the spot, or an endless track, may keep its frame still and let its
    material `flow` along its own surface, anticlockwise, by that distance for each radian of the
    driver. `level` lifts the part along z in the fields, and `refinements` add to its mesh.
    `fits` tell how certain the curvature is on each surface that was fitted to points.
    The largest tensile stress is found, with its error, on the free surfaces named in `notches`.
    """

    name: str
    outline: Outline
    material: BodyMaterial
    faces: Faces
    joint: Joint | None = None
    mount: Placement = field(default_factory=Placement)
    _: KW_ONLY
    seat: tuple[str, ...] = ()
    support: Support | None = None
    root: float = 0.0
    cuts: tuple[str, ...] = ()
    copies: int = 1
    lobes: int = 1
    teeth: tuple[str, ...] = ()
    flow: float = 0.0
    level: float = 0.0
    refinements: tuple[Refinement, ...] = ()
    notches: tuple[str, ...] = ()
    roundings: tuple[Rounding, ...] = ()
    fits: Mapping[str, Fit] = field(default_factory=dict, compare=False)

    @property
    def body(self) -> str:
        """The name of its tables in a case, which like parts share."""
        return self.material.body

    @property
    def held(self) -> Support:
        """By default the reaction is spread, which leaves a warm part free to grow."""
        return self.support or Support(spread=(*self.seat, *self.cuts) or (EVERYWHERE,))

    @property
    def spins(self) -> bool:
        """Whether it turns on without end, so that no cycle finds it as the last one did."""
        return bool(self.flow or (isinstance(self.joint, Pivot) and self.joint.rolls))

    @property
    def cooled(self) -> tuple[str, ...]:
        names = {edge.name for loop in self.outline.loops for edge in loop}
        return tuple(sorted(names - {*self.seat, *self.cuts}))

    @property
    def prism(self) -> Prism:
        return Prism(self.name, self.outline, self.faces[1] - self.faces[0])
