"""The temperature of one body, on one mesh, from the history of its flux.

The weak form is ∫ ρc Ṫ v + ∫ k ∇T · ∇v + ∮ h T v = ∮ q v. Along z its operator is diagonalised,
which is exact for a prismatic body: an axial mode with the rate μ decays as exp(−μ τ) exp(−A τ),
where A is the section's operator.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from analytic.arrays import Floats, Ints
from fem.heat.body import ThermalBody
from fem.heat.decay import Decay
from fem.heat.source import MeshedSource, Source
from fem.space.cross_section import VALUE, CrossSection
from fem.space.layers import Layers

BULK_MODES = 3
"""Heat older than the last cycle keeps this many of its smoothest shapes along z."""
_FASTEST = 300.0
"""The highest rate of decay on a mesh, over χ/h² for its shortest edge h."""


@dataclass(frozen=True)
class Flux:
    """The heat that has entered one body. Each source's strips and modes lie along the last axis.

    A cycle has 2 · stations rows: first the heat taken from the other bodies, then this body's
    share of the friction, per unit of rubbing. `cycles` holds the present one, the last, and the
    older ones on the basis of `Repeats`. The present one started `elapsed` after the first.
    """

    cycles: Floats
    elapsed: float = 0.0


@dataclass(frozen=True)
class Influence:
    """The moments of a body's surface temperature at one station, for each source, strip and mode.

    `matrix` has the shape (moments, cycles, 2, stations, moments), and acts on the present cycle
    and the last. A lone cycle leaves out the stations still to come. For endless repeats all cycles
    are alike, so it has just one. Otherwise each source's `older` cycles act through a few axial
    modes: their effect, of shape (moments, cycles, 2 · stations, axial modes, modes), and what each
    strip adds to those. `background` is what a warm or cold sink adds in each cycle.
    """

    matrix: Floats
    older: list[tuple[Floats, Floats]]
    background: Floats

    def moments(self, flux: Flux, cycle: int = 0) -> Floats:
        recent = flux.cycles[:2]
        felt = recent.reshape(len(recent), 2, -1, recent.shape[-1])[:, :, : self.matrix.shape[3]]
        total = np.tensordot(self.matrix, felt, 4) + self.background[cycle]
        start = 0
        for effect, strips in self.older:
            own = flux.cycles[2:, :, start : (start := start + len(strips) * effect.shape[-1])]
            total += np.tensordot(
                effect, strips.T @ own.reshape(*own.shape[:2], len(strips), -1), 4
            )
        return total


class Conduction:
    def __init__(
        self, section: CrossSection, layers: Layers, body: ThermalBody, sources: Sequence[Source]
    ) -> None:
        self.section, self.layers, self.body = section, layers, body
        self._sources = [MeshedSource(own, section.surface, body.diffusivity) for own in sources]
        ends = [0, *accumulate(source.footprints.size for source in sources)]
        self._columns = [slice(*both) for both in pairwise(ends)]
        finest = min(source.finest for source in self._sources)
        self._fastest = _FASTEST * body.diffusivity / finest**2
        self._mass = body.capacity * section.entries(VALUE, VALUE)
        self._air = self._rim = self._loss(body.convection, body.cooled)
        if body.sink:
            self._rim = self._air + self._loss(body.sink.conductance, body.sink.surfaces)
        conduction = body.conductivity * section.laplacian + self._rim
        self._decay = Decay(section, self._mass, conduction, body.horizon, self._fastest)
        self._axial_rates, self._axial_shapes = body.axial_modes(layers)
        self._strip_loads = [
            layers.hat_loads(source.footprints.z) @ self._axial_shapes for source in sources
        ]

    def field(self, time: float, flux: Flux, *, background: bool = True) -> Floats:
        """Return the rise, of shape (section nodes, z nodes); with or without the sink's own."""
        total = np.zeros((len(self._decay.fit), self.section.size, len(self._axial_rates)))
        for source, columns, strips in zip(
            self._sources, self._columns, self._strip_loads, strict=True
        ):
            modes = source.footprints.modes
            cycles = flux.cycles[:, :, columns].reshape(*flux.cycles.shape[:2], len(strips), modes)
            for lag, recent in enumerate(self._recent(source, time)):
                nodes, functions, loads, across, along = recent
                amounts = np.tensordot(functions, cycles[min(lag, len(cycles) - 1)], 1)
                on_strips = [
                    np.einsum("tk,tkn->tn", amounts[:, j], own) for j, own in enumerate(loads)
                ]
                on_modes = np.stack(on_strips, -1) @ strips * along[:, None]
                _add(total, nodes, np.tensordot(across.T, on_modes, 1))
            for nodes, functions, load, decays in self._older(source, time):
                bulk, steady = len(decays), len(cycles) == 1
                heat = strips[:, :bulk].T @ cycles[0 if steady else 2 :]
                amounts = np.einsum("ts,jsmk->mjtk", functions, heat)
                weights = np.einsum("mjtl,mjtk->ltkm", decays, amounts)
                on_nodes = np.tensordot(weights, load, ([1, 2], [0, 1])).swapaxes(1, 2)
                _add(total[..., :bulk], nodes, on_nodes)
        warmth = self.body.sink.rise if self.body.sink and background else 0.0
        if warmth:
            for load, decays in self._towards_sink(np.array([flux.elapsed + time])):
                total -= warmth * (self._decay.fit @ decays[0])[:, None] * load
        return self._decay.combined(total) @ self._axial_shapes.T + warmth

    def influence(self, time: float, starts: Floats) -> Influence:
        """Return the temperature's moments at a time, by the symmetry of the operator.

        `starts` are the times at which the cycles begin; inf for steady running.
        """
        tests = np.zeros((self.section.size, self._columns[-1].stop))
        for source, columns in zip(self._sources, self._columns, strict=True):
            nodes, loads = source.loads(time, np.array([time]))
            _add(tests[None, :, columns], nodes, np.concatenate(loads, 1).swapaxes(1, 2))
        modes = self._sources[0].footprints.modes
        axial_tests = np.repeat(np.concatenate(self._strip_loads), modes, axis=0)
        # Only the contacts that touch exchange heat, so only their moments are wanted.
        wanted = np.concatenate(
            [np.full(s.footprints.size, s.footprints.touches(time)) for s in self._sources]
        )
        tests, axial_tests = tests[:, wanted], axial_tests[wanted]
        # Heat enters on the rim alone, but a warm sink acts on all of the body.
        warm = bool(self.body.sink and self.body.sink.rise)
        kept = np.arange(self.section.size) if warm else self._rim_nodes
        responses, size = self._decay.responses(tests, kept), tests.shape[1]
        repeats = self.body.repeats
        count, older = 2 if repeats and repeats.count else 1, []
        stations = self._sources[0].footprints.times
        matrix = np.zeros((size, count, 2 * len(stations), len(wanted)))
        for source, columns, strips in zip(
            self._sources, self._columns, self._strip_loads, strict=True
        ):
            for lag, recent in enumerate(self._recent(source, time)):
                nodes, functions, loads, across, along = recent
                traces = np.tensordot(across, responses[:, kept.searchsorted(nodes)], 1)
                block = matrix[:, min(lag, count - 1), :, columns]
                for strip, own in enumerate(loads):
                    seen = own @ traces * (along * strips[strip] @ axial_tests.T)[:, None]
                    effect = np.tensordot(functions.T, seen, 1).transpose(2, 0, 1)
                    block[..., strip * modes : (strip + 1) * modes] += effect
            if effects := [
                _effect(responses[:, kept.searchsorted(nodes)], *heat)
                for nodes, *heat in self._older(source, time)
            ]:
                effect = np.sum(effects, axis=0)
                bulk = effect.shape[1]
                effect = effect.transpose(4, 2, 0, 1, 3) * axial_tests[:, None, None, :bulk, None]
                if count == 1:
                    matrix[:, 0, :, columns] += (strips[:, :bulk] @ effect[:, 0]).reshape(
                        size, matrix.shape[2], -1
                    )
                else:
                    older.append((effect, strips[:, :bulk]))
        background = np.zeros((len(starts), size))
        if self.body.sink and self.body.sink.rise:
            background += tests.sum(axis=0) * (
                axial_tests @ (self.layers.lengths @ self._axial_shapes)
            )
            for load, decays in self._towards_sink(starts + time):
                seen = np.einsum("lr,lnk,nm->rmk", self._decay.fit, responses, load, optimize=True)
                background -= np.tensordot(decays, seen * axial_tests.T, 2)
            background *= self.body.sink.rise

        def all_moments(rows: Floats) -> Floats:
            full = np.zeros((len(wanted), *rows.shape[1:]))
            full[wanted] = rows
            return full

        matrix = matrix.reshape(size, count, 2, len(stations), len(wanted))
        if repeats is None:
            last = np.flatnonzero(matrix.any(axis=(0, 1, 2, 4)) | (stations <= time))[-1]
            matrix = matrix[:, :, :, : last + 1]
        older = [(all_moments(effect), strips) for effect, strips in older]
        return Influence(all_moments(matrix), older, all_moments(background.T).T)

    def stored(self, rise: Floats) -> float:
        """Return the heat in the body."""
        return float(np.sum(self.section.matrix(self._mass) @ rise @ self.layers.lengths))

    def cooling(self, rise: Floats) -> float:
        """Return the heat that the air and a sink at its temperature take away per second."""
        areas = self.section.matrix(self._mass) @ rise / self.body.capacity
        rim = self.section.matrix(self._rim) @ rise @ self.layers.lengths
        return float(rim.sum() + np.sum(areas @ sum(self.body.face_losses(self.layers))))

    @property
    def _rim_nodes(self) -> Ints:
        """The nodes that heat has entered, in rising order."""
        sources = self._sources
        if self.body.repeats:
            sources = [own for source in sources for own in source.on_teeth or [source]]
        return np.unique(np.concatenate([source.surface.nodes for source in sources]))

    def _loss(self, conductance: float, surfaces: tuple[str, ...]) -> Floats:
        return conductance * self.section.edge_mass(surfaces) if surfaces else 0 * self._mass

    def _recent(
        self, source: MeshedSource, time: float
    ) -> Iterator[tuple[Ints, Floats, list[Floats], Floats, Floats]]:
        """Yield the present cycle, then any last one: its nodes, weighted time functions, each
        strip's loads, and how they have decayed across the section and along each axial mode.
        """
        cycles = [(source, time)]
        if repeats := self.body.repeats:
            cycles.append((source.earlier(), time + repeats.period))
        for own, since in cycles:
            times, functions = self._sampled(own, since, whole=own is not source)
            ages = since - times
            along = np.exp(-np.outer(ages, self._axial_rates))
            nodes, loads = own.loads(since, times)
            yield nodes, functions, loads, self._decay.coefficients(ages), along

    def _older(
        self, source: MeshedSource, time: float
    ) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
        """Yield the same for each group of the cycles before the last, if there are any.

        Their decay has the shape (axial modes, cycles on the basis of `Repeats`, times, terms).
        """
        repeats, decay = self.body.repeats, self._decay
        if repeats is None or repeats.count == 1:
            return
        since = time + 2 * repeats.period
        times, functions = self._sampled(source, since, whole=True)
        rates = decay.rates + self._axial_rates[:BULK_MODES, None]
        faded = [np.exp(-np.outer(since - times, own)) for own in rates]
        for nodes, loads, gains in source.older(since, times, repeats):
            both = zip(faded, rates, strict=True)
            decays = [left * gains(own)[:, None] @ decay.fit.T for left, own in both]
            yield nodes, functions, loads, np.array(decays)

    def _sampled(self, source: MeshedSource, since: float, *, whole: bool) -> tuple[Floats, Floats]:
        """Return times in a cycle that began that long ago, and its weighted time functions."""
        times, weights = source.quadrature(since, 1 / self._fastest)
        functions = source.footprints.time_functions(times) * weights[:, None]
        if whole:
            # Endless cycles multiply the slightest difference between two meshes' quadratures.
            sums = functions.sum(axis=0)
            totals = source.usual * source.footprints.totals
            functions *= np.divide(totals, sums, 0 * sums, where=sums > 0)
        return times, functions

    def _towards_sink(self, times: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield what keeps the body from the sink's temperature: its start, then the air.

        Each is a load of shape (section nodes, axial modes), and its effect per rate of decay, of
        shape (times, rates, axial modes).
        """
        mass, air = (
            self.section.matrix(entries).sum(axis=1) for entries in (self._mass, self._air)
        )
        lengths, faces = self.layers.lengths, self.body.face_losses(self.layers)[0]
        rates = np.maximum(np.add.outer(self._decay.rates, self._axial_rates), 1e-300)
        exponents = -np.multiply.outer(times, rates)
        yield np.outer(mass, lengths) @ self._axial_shapes, np.exp(exponents)
        cooling = np.outer(air, lengths) + np.outer(mass / self.body.capacity, faces)
        yield cooling @ self._axial_shapes, -np.expm1(exponents) / rates


def _add(total: Floats, nodes: Ints, loads: Floats) -> None:
    """Add loads of shape (any, nodes, any). On a closed surface the last node may be the first."""
    total[:, nodes[:-1]] += loads[:, :-1]
    total[:, nodes[-1]] += loads[:, -1]


def _effect(responses: Floats, functions: Floats, load: Floats, decays: Floats) -> Floats:
    """Return what older cycles add to each test, by time function, axial mode, cycle and mode."""
    (bulk, cycles, times, terms), modes = decays.shape, load.shape[1]
    decays = decays.transpose(2, 0, 1, 3).reshape(times, -1, terms)
    if bulk * cycles < modes:  # The cheaper order of the two products.
        seen = load[:, None] @ np.tensordot(decays, responses, 1)
    else:
        seen = np.einsum("tkn,lni->tlki", load, responses, optimize=True)
        seen = decays @ seen.reshape(times, terms, -1)
    return np.tensordot(functions.T, seen, 1).reshape(-1, bulk, cycles, modes, responses.shape[2])
