"""A multifrontal Cholesky factor of a matrix of dense blocks, condensed onto its last unknowns.

Each front is a dense matrix [[A, Bᵀ], [B, C]]. It keeps L = chol(A) and B L⁻ᵀ, and hands the
update C − B A⁻¹ Bᵀ to its parent. Only lower triangles are read.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from analytic.arrays import Floats, Ints
from fem.space.fronts import Front

_HELD = 1e40
"""A diagonal entry so large that its unknown stays zero to the last digit."""
_STRIP = 128
"""An update is kept in strips of so many columns, which spares most of its upper half."""
_BUFFER = 64
"""numpy copies the columns of a slice into a buffer before it adds them, if they fit."""
MOST_DOUBLES = 20_000_000
"""A larger factor keeps B L⁻ᵀ in single precision. That bears only on later solves."""

Blocks = Callable[[Ints, Ints], Iterator[Floats]]
"""Yields the matrix's block for each pair of a row node and a column node."""


@dataclass(frozen=True)
class _Panel:
    """The columns of the factor that belong to one front. The `diagonal` triangle is packed."""

    pivots: slice
    border: Ints
    diagonal: Floats
    below: NDArray[Any]

    @property
    def count(self) -> int:
        return self.below.shape[1]

    def divide(self, x: Floats, *, transposed: bool) -> None:
        for column in x[self.pivots].T:
            column[:] = blas.dtpsv(self.count, self.diagonal, column, lower=1, trans=transposed)


