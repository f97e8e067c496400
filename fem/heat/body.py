"""A body's thermal data, apart from any mesh. Temperatures are rises above that of the air."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from analytic.arrays import Floats
from fem.heat.repeats import Repeats
from fem.space.layers import Layers


@dataclass(frozen=True)
class Sink:
    """Takes heat through `conductance` per area to a mass at the temperature `rise`.

    It acts on the named `surfaces`, or on the lowest face along z if there are none.
    """

    conductance: float
    surfaces: tuple[str, ...] = ()
    rise: float = 0.0


@dataclass(frozen=True)
class ThermalBody:
    """`convection` acts on the `cooled` surfaces, and `face_convection` on the two faces along z.

    `horizon` is the longest age that matters. `leak` is a rate of decay too slow to show, which
    keeps the sum over endless `repeats` finite in a body that has no loss of its own.
    """

    conductivity: float
    capacity: float
    horizon: float
    repeats: Repeats | None = None
    convection: float = 0.0
    cooled: tuple[str, ...] = ()
    face_convection: tuple[float, float] = (0.0, 0.0)
    sink: Sink | None = None
    leak: float = 0.0

    @property
    def effusivity(self) -> float:
        return float(np.sqrt(self.conductivity * self.capacity))

    @property
    def diffusivity(self) -> float:
        return self.conductivity / self.capacity

    def face_losses(self, layers: Layers) -> tuple[Floats, Floats]:
        """Return the conductance per area at each z node: to the air, and to the sink."""
        air, sink = np.zeros((2, len(layers.z)))
        np.add.at(air, [0, -1], self.face_convection)
        if self.sink and not self.sink.surfaces:
            sink[0] = self.sink.conductance
        return air, sink

    def axial_modes(self, layers: Layers) -> tuple[Floats, Floats]:
        """Return the rates and shapes of conduction and cooling along z, the slowest first."""
        conduction = self.conductivity * layers.stiffness + np.diag(sum(self.face_losses(layers)))
        if layers.dimension == 2:
            return conduction[0] / (self.capacity * layers.lengths) + self.leak, layers.mass**-0.5
        rates, shapes = eigh(conduction / self.capacity, layers.mass)
        # Round-off of the fastest rate would swamp the slowest, so take that from its energy.
        slope = shapes[:, 0] - shapes[0, 0]
        faces = sum(self.face_losses(layers)) @ shapes[:, 0] ** 2
        rates[0] = (self.conductivity * slope @ layers.stiffness @ slope + faces) / self.capacity
        return np.maximum(rates, 0) + self.leak, shapes
