"""Commands on a finished result."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from tribofem.cli.terminal import say
from tribofem.refusal import refusal

if TYPE_CHECKING:
    from tribofem.store.results import Result


def report(folder: Path, /) -> None:
    """Write a result's report.html again, without solving.

    Args:
        folder: The result folder of a run, a study or a search.
    """
    from tribofem.runner.reports import rewrite_report

    say(f"Report: {rewrite_report(folder.expanduser())}")


def view(
    folder: Path,
    /,
    *,
    field: str = "von_mises",
    angle: float | None = None,
    zoom: bool = False,
    edges: bool = False,
    png: Path | None = None,
    animation: Path | None = None,
) -> None:
    """Show a result's fields in a window, or save a picture without a screen.

    Args:
        folder: The result folder of a run, or of one variant of a study.
        field: von_mises, contact_pressure, temperature, displacement, or a component such as
            stress_xy or displacement_y.
        angle: A stored angle in degrees; by default that of the highest contact pressure.
        zoom: Fill the picture with the contact; in 3D, with a cut through it.
        edges: Draw the mesh.
        png: Save the chosen angle to this new PNG file.
        animation: Save all angles to this new GIF file.
    """
    from tribofem.store.folder import write_new
    from tribofem.view import Request, picture, window

    result = _with_fields(folder)
    angles, first = list(result.fields), _angle_to_show(result, angle)
    source = str(result.folder)
    every_angle = Request(source, field, angles, first, zoom, edges)
    pictures: list[tuple[Path, Literal["png", "gif"], Request]] = []
    if png:
        one_angle = Request(source, field, [first], first, zoom, edges)
        pictures.append((_new_file("--png", png, ".png"), "png", one_angle))
    if animation:
        pictures.append((_new_file("--animation", animation, ".gif"), "gif", every_angle))
    if not pictures:
        window(every_angle)
    for path, suffix, request in pictures:
        write_new({path: picture(request, suffix)})
        say(f"Wrote {path}")


def _with_fields(folder: Path) -> Result:
    from tribofem.store.results import SearchResult, StudyResult, open_result

    result = open_result(folder)
    if isinstance(result, SearchResult):
        raise refusal(
            str(folder), "is a search. View a design that it confirmed, such as design_1."
        )
    if isinstance(result, StudyResult):
        first = result.variants[0].folder
        raise refusal(str(folder), f"is a study. View one variant, such as {first}.")
    if not result.fields:
        raise refusal(
            str(folder),
            "holds no fields. They come from a finite-element run with output.fields = true.",
        )
    return result


def _angle_to_show(result: Result, angle: float | None) -> float:
    if angle is None:
        rows = (row for row in result.table if row.get("angle_deg") in result.fields)
        worst = max(rows, key=lambda row: row.get("p_max_fem_MPa") or 0.0, default=None)
        return worst["angle_deg"] if worst else next(iter(result.fields))
    if angle not in result.fields:
        nearest = min(result.fields, key=lambda stored: abs(stored - angle))
        raise refusal(
            "--angle", f"there are no fields at {angle:g}°; the nearest are at {nearest:.10g}°."
        )
    return angle


def _new_file(option: str, path: Path, suffix: str) -> Path:
    path = path.expanduser()
    if path.suffix.lower() != suffix:
        raise refusal(option, f"the file's name must end in {suffix}.")
    if path.exists():
        raise refusal(option, f"{path} exists. Remove it, or choose another name.")
    return path
