"""Pictures of stored fields. VTK crashes where OpenGL is missing, so a child process draws them."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

from tribofem.records import RenderError
from tribofem.refusal import refusal

BAD_REQUEST = 12
"""The child's exit code when it has printed what is wrong with the request."""

_NO_OPENGL = (
    "pyvista cannot render here: it found no working OpenGL. On Debian and Ubuntu run "
    "`sudo apt-get install libegl1 libgl1-mesa-dri`. report.html needs no OpenGL, and "
    "fields.pvd opens in ParaView on any other machine."
)


@dataclass(frozen=True)
class Request:
    """What to draw: `angles` are a window's or an animation's frames, `first` the one shown."""

    folder: str
    field: str
    angles: list[float]
    first: float
    zoom: bool = False
    edges: bool = False


def picture(request: Request, suffix: Literal["png", "gif"]) -> bytes:
    """Return a still of the first angle, or an animation of all. Needs no screen."""
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, f"picture.{suffix}")
        _in_child(suffix, json.dumps(asdict(request)), str(target))
        return target.read_bytes()


def window(request: Request) -> None:
    """Show the fields until the user closes the window."""
    screens = ("DISPLAY", "WAYLAND_DISPLAY")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise RenderError("There is no screen to open a window on. Use --png or --animation.")
    _in_child("window", json.dumps(asdict(request)))


def rendering_problem() -> str | None:
    """Return why no picture can be drawn here, or None if a trial picture was drawn."""
    try:
        _in_child("trial")
    except RenderError as error:
        return str(error)
    return None


def _in_child(*arguments: str) -> None:
    child = subprocess.run(
        [sys.executable, "-P", "-m", "tribofem.view.draw", *arguments],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONUTF8": "1"},
        check=False,
    )
    if child.returncode == BAD_REQUEST:
        raise refusal("", child.stdout.strip())
    if child.returncode == 1 and "Traceback" in child.stderr:
        raise RenderError(f"pyvista cannot render here: {child.stderr.strip().splitlines()[-1]}")
    if child.returncode:
        raise RenderError(_NO_OPENGL)
