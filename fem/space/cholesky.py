"""Sparse Cholesky factors of plane problems, through CHOLMOD."""

import operator
import threading
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import cvxopt
import numpy as np
from cvxopt import amd, cholmod
from scipy.linalg import lapack

from analytic.arrays import Floats, Ints

_OPTIONS_LOCK = threading.Lock()


def _call(module: ModuleType, function: Callable[[], Any], **options: int) -> Any:
    """Call cvxopt with these options alone, in place of its module's global ones."""
    with _OPTIONS_LOCK:
        set_options = partial(setattr, module, "options")
        restore = partial(set_options, module.options)
        steps: list[Callable[[], Any]] = [partial(set_options, options), function, restore]
        try:
            # No Python code runs between these steps, so no other thread ever meets our options.
            return list(map(operator.call, steps))[1]
        except BaseException:
            restore()
            raise


class Pattern:
    """The places of a symmetric matrix's entries, with an `order` that keeps its factor sparse.

    They must come sorted by row and then by column; cvxopt is slow otherwise.
    """

    def __init__(self, rows: Ints, columns: Ints, order: Ints | None = None) -> None:
        self._upper = np.flatnonzero(rows <= columns)
        places = cvxopt.matrix(columns[self._upper]), cvxopt.matrix(rows[self._upper])
        self._ones = cvxopt.spmatrix(1.0, *places)
        if order is None:
            order = np.array(_call(amd, partial(amd.order, self._ones)), dtype=np.int64).ravel()
        self.order = order

    def factored(self, entries: Floats, order: Ints, **options: int) -> Any:
        """Return CHOLMOD's factor in the given order."""
        matrix = +self._ones  # A copy, which is far quicker than building one.
        matrix.V = cvxopt.matrix(entries[self._upper])
        symbolic = partial(cholmod.symbolic, matrix, p=cvxopt.matrix(order))
        factor = _call(cholmod, symbolic, nmethods=1, **options)  # 1 tries no other order.
        _call(cholmod, partial(cholmod.numeric, matrix, factor), **options)
        return factor


class Cholesky:
    """The factor of a symmetric positive definite matrix.

    A plane mesh has small supernodes. With two unknowns to a node, a `supernodal` factor is made
    in two thirds of the time, but takes half as long again to solve.
    """

    def __init__(self, pattern: Pattern, entries: Floats, *, supernodal: bool = False) -> None:
        self.size = len(pattern.order)
        self._factor = pattern.factored(entries, pattern.order, supernodal=2 * supernodal)

    def solve(self, loads: Floats) -> Floats:
        """Solve for one load or for an array of them along the later axes."""
        if not loads.size:
            return loads
        solution = cvxopt.matrix(np.asfortranarray(loads.reshape(self.size, -1)))
        _call(cholmod, partial(cholmod.solve, self._factor, solution))
        return np.asarray(solution).reshape(loads.shape)


def inverse_block(pattern: Pattern, entries: Floats, unknowns: Ints) -> Floats:
    """Return these rows and columns of a positive definite matrix's inverse.

    With them ordered last, the trailing block of L is the factor of their Schur complement. So they
    cost one dense inversion in place of a sparse solve for each.
    """
    last = np.zeros(len(pattern.order), dtype=bool)
    last[unknowns] = True
    order = np.append(pattern.order[~last[pattern.order]], unknowns)
    factor = pattern.factored(entries, order, supernodal=2, postorder=False)
    lower, first = _call(cholmod, partial(cholmod.getfactor, factor)), len(order) - len(unknowns)
    inverse = lapack.dpotri(np.asarray(cvxopt.matrix(lower[:, first:][first:, :])), lower=True)[0]
    return np.ascontiguousarray(inverse + np.tril(inverse, -1).T)
