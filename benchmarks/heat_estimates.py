"""Set the temperatures' error estimates of 42 random 2D cases against much finer solves.

python benchmarks/heat_estimates.py [SEED [FAMILY ...]] [--keep FOLDER] [--record]
"""

from collections.abc import Iterator
from pathlib import Path

import estimates
import numpy as np
from numpy.random import Generator
from random_cases import MAKERS, Settings, log_uniform

import tribofem

FAMILIES = {
    "hertz": (12, "body_2"),
    "geneva": (7, "wheel"),
    "cam": (6, "cam"),
    "ert": (5, "cam"),
    "chain": (3, "plate"),
    "mechanism": (4, "lever"),
    "gear": (2, "pinion"),
    "cycloid": (3, "disc"),
}
"""How many cases each kind has, and the body whose conductivity and sink are drawn at random."""
STEEL = {"density": 7850, "specific_heat": 480, "conductivity": 45, "expansion": 1.2e-5}
ANGLES = 6


def heated_cases(family: str, folder: Path, seed: int) -> Iterator[Settings]:
    """Yield random cases like those of the pressure's benchmark, set in motion and cooled."""
    rng = np.random.default_rng([seed, 100 + list(FAMILIES).index(family)])
    count, body = FAMILIES[family]
    while count:
        settings = MAKERS[family](rng, folder)
        settings |= _motion(family, rng, settings) | _thermal(family, body, rng)
        try:
            rows = tribofem.run(family, overrides=settings, analytic_only=True).table
        except tribofem.CaseError:
            continue
        # Beyond some hundred kelvin, a case is one of runaway and not of accuracy.
        if max(row.get("temp_rise_analytic_K") or 0 for row in rows) < 150:
            count -= 1
            yield settings


def _motion(family: str, rng: Generator, settings: Settings) -> Settings:
    speed, friction = log_uniform(rng, 20, 2000), {"load.friction": rng.uniform(0.03, 0.2)}
    if family == "hertz":
        return friction | {
            "load.surface_speed_1": speed,
            "load.surface_speed_2": speed * rng.uniform(-1, 0.9),
        }
    if family == "geneva":
        stroke = 180 - 360 / settings["geometry.slots"]
        return {"sweep.angles": (stroke * rng.uniform(0.02, 1, ANGLES)).tolist()}
    if family == "chain":
        turn = 360 / settings["geometry.sprocket_teeth"]
        angles = (turn * rng.uniform(0.6, 1, ANGLES)).tolist()
        return {
            "load.friction": 0.08,
            "load.speed": log_uniform(rng, 1, 30),
            "sweep.angles": angles,
        }
    if family == "mechanism":
        angles = rng.uniform(5, 360, ANGLES).tolist()
        return friction | {"parts.eccentric.speed": speed / 30, "sweep.angles": angles}
    if family == "gear":
        teeth = settings["geometry.teeth"][0]
        angles = (360 / teeth * rng.random(ANGLES)).tolist()
        turning = 10 * speed / (settings["geometry.module"] * teeth)
        return friction | {"load.speed": turning, "sweep.angles": angles}
    if family == "cycloid":
        angles = (360 / (settings["geometry.lobes"] + 1) * rng.random(2)).tolist()
        turning = 10 * speed / settings["geometry.pin_circle_radius"]
        return friction | {"load.speed": turning, "sweep.angles": angles}
    sliding = friction | {
        "load.sliding": True,
        "load.speed": speed / settings["geometry.width"] / 3,
    }
    if family == "cam":
        return sliding | {"sweep.angles": rng.uniform(5, 360, ANGLES).tolist()}
    pairs = {"geometry.pairs": int(rng.choice([1, 1, 3]))}
    return sliding | pairs | {"sweep.angles": rng.uniform(40, 170, ANGLES).tolist()}


def _thermal(family: str, body: str, rng: Generator) -> Settings:
    settings: Settings = {
        "thermal.cycles": [1, 1, int(rng.integers(2, 30)), "steady"][rng.integers(4)]
    }
    if family == "cycloid":  # Its first cycles have no symmetry, and a finer one takes an hour.
        settings["thermal.cycles"] = "steady"
    settings["thermal.convection"] = log_uniform(rng, 300, 5000)
    if rng.random() < 0.3:
        settings[f"thermal.{body}.sink_conductance"] = log_uniform(rng, 1e3, 1e5)
    if family != "geneva":
        settings |= {f"material.{key}": value for key, value in STEEL.items()}
        settings[f"material.{body}.conductivity"] = float(rng.choice([45, 45, 120, 15, 0.3]))
    return settings


def finer(_: str) -> Settings:
    return {
        "model.tolerance": 2.5e-4,
        "model.temperature_tolerance": 1e-3,
        "model.error_estimate": False,
    }


if __name__ == "__main__":
    estimates.main(__doc__, FAMILIES, heated_cases, finer, "Temperature")
