import base64
import json
from dataclasses import replace

import numpy as np
import pytest

from tribofem.records import Position
from tribofem.report import slide
from tribofem.report.packing import quantise
from tribofem.report.slider import MOST_SLIDES, slider_data


def unpack(packed):
    codes = np.frombuffer(base64.b64decode(packed["codes"]), f"<u{packed['size']}")
    top = 256 ** packed["size"] - 2
    values = packed["low"] + (codes / top) ** packed.get("power", 1) * (
        packed["high"] - packed["low"]
    )
    return np.where(codes > top, np.nan, values)


def slide_of(*views):
    return json.loads(json.dumps(slide(Position(0.0, [], list(views))), allow_nan=False))


def contact_of(view):
    return slide_of(view)["contacts"][0]


@pytest.mark.parametrize("size", [1, 2])
def test_quantising_loses_at_most_half_a_step(size):
    values = np.random.default_rng(1).normal(3e5, 7.0, 500)
    values[17] = np.nan
    half_step = (np.nanmax(values) - np.nanmin(values)) / (256**size - 2) / 2
    np.testing.assert_allclose(unpack(quantise(values, size)), values, 0, 1.001 * half_step)


@pytest.mark.parametrize(("half_width", "turn"), [(0.1, 0.0), (0.1, 2.5), (8e-6, -1.0)])
def test_the_zoom_shows_hertz_in_the_frame_of_the_contact(made_up, half_width, turn):
    zoom = contact_of(made_up.view(half_width, 500.0, turn))["zoom"]
    for part, side in zip(zoom["parts"], (1, -1), strict=True):
        x, y = unpack(part["x"]) / half_width, unpack(part["y"]) / half_width
        shear, warmth = (unpack(part["fields"][f])[: len(x)] for f in ("shear", "temperature"))
        assert shear.max() == pytest.approx(0.300 * 500, rel=0.01)
        assert y[shear == shear.max()].mean() == pytest.approx(side * 0.786, abs=0.15)
        assert x[warmth.argmax()] == pytest.approx(0.6, abs=0.1)
        assert np.hypot(x, y).max() < 6


def test_a_contact_is_small(made_up):
    shown = slide_of(made_up.view())
    assert len(json.dumps(shown["contacts"])) < 40_000
    assert len(json.dumps(shown["wholes"])) < 15_000


def test_the_whole_parts_have_no_gap_and_show_flamants_stress(made_up):
    view = made_up.view(half_width=0.02, peak=500.0, turn=0.0)
    (whole,) = slide_of(view)["wholes"]
    for part, solved in zip(whole["parts"], view.section, strict=True):
        points = unpack(part["x"]) + 1j * unpack(part["y"]) - complex(*view.centre[:2])
        corners = np.frombuffer(base64.b64decode(part["cells"]), f"<u{part['corner_size']}")
        area, true_area = (
            abs(((b - a).conj() * (c - a)).imag.sum()) / 2
            for a, b, c in (
                points[corners.reshape(-1, 3).T],
                (solved.points[:, :2] @ [1, 1j])[solved.cells[:, :3].T],
            )
        )
        assert area == pytest.approx(true_area, rel=1e-3)
        assert len(corners) < 1.5 * len(solved.cells)
        # A line load P = π b p/2 gives the radial stress 2 P cos θ/(π r), and ν times it along z.
        below = np.flatnonzero(np.abs(points.imag) > np.maximum(0.4, np.abs(points.real)))
        radial = 0.02 * 500 * np.abs(points.imag[below]) / np.abs(points[below]) ** 2
        stress = unpack(part["fields"]["von_mises"])[below]
        assert stress == pytest.approx(np.sqrt(1 - 0.3 + 0.3**2) * radial, rel=0.07)
    limits = whole["limits"]["von_mises"]
    assert limits["high"] == pytest.approx(0.5575 * 500, rel=0.01)
    assert 0.05 * 500 < limits["top"] < 500 / 12


def test_contacts_that_share_a_part_share_a_view(made_up):
    names = [("a", "b"), ("c", "d"), ("e", "f"), ("b", "c")]
    views = [made_up.view(pair=n, names=own) for n, own in enumerate(names, 1)]
    found = {
        "".join(sorted(part["name"] for part in whole["parts"])): sorted(
            m[0] for m in whole["marks"]
        )
        for whole in slide_of(*views)["wholes"]
    }
    assert found == {"abcd": [1, 2, 4], "ef": [3]}


def test_the_window_of_a_conforming_contact_ends_with_the_parts(made_up):
    shown = slide_of(replace(made_up.view(turn=0.0), half_width=8.0))
    box = np.subtract(shown["wholes"][0]["box"], [30, 12, 30, 12])
    assert shown["contacts"][0]["zoom"]["box"] == pytest.approx(box)


def test_a_long_profile_keeps_its_peak_and_marks_its_holes(made_up):
    pressure = np.ones(5000)
    pressure[1234] = 9.0
    view = made_up.view()
    bare = type(view)(1, view.centre, view.normal, 0.1, np.arange(5000.0), pressure, ())
    profiles = contact_of(replace(bare, traction=pressure * np.nan))["profiles"]
    assert len(profiles["x"]) < 400
    assert profiles["x"][np.argmax(profiles["pressure"])] == 1234
    assert set(profiles["traction"]) == {None}


def test_thinning_keeps_the_ends_and_the_worst_and_opens_on_it():
    mesh = {"box": []}  # As release 0.1.0 stored it.
    slides = (
        {"angle_deg": i, "contacts": [{"pair": 1, "peak": -abs(i - 1237.0) + 5000, "whole": mesh}]}
        for i in range(3000)
    )
    data = slider_data(slides, [], [])
    angles = [int(kept["angle"].rstrip("°")) for kept in data["slides"]]
    assert data["total"] == 3000
    assert MOST_SLIDES / 2 <= len(angles) <= MOST_SLIDES + 2
    assert angles == sorted(angles)
    assert (angles[0], angles[data["shown"]], angles[-1]) == (0, 1237, 2999)
    assert data["slides"][data["shown"]]["wholes"]
    assert sum(bool(kept["wholes"]) for kept in data["slides"]) <= 8
