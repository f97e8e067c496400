"""What a release offered keeps working, and what it saved still opens.

The numbers here are our own earlier output. They show a change, and validate nothing.
"""

import csv
import json
import runpy
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest

import tribofem
from tribofem.cli import main

HERE = Path(__file__).parent
RECORD = runpy.run_path(str(HERE / "record.py"))
RELEASES = sorted(path.parent for path in HERE.glob("*/surface.json"))
RESULTS = [name for name in RECORD["FOLDERS"] if name != "search"]
# Values that a release had wrong, by preset. Other tests hold their right values.
CORRECTED = {
    "chain-3d": {"p_max_analytic_MPa", "half_width_analytic_mm", "shear_depth_fem_mm"},
    # Their warm parts could not grow along their axes. One depth was 0.64 a for McEwen's 0.72 a.
    "geneva-running": {"von_mises_fem_MPa", "shear_depth_fem_mm"},
    "geneva-torque": {"von_mises_fem_MPa"},
} | {
    f"ert-{name}": {"permissible_torque_analytic_Nmm"}
    for name in ("bearings", "eccentricity", "errors", "optimize", "three-pairs")
}
# Presets whose outline is fitted to rounded points, which fix their theory only to this share.
FITTED = {"cam-rocker": 2e-4}
# Inputs that a release had wrong, by preset. Given them, a later version has the same results.
OLD_INPUTS = {"geneva-running": {"material.conductivity": 42.3}}
# Values that follow single nodes, and the relative or absolute change that a new mesh may make.
SCATTER = {
    "half_width_fem_mm": {"rel": 0.015},
    "shear_depth_fem_mm": {"rel": 0.1},
    "slip_fraction_fem": {"abs": 0.1},
    "stick_half_width_fem_mm": {"rel": 0.1},
    "friction_torque_fem_Nmm": {"rel": 0.3},
    "friction_used_fem": {"abs": 0.002},
    "axle_x_fem_mm": {"abs": 0.01},
    "axle_y_fem_mm": {"abs": 0.01},
    "torque_fem_Nmm": {"rel": 0.01, "abs": 1},
    "hole_stress_fem_MPa": {"rel": 0.05},
    "heat_share_pin_fem": {"abs": 0.005},
}

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def unpacked(release, name, folder):
    with tarfile.open(release / "folders.tar.xz") as archive:
        members = [member for member in archive if f"{member.name}/".startswith(f"./{name}/")]
        archive.extractall(folder, members, filter="data")
    return folder / name


def assert_names_stay(old, new):
    assert [column for column in new["columns"] if column in old["columns"]] == old["columns"]
    assert set(old["summary"]) <= set(new["summary"])
    assert set(old["checks"]) <= set(new["checks"])


def test_names_flags_keys_and_columns_stay(release):
    old, new = recorded(release, "surface"), RECORD["surface"]()
    assert set(old["names"]) <= set(new["names"])
    for group in ("flags", "keys", "columns"):
        for owner, names in old[group].items():
            assert set(names) <= set(new[group][owner]), owner
    for function, parameters in old["parameters"].items():
        kept = [p for p in new["parameters"][function] if p in parameters or p[1] != "KEYWORD_ONLY"]
        assert kept[: len(parameters)] == parameters


def test_exit_codes_stay(release, tmp_path):
    unmet = ["--analytic-only", "--set", "material.allowable_pressure=1"]
    assert main(["run", "hertz", "--out", str(tmp_path), *unmet]) == 0
    assert main(["run", "hertz", "--out", str(tmp_path), "--set", "load.force=-1"]) == 2


@pytest.mark.parametrize("preset", recorded(RELEASES[0], "theory"))
def test_a_presets_theory_stays(release, preset):
    runs = RECORD["by_theory"](preset, OLD_INPUTS.get(preset, {}))
    for old, new in zip(recorded(release, "theory")[preset], runs, strict=True):
        assert_names_stay(old, new)
        for name in set(old["values"]) - CORRECTED.get(preset, set()):
            rounding = 5e-5 if preset in FITTED and name == "outline_deviation_mm" else 1e-9
            expected = pytest.approx(old["values"][name], FITTED.get(preset, 1e-5), rounding)
            assert new["values"][name] == expected, name


@pytest.mark.parametrize(
    "preset",
    [
        pytest.param(name, marks=[] if name in ("hertz", "cam") else pytest.mark.slow)
        for name in RECORD["SOLVED_AT"]
    ],
)
def test_a_presets_rows_stay_within_their_estimates(release, preset):
    runs = RECORD["by_elements"](preset, OLD_INPUTS.get(preset, {}))
    for old, new in zip(recorded(release, "elements")[preset], runs, strict=True):
        assert_names_stay(old, new)
        for before, after in zip(old["rows"], new["rows"], strict=True):
            assert after["status"] == before["status"]
            for name in {n for n in before if "_fem" in n} - CORRECTED.get(preset, set()):
                assert after[name] == pytest.approx(before[name], **room(name, before, after)), name


