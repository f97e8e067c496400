"""Functions of the conduction operator A = M⁻¹ K, from a few sparse factors.

Over all decay rates λ ≥ 0, exp(−λ τ) is fitted by Σ cₗ(τ) ψₗ(λ), where ψₗ = (σ/(λ + σ))ʳ for a
few poles σ and powers r. Each ψₗ(A) costs one solve with K + σ M, whatever τ is.
"""

from functools import cache

import numpy as np

from analytic.arrays import Floats, Ints
from fem.space.cross_section import CrossSection

_POLE_RATIO = 16.0
_POWERS = 5
_RATES_PER_POLE = 12


def decay_rates(horizon: float, poles: int) -> Floats:
    """Return the rates at which the fit is sampled. More poles only lengthen the list."""
    steps = np.arange(-2 * _RATES_PER_POLE, poles * _RATES_PER_POLE) / _RATES_PER_POLE
    return np.concatenate([[0], _POLE_RATIO**steps]) / horizon


def poles_up_to(rate: float, horizon: float) -> int:
    return max(2, int(np.ceil(np.log(rate * horizon) / np.log(_POLE_RATIO))))


def _poles(count: int) -> Floats:
    return 3 * _POLE_RATIO ** np.arange(count, dtype=np.float64)


@cache
def _fit(poles: int) -> Floats:
    """Return the least-squares map from a function's samples to its coefficients."""
    rates, sigma = decay_rates(1.0, poles), _poles(poles)
    basis = (sigma / (rates[:, None] + sigma))[..., None] ** np.arange(1, _POWERS + 1)
    # A mode holds heat for 1/λ, so fast ones need a small error. λ = 0 is the total heat.
    weights = np.where(rates > 0, 1 + rates, 1000)
    weighted = basis.reshape(len(rates), -1) * weights[:, None]
    scale = np.linalg.norm(weighted, axis=0)
    return np.linalg.pinv(weighted / scale, rcond=1e-12) / scale[:, None] * weights


class Decay:
    """Good for ages up to `horizon` and rates up to `fastest`."""

    def __init__(
        self,
        section: CrossSection,
        capacity: Floats,
        conduction: Floats,
        horizon: float,
        fastest: float,
    ) -> None:
        count = poles_up_to(fastest, horizon)
        self.rates, self.fit = decay_rates(horizon, count), _fit(count)
        self._capacity = section.matrix(capacity)
        self._factors = [
            section.factor(conduction * horizon / pole + capacity) for pole in _poles(count)
        ]

    def coefficients(self, ages: Floats) -> Floats:
        """Return cₗ(τ), with a row for each age."""
        return np.exp(-np.outer(ages, self.rates)) @ self.fit.T

    def responses(self, loads: Floats, nodes: Ints | slice = slice(None)) -> Floats:
        """Return ψₗ(A) M⁻¹ f at these nodes for each l, along a new first axis."""
        fields = []
        for factor in self._factors:
            field = loads
            for power in range(_POWERS):
                field = factor.solve(self._capacity @ field if power else field)
                fields.append(field[nodes])
        return np.array(fields)

    def combined(self, loads: Floats) -> Floats:
        """Return Σ ψₗ(A) M⁻¹ fₗ for a load for each l, by Horner's rule."""
        loads = loads.reshape(len(self._factors), _POWERS, *loads.shape[1:])
        fields = self._solved(loads[:, -1])
        for power in reversed(range(_POWERS - 1)):
            # One product serves all poles, whose fields lie side by side.
            held = self._capacity @ fields.reshape(len(fields), -1)
            fields = self._solved(loads[:, power] + held.reshape(fields.shape).swapaxes(0, 1))
        return np.asarray(fields.sum(axis=1))

    def _solved(self, loads: Floats) -> Floats:
        """Solve for each pole's load, and return the poles along the second axis."""
        both = zip(self._factors, loads, strict=True)
        return np.stack([factor.solve(load) for factor, load in both], axis=1)
