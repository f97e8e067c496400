"""Seeded random valid 2D cases of every contact kind, from watch parts to 2 m, steel to polymer."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

import tribofem
from analytic.arrays import Floats
from analytic.mechanisms.ert.geometry import Cam

Settings = dict[str, Any]
MODULI = [207000, 207000, 110000, 70000, 3000]
SHARES = {"hertz": 76, "ert": 54, "cam": 40, "chain": 8, "geneva": 12, "sweep": 8}
PRESETS = {"sweep": "cam"}
"""Of the families that are not named after theirs."""


def random_cases(family: str, folder: Path, seed: int) -> Iterator[Settings]:
    """Yield the settings to put over the family's preset."""
    rng, count = np.random.default_rng([seed, list(SHARES).index(family)]), SHARES[family]
    while count:
        settings = MAKERS[family](rng, folder)
        try:
            tribofem.check(PRESETS.get(family, family), overrides=settings)
        except tribofem.CaseError:
            continue
        count -= 1
        yield settings


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _force(
    rng: Generator, radius: float, width: float, modulus: float, least: float = 3e-5
) -> float:
    """Return a force, 0.001 N or more, whose contact is up to 4 % of the relative radius."""
    return max(1e-3, math.pi / 8 * modulus * width * radius * log_uniform(rng, least, 0.04) ** 2)


def _hertz(rng: Generator, _: Path) -> Settings:
    radius, modulus = log_uniform(rng, 0.1, 1000), float(rng.choice(MODULI))
    other = radius * rng.choice(
        [math.inf, log_uniform(rng, 0.2, 10), -1 - log_uniform(rng, 0.01, 3)]
    )
    width = radius * log_uniform(rng, 0.1, 2)
    relative = min(1 / (1 / radius + 1 / other), 10 * radius)
    return {
        "geometry.radius_1": radius,
        "geometry.radius_2": float(other),
        "geometry.width": width,
        "load.force": _force(rng, relative, width, modulus),
        "load.friction": float(rng.choice([0, 0, 0.3])),
        "material.body_2.youngs_modulus": modulus,
    }


def _ert(rng: Generator, _: Path) -> Settings:
    ratio, distance = int(rng.integers(3, 30)), log_uniform(rng, 1, 1000)
    radius, modulus = distance * rng.uniform(0.08, 0.3), float(rng.choice(MODULI))
    eccentricity = Cam(ratio, distance, 0.0, radius).largest_eccentricity * rng.uniform(0.15, 0.85)
    return {
        "geometry.ratio": ratio,
        "geometry.shaft_distance": distance,
        "geometry.eccentricity": eccentricity,
        "geometry.bearing_radius": radius,
        "geometry.bearing_bore_radius": 0.6 * radius,
        "geometry.width": radius / 2,
        "geometry.pairs": int(rng.integers(3, 6)),
        "load.torque": ratio * eccentricity * _force(rng, radius / 3, radius / 2, modulus),
        "material.cam.youngs_modulus": modulus,
        "sweep.angles": [rng.uniform(0, 360)],
    }


def _cam(rng: Generator, folder: Path) -> Settings:
    size, modulus = log_uniform(rng, 1, 1000), float(rng.choice(MODULI))
    turn = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    radii = size * (
        1 + rng.uniform(0, 0.2) * np.cos(turn) + rng.uniform(0, 0.08) * np.sin(2 * turn)
    )
    outline = _outline(rng, folder, radii, turn)
    flat = rng.random() < 0.4
    return {
        "geometry.outline": outline,
        "geometry.bore_radius": size / 4,
        "geometry.width": size / 3,
        "geometry.follower_radius": math.inf if flat else size * rng.uniform(0.2, 0.6),
        "load.force": _force(rng, size / 4, size / 3, modulus),
        "material.cam.youngs_modulus": modulus,
        "sweep.angles": [rng.uniform(0, 360)],
    }


def _sweep(rng: Generator, folder: Path) -> Settings:
    """A cam with sharper lobes, through enough angles for rows to rely on their neighbours."""
    settings, turn = _cam(rng, folder), np.linspace(0, 2 * np.pi, 720, endpoint=False)
    size, waves = 4 * settings["geometry.bore_radius"], np.arange(1, 7)[:, None]
    lobes = rng.uniform(0, 0.3, waves.shape) / waves**2
    radii = size * (1 + np.sum(lobes * np.cos(waves * turn + rng.uniform(0, 6, waves.shape)), 0))
    points = (radii * [np.cos(turn), np.sin(turn)]).T
    np.savetxt(settings["geometry.outline"], points, "%.9f", ",", header="x,y", comments="")
    return settings | {"sweep.angles": list(range(0, 360, 10))}


