"""A `mechanism` case, built step by step. The case's own classes judge every key."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from copy import copy
from pathlib import Path
from typing import Any, Self

from tribofem.api.scratch import reading_case
from tribofem.case import CaseError, Overrides, Problem
from tribofem.case.arguments import Value
from tribofem.case.arrays import Loops
from tribofem.case.errors import shown, suggestion
from tribofem.case.settings import apply, parse_overrides, spelled, tidy


class Mechanism:
    """Any planar mechanism of your own parts, to give to `run`, `check`, `optimize` or `export`.

    It becomes a case of the kind `mechanism`. Each method takes any further key of that kind's
    [parts.NAME] table, and returns the mechanism, so that calls can be chained. Values are
    copied at once, and judged together when the mechanism is used.

    Args:
        tables: Any table or key of the case, such as `material="steel"`, `load={"friction": 0.1}`,
            `sweep={"step": 5}`, `thermal={}` or `title="Indexer"`.
    """

    def __init__(self, **tables: Any) -> None:
        self._tables: dict[str, Any] = {"kind": "mechanism", "parts": {}}
        self._tables |= {name: v for name, v in tidy(tables).items() if v is not None}
        if self._tables["kind"] != "mechanism":
            raise CaseError(Problem("kind", "is always mechanism; give any other kind as a dict"))
        if not isinstance(self._tables["parts"], dict):
            raise CaseError(Problem("parts", "must be a dict of each part's keys by its name"))

    def add_part(
        self,
        name: str,
        outline: str | os.PathLike[str] | Value = None,
        *,
        holes: Iterable[Value] = (),
        material: str | Mapping[str, Value] | None = None,
        thermal: Mapping[str, Value] | None = None,
        wear: Value = None,
        **keys: Value,
    ) -> Self:
        """Add a part. It then needs a joint: `add_pivot`, `add_slider` or `fix`.

        Args:
            name: A word that starts with a letter. Results have it in lower case.
            outline: A CSV, DXF or STEP file, or an array with a row [x, y] for each point round
                the part. Leave it out for a plain disc, which takes a `radius`, or for a link.
            holes: With an array as the outline, an array for each hole or slot.
            material: The part's own material, as a name or as the keys of [material].
            thermal: Its heat sink, as the keys of [thermal.NAME]. This asks for heat to be solved.
            wear: Its own wear coefficient.
            keys: Such as `width`, `radius`, `bore_radius`, `level` and `crown`.
        """
        part = spelled(name)
        if "." in part or not part:
            raise CaseError(Problem("name", f"must be one word, not {shown(name)}"))
        if part in self._tables["parts"]:
            raise CaseError(Problem(f"parts.{part}", "exists; change it with `set`"))
        is_file = isinstance(outline, str | os.PathLike)
        shape = Path(outline).expanduser().absolute() if is_file else copy(tidy(outline))
        if inner := tidy(list(holes)):
            if not isinstance(shape, list):
                mend = "go with an array as the outline; draw a file's holes in that file"
                raise CaseError(Problem(f"parts.{part}.holes", mend))
            shape = Loops(shape, inner)
        own = tidy({"outline": shape, **keys})
        tables = tidy({"material": material, "thermal": thermal, "wear": wear})
        apply(self._tables, {f"{table}.{part}": value for table, value in tables.items()})
        self._tables["parts"][part] = {key: v for key, v in own.items() if v is not None}
        return self

    def add_pivot(
        self,
        part: str,
        position: Value = None,
        *,
        speed: Value = None,
        carrier: str | None = None,
        **keys: Value,
    ) -> Self:
        """Let a part turn about a point.

        Args:
            part: The part's name.
            position: [x, y] of the pivot in mm, in the machine or on the carrier; by default 0.
            speed: In rad/s, anticlockwise. It makes this part the driver, of which there is one.
            carrier: The part that carries the pivot, if the frame does not.
            keys: Such as `angle`, `offset` and `bearing_friction`.
        """
        return self._add(
            part, joint="pivot", position=position, speed=speed, carrier=carrier, **keys
        )

    def add_slider(
        self,
        part: str,
        position: Value = None,
        *,
        direction: Value,
        carrier: str | None = None,
        **keys: Value,
    ) -> Self:
        """Let a part slide from `position`, along a `direction` in degrees from the x axis."""
        keys |= {"position": position, "direction": direction, "carrier": carrier}
        return self._add(part, joint="slider", **keys)

    def fix(
        self, part: str, position: Value = None, *, carrier: str | None = None, **keys: Value
    ) -> Self:
        """Fix a part at `position`, on the frame or on its `carrier`."""
        return self._add(part, joint="fixed", position=position, carrier=carrier, **keys)

    def add_load(
        self, part: str, *, force: Value = None, torque: Value = None, **keys: Value
    ) -> Self:
        """Load a part along its joint. A spring's preload is the force or the torque.

        Args:
            part: The part's name.
            force: On a slider, in N along its direction.
            torque: On a pivot, in N·mm anticlockwise.
            keys: `spring_rate` and `mass` for a slider; `torsion_rate` and `inertia` for a pivot.
        """
        return self._add(part, force=force, torque=torque, **keys)

    def set(self, overrides: Overrides) -> Self:
        """Change values by dotted key, as `overrides` do for one run. None or {} removes one."""
        tables = self.to_dict()
        apply(tables, parse_overrides(overrides))
        self._tables = {"parts": {}} | tables
        return self

    def to_dict(self) -> dict[str, Any]:
        """Return a copy of the case's tables."""
        tables: dict[str, Any] = tidy(self._tables)
        for keys in tables["parts"].values():
            if isinstance(keys, dict) and isinstance(keys.get("carrier"), str):
                keys["carrier"] = spelled(keys["carrier"])
        return tables

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write a new case file for the command, with the outlines in `inputs/` beside it."""
        from tribofem.store import layout
        from tribofem.store.files import holds
        from tribofem.store.folder import write_new
        from tribofem.store.inputs import saved_case

        target = Path(path).expanduser()
        if target.suffix.lower() != ".toml":
            raise CaseError(Problem("path", f"must end in .toml, unlike {target}"))
        with reading_case(self.to_dict(), ()) as case:
            saved = saved_case(case)
        text = saved.pop(layout.CASE)
        inputs = {target.parent / name: content for name, content in saved.items()}
        new = {p: own for p, own in inputs.items() if not holds(p, own)}
        write_new({target: text, **new})
        return target

    def _add(self, name: str, /, **keys: Value) -> Self:
        part, parts = spelled(name), self._tables["parts"]
        if part not in parts:
            mend = suggestion(part, parts) if parts else "add it first, with `add_part`"
            raise CaseError(Problem(f"parts.{part}", f"is no part of this mechanism; {mend}"))
        given = {key: value for key, value in tidy(keys).items() if value is not None}
        if twice := [key for key in given if key in parts[part]]:
            mend = "is given already; change it with `set`"
            raise CaseError(*(Problem(f"parts.{part}.{key}", mend) for key in twice))
        parts[part] |= given
        return self

    def __repr__(self) -> str:
        return f"<Mechanism of {', '.join(self._tables['parts']) or 'no parts'}>"
