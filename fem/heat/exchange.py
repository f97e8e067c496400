"""The split of frictional heat between bodies, from their temperature fields.

In each contact both bodies take a fixed share of the friction, and an unknown flux e goes from the
second to the first. At every station e makes the surfaces equally hot, in the moments of their
temperatures. A body may have several contacts, each of which feels the heat of the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
from scipy.linalg import block_diag

from analytic.arrays import Floats
from fem.heat.body import ThermalBody
from fem.heat.conduction import Flux, Influence
from fem.heat.footprints import Footprints, chebyshev_rule


@dataclass(frozen=True)
class HeatNetwork:
    """Bodies, and the two that rub in each of the `pairs`, through `cycles` of a `period`.

    `cycles` is None for steady running. `conductance` is that of the contacts, or None if they are
    perfect. A body whose own period is longer is one of several that take turns.

    In a steady `ring` of so many like pairs, each follows the one before by that share of the
    cycle. Only the stations of the first share then have influences.
    """

    bodies: tuple[ThermalBody, ...]
    pairs: tuple[tuple[int, int], ...]
    period: float
    cycles: int | None = 1
    conductance: float | None = None
    ring: int = 1

    @property
    def starts(self) -> Floats:
        """The time at which each cycle begins."""
        return np.arange(float(self.cycles)) * self.period if self.cycles else np.array([np.inf])

    def shares(self, pair: int) -> Floats:
        """With perfect contact any shares give the same result; these keep e small."""
        if self.conductance is not None:
            return np.full(2, 0.5)
        effusivities = np.array([self.bodies[body].effusivity for body in self.pairs[pair]])
        return effusivities / effusivities.sum()

    def groups(self) -> list[list[int]]:
        """Return the pairs in groups that share no body, so that no heat passes between them."""
        labels = list(range(len(self.bodies)))
        for first, second in self.pairs:
            labels = [labels[first] if label == labels[second] else label for label in labels]
        numbered = list(enumerate(self.pairs))
        return [
            [n for n, pair in numbered if labels[pair[0]] == own] for own in sorted(set(labels))
        ]

    def sides(self, body: int) -> list[tuple[int, int]]:
        """Return each pair in which a body rubs, with its side there."""
        return [(n, pair.index(body)) for n, pair in enumerate(self.pairs) if body in pair]


@dataclass(frozen=True)
class Split:
    """Each body's flux in the last cycle, and the hottest rise by cycle, station and pair."""

    fluxes: tuple[Flux, ...]
    peaks: Floats


def split_heat(
    network: HeatNetwork,
    footprints: Sequence[Footprints],
    influences: Sequence[Sequence[Influence | None]],
    friction: Sequence[Floats],
) -> Split:
    """Solve for e, given each station's influence for every body, or None where it touches none.

    `friction` is each pair's heat per unit of rubbing, of shape (stations, strips, modes).
    """
    fluxes, peaks = dict[int, Flux](), dict[int, Floats]()
    for pairs in network.groups():
        bodies = sorted({body for pair in pairs for body in network.pairs[pair]})
        group = replace(
            network,
            bodies=tuple(network.bodies[body] for body in bodies),
            pairs=tuple(
                (bodies.index(network.pairs[pair][0]), bodies.index(network.pairs[pair][1]))
                for pair in pairs
            ),
        )
        system = _System(
            group,
            [footprints[pair] for pair in pairs],
            [[station[body] for body in bodies] for station in influences],
            [friction[pair] for pair in pairs],
        )
        split = system.steady() if network.cycles is None else system.transient(network.cycles)
        fluxes.update(zip(bodies, split.fluxes, strict=True))
        peaks.update(zip(pairs, np.moveaxis(split.peaks, -1, 0), strict=True))
    hottest = np.stack([peaks[pair] for pair in sorted(peaks)], axis=-1)
    return Split(tuple(fluxes[body] for body in sorted(fluxes)), hottest)