def _chain(rng: Generator, _: Path) -> Settings:
    size, teeth = log_uniform(rng, 2, 200), int(rng.integers(8, 20))
    return {
        "geometry.axle_diameter": size,
        "geometry.half_waist": size * rng.uniform(0.15, 0.25),
        "geometry.plate_radius": size * rng.uniform(0.5, 0.9),
        "geometry.sprocket_teeth": teeth,
        "geometry.width": 0.6 * size,
        "load.tension": _force(rng, size / 2, 0.6 * size, 207000, least=1e-3),
        "load.friction": rng.uniform(0.05, 0.3),
        "sweep.angles": [rng.uniform(0, 0.7) * 360 / teeth],
    }


def _geneva(rng: Generator, _: Path) -> Settings:
    slots, crank = int(rng.integers(3, 10)), log_uniform(rng, 2, 500)
    pin, wheel = crank * rng.uniform(0.03, 0.09), str(rng.choice(["AISI 1045", "AISI 1045", "POM"]))
    deepest = crank / math.sin(math.pi / slots) - crank
    force = _force(rng, pin, pin, 3000 if wheel == "POM" else 1e5, least=2e-3)
    return {
        "geometry.slots": slots,
        "geometry.crank_radius": crank,
        "geometry.pin_radius": pin,
        "geometry.width": pin,
        "load.torque": force * deepest,
        "load.speed": log_uniform(rng, 50, 1000) / crank,
        "load.friction": rng.uniform(0.05, 0.3),
        "material.wheel.name": wheel,
        "sweep.angles": (rng.uniform(0.02, 1, 4) * (180 - 360 / slots)).tolist(),
    }


def _gear(rng: Generator, _: Path) -> Settings:
    module, pinion = float(np.exp(rng.uniform(-1, 2.5))), int(rng.integers(11, 45))
    internal, modulus = bool(rng.random() < 0.3), float(rng.choice([206e3, 206e3, 3e3]))
    force = rng.uniform(0.05, 1) * (7e-4 if modulus > 1e4 else 2e-3) * modulus * 10 * module**2
    return {
        "geometry.module": module,
        "geometry.teeth": [pinion, pinion + int(rng.integers(20 * internal, 90))],
        "geometry.internal": internal,
        "geometry.width": 10 * module,
        "geometry.pressure_angle": float(rng.choice([14.5, 20, 20, 25])),
        "geometry.profile_shift": rng.uniform(-0.2, 0.5, 2).tolist(),
        "geometry.tip_rounding": float(rng.choice([0.02, 0.05, 0.15])) * module,
        "geometry.tip_relief": float(rng.choice([0, 0, 0.004])) * module,
        "geometry.bore_radius": None,
        "material.pinion.youngs_modulus": modulus,
        "load.torque": force * module * pinion / 2,
        "load.friction": float(rng.choice([0, 0.05, 0.3])),
    }


def _cycloid(rng: Generator, _: Path) -> Settings:
    lobes, circle = int(rng.integers(6, 13)), log_uniform(rng, 10, 200)
    pin = circle / (lobes + 1) * rng.uniform(0.8, 1.4)
    return {
        "geometry.lobes": lobes,
        "geometry.pin_circle_radius": circle,
        "geometry.pin_radius": pin,
        "geometry.eccentricity": circle / (lobes + 1) * rng.uniform(0.35, 0.7),
        "geometry.width": 2 * pin,
        "load.torque": lobes / 8 * circle * _force(rng, pin / 2, 2 * pin, 210000, least=3e-3),
    }


def _mechanism(rng: Generator, folder: Path) -> Settings:
    """The preset's lever on an eccentric of another shape."""
    turn = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    radii = 30 * (1 + rng.uniform(0, 0.15) * np.cos(turn) + rng.uniform(0, 0.05) * np.sin(2 * turn))
    return {
        "parts.eccentric.outline": _outline(rng, folder, radii, turn),
        "parts.lever.torque": -1000 * log_uniform(rng, 0.3, 100),
    }


def _outline(rng: Generator, folder: Path, radii: Floats, turn: Floats) -> str:
    path, points = folder / f"cam-{rng.integers(10**9)}.csv", radii * [np.cos(turn), np.sin(turn)]
    np.savetxt(path, points.T, "%.9f", ",", header="x,y", comments="")
    return str(path)


MAKERS = {
    "hertz": _hertz,
    "ert": _ert,
    "cam": _cam,
    "chain": _chain,
    "geneva": _geneva,
    "sweep": _sweep,
    "gear": _gear,
    "cycloid": _cycloid,
    "mechanism": _mechanism,
}