def room(name, *rows):
    estimate = {"p_max_fem_MPa": "p_max_error_est", "temp_rise_fem_K": "temp_rise_error_est"}
    if name in estimate:
        return {"rel": sum(row[estimate[name]] for row in rows)}
    if name == "shear_depth_fem_mm" and rows[0].get("temp_rise_fem_K"):
        return {"rel": 0.25}  # Friction and thermal stress flatten the peak into a ridge.
    if name in SCATTER:
        return SCATTER[name]
    return {"rel": 0.03 if "p_mid_fem_MPa" in rows[0] else 0.02 if "shear" in name else 0.01}


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_result_opens_whole(release, name, tmp_path):
    folder = unpacked(release, name, tmp_path)
    result = tribofem.load(folder)
    saved = json.loads((folder / "summary.json").read_text())
    assert saved.items() <= result.summary.items()
    with (folder / ("study.csv" if name == "study" else "sweep.csv")).open(
        encoding="utf-8"
    ) as file:
        lines = list(csv.DictReader(file))
    assert [
        {k: "" if v is None else str(v) for k, v in row.items()} for row in result.table
    ] == lines
    assert "<table" in result._repr_html_()
    for run in result.variants if name == "study" else [result]:
        assert len(run.fields) == len(list(run.folder.glob("fields/*.vtu")))
        for row in (row for row in run.table if row["angle_deg"] in run.fields):
            pressure = run.fields[row["angle_deg"]]["contact_pressure"].max()
            assert pressure == pytest.approx(row["p_max_fem_MPa"], rel=0.05)
    assert main(["report", str(folder)]) == 0
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert all(check["name"] in report for check in saved["checks"])
    assert "</html>" in report


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_case_runs_again_in_its_folder(release, name, tmp_path):
    folder = unpacked(release, name, tmp_path)
    before = tribofem.load(folder).table
    shutil.copytree(folder, tmp_path / "copy")
    lean = {"output.report": False}
    after = tribofem.run(tmp_path / "copy/case.toml", folder, overrides=lean, analytic_only=True)
    for column in ("p_max_analytic_MPa", "crank_angle_deg"):
        assert [row.get(column) for row in after.table] == pytest.approx(
            [row.get(column) for row in before]
        )


def test_a_saved_best_design_runs(release, tmp_path):
    folder = unpacked(release, "search", tmp_path)
    outcome = json.loads((folder / "search.json").read_text())
    result = tribofem.run(folder / "best.toml", analytic_only=True)
    assert result.summary[outcome["objective"]] == pytest.approx(outcome["value"])


@pytest.mark.parametrize(("name", "width"), [("hertz", 7), ("hertz-3d", None), ("geneva", None)])
def test_a_saved_contact_has_its_profiles_and_stresses(release, name, width, tmp_path):
    contact = tribofem.load(unpacked(release, name, tmp_path)).contact()
    row = contact.row
    assert contact.pressure.max() == pytest.approx(row["p_max_fem_MPa"], rel=0.005)
    shear = max(contact.stress(part=part).shear.max() for part in contact.parts)
    assert shear == pytest.approx(row["shear_max_fem_MPa"], rel=0.06)
    if width:
        load = np.trapezoid(contact.pressure, contact.x)
        assert width * load == pytest.approx(row["force_fem_N"], rel=0.015)
    if name == "hertz-3d":
        middle = contact.pressure_map[:, len(contact.z) // 2]
        assert middle == pytest.approx(contact.pressure, abs=0.0021 * contact.pressure_map.max())
    if name == "geneva":
        assert contact.temperature.max() - 20 == pytest.approx(row["temp_rise_fem_K"], rel=0.02)
        drag = contact.stress(contact.x, 0, part=contact.parts[0]).orthogonal_shear
        assert drag.sum() == pytest.approx(contact.traction.sum(), rel=0.05)


def test_a_saved_contact_says_what_its_folder_lacks(release, tmp_path):
    folder = unpacked(release, "cam", tmp_path)
    contact = tribofem.load(folder).contact(90)
    assert contact.pressure.max() == pytest.approx(contact.row["p_max_fem_MPa"], rel=0.005)
    with pytest.raises(tribofem.CaseError, match=r"output\.fields = true"):
        contact.stress()
    if release.name == "0.1.0":
        shutil.rmtree(folder / "slides")
        with pytest.raises(tribofem.CaseError, match="only with a report"):
            tribofem.load(folder).contact(90)


def test_a_saved_search_opens_and_reports(release, tmp_path):
    folder = unpacked(release, "search", tmp_path)
    search = tribofem.load(folder)
    assert search.summary == json.loads((folder / "search.json").read_text())
    assert search.table[0][search.summary["objective"]] == search.summary["value"]
    page = tribofem.report(folder).read_text(encoding="utf-8")
    assert "geometry.plate_radius" in page
    if release.name == "0.1.0":
        (folder / "report.html").write_text(whole := "<html>tribofem's first</html>")
        assert tribofem.report(folder).read_text() == whole


@pytest.mark.slow
def test_a_saved_solid_is_drawn(release, tmp_path):
    folder, picture = unpacked(release, "hertz-3d", tmp_path), tmp_path / "solid.png"
    assert list(tribofem.load(folder).fields[0].field_data["part_names"]) == ["body_1", "body_2"]
    assert main(["view", str(folder), "--png", str(picture)]) == 0
    assert picture.stat().st_size > 10_000
