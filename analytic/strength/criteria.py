"""Criteria for the stress that a point of material sees in turn.

A stress is (σxx, σyy, σzz, τxy, τyz, τxz) in MPa, with x along the surface, y into the depth and z
along the axis. A history has one for each instant, along its last axis but one.
"""

import math

import numpy as np

from analytic.arrays import TENSOR_ORDER, Floats

_DEVIATOR = np.zeros((6, 5))
_DEVIATOR[:3, :2] = [[0.75**0.5, -0.5], [-(0.75**0.5), -0.5], [0, 1]]
_DEVIATOR[3:, 2:] = 3**0.5 * np.eye(3)
"""Takes a stress to five coordinates whose length is von Mises's stress."""
_FROM_DEVIATOR = np.linalg.pinv(_DEVIATOR)
_STIFF = 1e5
"""A ball's centre is found to one part in this many of its radius."""


def largest_shear(stress: Floats) -> Floats:
    """Return Tresca's (σ₁ − σ₃)/2 of tensors along the last two axes; nan where one is not finite.

    Without shear out of the plane, σ_z is a principal stress and Mohr's circle gives the others.
    """
    known = np.asarray(np.isfinite(stress).all(axis=(-2, -1)))
    stress = np.where(known[..., None, None], stress, 0)
    if stress[..., :2, 2].any():
        span = np.ptp(np.linalg.eigvalsh(stress), axis=-1)
    else:
        x, y, z = (stress[..., axis, axis] for axis in range(3))
        radius = np.hypot((x - y) / 2, stress[..., 0, 1])
        span = radius + np.maximum(radius, np.abs(z - (x + y) / 2))
    return np.where(known, span / 2, np.nan)


def deviator(stress: Floats) -> Floats:
    """Return the deviator in five coordinates, whose length is von Mises's stress √(3 J₂)."""
    return stress @ _DEVIATOR


def shakedown_stress(history: Floats) -> float:
    """Return the least yield strength at which a point under a passing contact shakes down.

    By Melan's theorem (1938) that is the least, over all residual stresses ρ, of the greatest von
    Mises stress of σ(t) + ρ. Where every point at one depth has the same history, only ρxx and
    ρzz can be in equilibrium. It holds for a perfectly plastic solid, and hardening raises it.
    """
    path = deviator(history)
    normal, shear = path[:, :2], np.sum(path[:, 2:] ** 2, axis=1)
    return math.sqrt(np.max(np.sum((normal - _centre(normal, shear)) ** 2, axis=1) + shear))


def dang_van_stress(history: Floats, factor: float, *, credit: bool = False) -> float:
    """Return Dang Van's stress, to be held to the endurance limit in reversed torsion.

    It is the greatest τ(t) + α p(t), where τ is Tresca's shear of the deviator about the centre of
    the least ball round its path, p the mean normal stress and α the hydrostatic `factor`. Without
    `credit`, compression counts as no stress. It holds for infinite life in a metal without flaws.
    """
    path = deviator(history)
    local = (path - _centre(path, np.zeros(len(path)))) @ _FROM_DEVIATOR
    shear = largest_shear(local[:, TENSOR_ORDER])
    mean = history[:, :3].mean(axis=1)
    return float(np.max(shear + factor * (mean if credit else np.maximum(mean, 0))))


def hydrostatic_factor(shear_limit: float, bending_limit: float) -> float:
    """Return α = 3 (τ_f/σ_f − ½), which meets the limits in reversed torsion and bending."""
    return max(3 * (shear_limit / bending_limit - 0.5), 0.0)


def _centre(points: Floats, offsets: Floats) -> Floats:
    """Return the c with the least max(|xᵢ − c|² + wᵢ).

    That is |c|² + t under t + 2 xᵢ · c ≥ |xᵢ|² + wᵢ. With a slight square of t added it is a
    problem of least distance, which Lawson and Hanson solve by non-negative least squares.
    """
    from scipy.optimize import nnls

    bounds = np.sum(points**2, axis=1) + offsets
    if not (scale := math.sqrt(bounds.max())):
        return np.zeros(points.shape[1])
    # The last unknown is (t + M)/√(2 M), less its value at t = 0, in units of the scale.
    rows = np.column_stack([2 * points / scale, np.full(len(points), math.sqrt(2 * _STIFF))])
    system = np.vstack([rows.T, (bounds / scale**2 + _STIFF) / math.sqrt(_STIFF)])
    target = np.append(np.zeros(rows.shape[1]), 1.0)
    weights = nnls(system, target, maxiter=20 * len(points))[0]
    return np.asarray(weights @ points / weights.sum())