class Multifrontal:
    """A node's unknowns are numbered from `starts[node]` on, in the order of elimination.

    `pairs` lists the coupled nodes both ways round. `held` lists nodes, each with the place among
    its unknowns of one that stays zero. `compliance` is the inverse's block for the root's pivots.
    """

    def __init__(
        self, root: Front, sizes: Ints, pairs: tuple[Ints, Ints], blocks: Blocks, held: Ints
    ) -> None:
        fronts = root.upwards()
        order = _node_order(fronts, len(sizes))
        rank = np.argsort(order)
        self.size = int(sizes.sum())
        self.starts: Ints = (np.cumsum(sizes[order]) - sizes[order])[rank]
        self._sizes = sizes
        self._held = self.starts[held[:, 0]] + held[:, 1]

        rows, columns = pairs
        lower = np.flatnonzero((rank[rows] >= rank[columns]) & (sizes[rows] * sizes[columns] > 0))
        lower = lower[np.argsort(rank[columns[lower]], kind="stable")]
        self._panels = self._empty_panels(fronts)
        with np.errstate():  # This also restores the size of the buffer.
            np.setbufsize(_BUFFER)
            last = self._factor(fronts, rows[lower], columns[lower], blocks)
        inverse = lapack.dpotri(last, lower=True)[0] if last.size else last
        diagonal = inverse.diagonal().copy()
        self.compliance: Floats = np.ascontiguousarray(inverse + inverse.T)
        np.fill_diagonal(self.compliance, diagonal)

    @property
    def nbytes(self) -> int:
        return sum(panel.diagonal.nbytes + panel.below.nbytes for panel in self._panels)

    def solve(self, loads: Floats) -> Floats:
        """Return the unknowns under each column of loads."""
        x = loads.copy()
        panels = [panel for panel in self._panels if panel.count]
        for panel in panels:
            if x[panel.pivots].any():
                panel.divide(x, transposed=False)
                x[panel.border] -= panel.below.astype(float, copy=False) @ x[panel.pivots]
        for panel in reversed(panels):
            x[panel.pivots] -= panel.below.astype(float, copy=False).T @ x[panel.border]
            panel.divide(x, transposed=True)
        x[self._held] = 0
        return x

    def _empty_panels(self, fronts: list[Front]) -> list[_Panel]:
        """Cut all panels from one array, since fresh memory comes cheaper in one large piece."""
        counts = [int(self._sizes[front.pivots].sum()) for front in fronts]
        borders = [self._unknowns(np.fromiter(front.border, np.int64)) for front in fronts]
        size = sum(count * len(border) for count, border in zip(counts, borders, strict=True))
        store = np.empty(size, np.float32 if size > MOST_DOUBLES else np.float64)
        panels, first, used = [], 0, 0
        for count, border in zip(counts, borders, strict=True):
            diagonal, below = (
                np.empty(count * (count + 1) // 2),
                _matrix(store, used, len(border), count),
            )
            panels.append(_Panel(slice(first, first + count), border, diagonal, below))
            first, used = first + count, used + below.size
        return panels

    def _unknowns(self, nodes: Ints) -> Ints:
        nodes = nodes[np.argsort(self.starts[nodes])]
        sizes = self._sizes[nodes]
        shifts = self.starts[nodes] - (np.cumsum(sizes) - sizes)
        return np.arange(sizes.sum()) + np.repeat(shifts, sizes)

    def _factor(self, fronts: list[Front], rows: Ints, columns: Ints, blocks: Blocks) -> Floats:
        """Fill the panels, and return the root's triangle."""
        entries, rows, columns = blocks(rows, columns), self.starts[rows], self.starts[columns]
        sides = [(panel.count, len(panel.border)) for panel in self._panels]
        scratch = np.zeros(max(p * p + p * b + b * b for p, b in sides))
        place = np.empty(self.size, dtype=np.int64)
        updates: list[tuple[Ints, list[Floats]]] = []
        for front, panel, (count, border) in zip(fronts, self._panels, sides, strict=True):
            pivots = panel.pivots
            place[pivots], place[panel.border] = np.arange(count), count + np.arange(border)
            in_place = panel.below.dtype == scratch.dtype
            dense = _Dense(
                _matrix(scratch, 0, count, count),
                panel.below if in_place else _matrix(scratch, count**2, border, count),
                _matrix(scratch, count * (count + border), border, border),
            )
            own = slice(*np.searchsorted(columns, [pivots.start, pivots.stop]))
            dense.assemble(place[rows[own]], place[columns[own]], entries)
            held = place[self._held[(pivots.start <= self._held) & (self._held < pivots.stop)]]
            dense.diagonal[held, held] = _HELD
            first = len(updates) - len(front.children)
            dense.eliminate([(place[unknowns], child) for unknowns, child in updates[first:]])
            del updates[first:]
            if not in_place:
                panel.below[:] = dense.below
            if count:
                panel.diagonal[:] = lapack.dtrttp(dense.diagonal, uplo="L")[0]
            strips = (
                dense.update[left:, left : left + _STRIP] for left in range(0, border, _STRIP)
            )
            updates.append((panel.border, [strip.copy(order="F") for strip in strips]))
        return dense.diagonal


def _node_order(fronts: list[Front], nodes: int) -> Ints:
    """Order each front's pivots by the first front that they border, so that they come in runs."""
    first = [len(fronts)] * nodes
    for number in reversed(range(len(fronts))):
        for node in fronts[number].border:
            first[node] = number
    order = [node for front in fronts[:-1] for node in sorted(front.pivots, key=first.__getitem__)]
    return np.array(order + fronts[-1].pivots)


def _matrix(store: NDArray[Any], offset: int, rows: int, columns: int) -> NDArray[Any]:
    """Return a view in Fortran's order, on which LAPACK works in place."""
    return store[offset : offset + rows * columns].reshape(columns, rows).T


@dataclass(frozen=True)
class _Dense:
    """A front's A, B and C."""

    diagonal: Floats
    below: Floats
    update: Floats

    def assemble(self, rows: Ints, columns: Ints, blocks: Iterator[Floats]) -> None:
        """Put the next blocks at these places."""
        count = len(self.diagonal)
        self.diagonal.fill(0)
        self.below.fill(0)
        own = islice(blocks, len(rows))
        for row, column, block in zip(rows.tolist(), columns.tolist(), own, strict=True):
            target, row = (self.diagonal, row) if row < count else (self.below, row - count)
            height, width = block.shape
            target[row : row + height, column : column + width] = block

    def eliminate(self, children: list[tuple[Ints, list[Floats]]]) -> None:
        """Take the children's updates, each with its places in this front, and factor."""
        count = len(self.diagonal)
        split = [(_runs(places, count), child) for places, child in children if len(places)]
        for runs, child in split:
            self._add(runs, child, 0, count)
        if count and lapack.dpotrf(self.diagonal, lower=True, overwrite_a=True)[1]:
            raise ArithmeticError("the matrix is not positive definite")
        if self.below.size:
            blas.dtrsm(1.0, self.diagonal, self.below, side=1, lower=1, trans_a=1, overwrite_b=1)
            blas.dsyrk(-1.0, self.below, 0.0, self.update, lower=1, overwrite_c=1)
        else:
            self.update.fill(0)
        for runs, child in split:
            self._add(runs, child, count, count + len(self.update))

    def _add(
        self, runs: list[tuple[int, int, int]], child: list[Floats], low: int, high: int
    ) -> None:
        """Add what falls into the columns from `low` to `high`."""
        count = len(self.diagonal)
        for number, (start, stop, first) in enumerate(runs):
            if not low <= first < high:
                continue
            cuts = range(start - start % _STRIP + _STRIP, stop, _STRIP)
            for left, right in pairwise([start, *cuts, stop]):
                column, shift = first + left - start, left - left % _STRIP
                strip = child[left // _STRIP][:, left - shift : right - shift]
                for top, bottom, row in [(left, stop, column), *runs[number + 1 :]]:
                    if row < count:
                        target = self.diagonal
                    else:
                        target, row = self.update if column >= count else self.below, row - count
                    part = target[
                        row : row + bottom - top, column - low : column - low + right - left
                    ]
                    part += strip[top - shift : bottom - shift]


def _runs(places: Ints, count: int) -> list[tuple[int, int, int]]:
    """Return each unbroken run's start, stop and first place. Slices are quicker than indices."""
    cuts = (np.flatnonzero((np.diff(places) != 1) | (places[1:] == count)) + 1).tolist()
    return list(zip([0, *cuts], [*cuts, len(places)], places[[0, *cuts]].tolist(), strict=True))