class _System:
    """The unknowns of one station are every pair's strips and modes in turn."""

    def __init__(
        self,
        network: HeatNetwork,
        footprints: Sequence[Footprints],
        influences: Sequence[Sequence[Influence | None]],
        friction: Sequence[Floats],
    ) -> None:
        self.network, self.footprints, self.influences = network, footprints, influences
        self.stations = len(influences) * network.ring
        ends = [0, *accumulate(own.size for own in footprints)]
        self.ends, self.size = ends, ends[-1]
        heat = np.hstack([own.reshape(self.stations, -1) for own in friction])
        self.places, self.sides, self.friction = [], [], []
        for body in range(len(network.bodies)):
            own = [
                (k, pair, side)
                for pair, side in network.sides(body)
                for k in range(ends[pair], ends[pair + 1])
            ]
            places, pairs, sides = np.array(own).T
            shares = np.array([network.shares(pair) for pair in range(len(footprints))])
            self.places.append(places)
            self.sides.append(sides)
            self.friction.append(heat[:, places] * shares[pairs, sides])
        self.signs = [1 - 2 * sides for sides in self.sides]
        self.touching = np.hstack(
            [np.repeat(f.touching / f.lengths, f.modes, axis=1) for f in footprints]
        )

    def transient(self, cycles: int) -> Split:
        network, peaks = self.network, []
        inverses = [self._inverse(station) for station in range(self.stations)]
        past = [np.zeros((cycles, 2 * self.stations, len(places))) for places in self.places]
        for cycle, start in enumerate(network.starts.tolist()):
            fluxes = [Flux(self._cycles(body, own, cycle), start) for body, own in enumerate(past)]
            temperatures = []
            for station, inverse in enumerate(inverses):
                # A station feels only those before it, and itself.
                moments = self._moments(station, fluxes, cycle)
                exchange = inverse @ (moments[1] - moments[0])
                for body, flux in enumerate(fluxes):
                    taken = flux.cycles[0, station] = self.signs[body] * exchange[self.places[body]]
                    moments[self.sides[body], self.places[body]] += self._own(station, body) @ taken
                temperatures.append(moments)
            peaks.append(self._hottest(np.array(temperatures)))
            for own, flux in zip(past, fluxes, strict=True):
                own[cycle] = flux.cycles[0]
        return Split(tuple(fluxes), np.array(peaks))

    def steady(self) -> Split:
        """Solve all stations at once, since each feels the later ones of the cycles before."""
        stations, size, solved = self.stations, self.size, len(self.influences)
        fluxes = [Flux(np.vstack([0 * heat, heat])[None], np.inf) for heat in self.friction]
        matrix, mismatch = np.zeros((solved, size, stations, size)), np.zeros((solved, size))
        for station, influences in enumerate(self.influences):
            for places, signs, influence in zip(self.places, self.signs, influences, strict=True):
                if influence:
                    block = influence.matrix[:, 0, 0] * np.outer(signs, signs)[:, None]
                    matrix[station][np.ix_(places, range(stations), places)] += block
            matrix[station, :, station] += self._resistance(station)
            mismatch[station] = np.diff(self._moments(station, fluxes, 0), axis=0)
        ring, step = range(self.network.ring), self.footprints[0].size
        for shift in ring[1:]:
            later = matrix[:, :, shift * solved : (shift + 1) * solved]
            matrix[:, :, :solved] += np.roll(later, -shift * step, axis=-1)
        used, first = self.touching[:solved].ravel() > 0, np.zeros(solved * size)
        matrix = matrix[:, :, :solved].reshape(solved * size, -1)[np.ix_(used, used)]
        first[used] = np.linalg.solve(matrix, mismatch.ravel()[used])
        exchange = np.vstack([np.roll(first.reshape(solved, size), n * step, axis=1) for n in ring])
        for flux, places, signs in zip(fluxes, self.places, self.signs, strict=True):
            flux.cycles[0, :stations] = exchange[:, places] * signs
        moments = [self._moments(station, fluxes, 0) for station in range(solved)]
        peaks = self._hottest(np.array(moments))
        return Split(tuple(fluxes), np.vstack([np.roll(peaks, n, axis=1) for n in ring])[None])

    def _cycles(self, body: int, past: Floats, cycle: int) -> Floats:
        """Return a body's `Flux.cycles` at the start of a cycle, with no heat exchanged yet."""
        present = np.vstack([0 * self.friction[body], self.friction[body]])[None]
        if (repeats := self.network.bodies[body].repeats) is None:
            return present
        copies = round(repeats.period / self.network.period)
        own = past[cycle % copies : cycle : copies][::-1]
        older = np.tensordot(repeats.basis[:, : max(len(own) - 1, 0)], own[1:], 1)
        return np.concatenate([present, own[:1] if len(own) else 0 * present, older])

    def _moments(self, station: int, fluxes: Sequence[Flux], cycle: int) -> Floats:
        """Return the temperature's moments on both sides of the contacts."""
        moments = np.zeros((2, self.size))
        for body, (influence, flux) in enumerate(
            zip(self.influences[station], fluxes, strict=True)
        ):
            if influence:
                moments[self.sides[body], self.places[body]] = influence.moments(flux, cycle)
        return moments

    def _hottest(self, moments: Floats) -> Floats:
        """Return each station's and pair's peak, from moments of shape (stations, 2, unknowns)."""
        peaks = []
        for pair, own in enumerate(self.footprints):
            series = moments[..., self.ends[pair] : self.ends[pair + 1]]
            series = series.reshape(len(moments), 2, -1, own.modes) / own.lengths[:, None]
            surfaces = series @ np.cos(np.outer(np.arange(own.modes), np.linspace(0, np.pi, 60)))
            if self.network.conductance is None:
                surfaces = np.average(surfaces, 1, self.network.shares(pair), keepdims=True)
            touching = own.touching[: len(moments), None, :, None] > 0
            hottest = np.max(surfaces, axis=(1, 2, 3), where=touching, initial=-np.inf)
            peaks.append(np.where(touching.any(axis=(1, 2, 3)), hottest, 0.0))
        return np.column_stack(peaks)

    def _own(self, station: int, body: int) -> Floats:
        influence, size = self.influences[station][body], len(self.places[body])
        return influence.matrix[:, 0, 0, station] if influence else np.zeros((size, size))

    def _inverse(self, station: int) -> Floats:
        matrix = self._resistance(station)
        for body, (places, signs) in enumerate(zip(self.places, self.signs, strict=True)):
            matrix[np.ix_(places, places)] += self._own(station, body) * np.outer(signs, signs)
        scale = np.sqrt(np.outer(self.touching[station], self.touching[station]))
        return scale * np.linalg.pinv(scale * matrix, rcond=1e-7)

    def _resistance(self, station: int) -> Floats:
        """Return the moments of the temperature step e/h, lumped at Chebyshev's points."""
        if self.network.conductance is None:
            return np.zeros((self.size, self.size))
        blocks = []
        for own in self.footprints:
            xi, shares = chebyshev_rule(own.modes, own.modes)
            cells = np.sqrt(1 - xi**2) * 2 / np.sqrt(1 - xi**2).sum()
            widths = own.strips(0, own.times[[station]])[1][0]
            across = np.diag(own.lengths / (self.network.conductance * widths))
            blocks.append(np.kron(across, shares / cells @ shares.T))
        return np.asarray(block_diag(*blocks))
