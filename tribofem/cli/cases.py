"""Commands on case files."""

from __future__ import annotations

import os
from itertools import chain, count
from pathlib import Path

import tribofem
from tribofem.cli.options import CaseName, Settings
from tribofem.cli.terminal import say, show_table, warn


def list_presets() -> None:
    """List the presets: cases that run by name."""
    from tribofem.case import presets

    show_table(["Preset", "Description"], ([each.name, each.description] for each in presets()))


def init(preset: str, /, *, out: Path | None = None) -> None:
    """Copy a preset and its input files, to edit as your own case. Overwrites nothing.

    The copy links to a JSON Schema beside it, with which an editor completes and checks its keys.

    Args:
        preset: A name from `tribofem list`.
        out: The case file to write, or its folder; by default <preset>.toml here.
    """
    from tribofem.case import CaseError, Problem, input_files, presets
    from tribofem.case.errors import suggestion
    from tribofem.reader import read_case
    from tribofem.store.files import holds
    from tribofem.store.folder import write_new

    known = {each.name.replace("_", "-"): each.path for each in presets()}
    source = known.get(preset.lower().replace("_", "-"))
    if source is None:
        raise CaseError(Problem(preset, f"is no preset; {suggestion(preset, known)}"))
    target = (out or Path()).expanduser()
    if target.suffix.lower() != ".toml":
        target /= source.name
    case = read_case(source)
    keys = _schema_of([case.kind]).encode()
    link = _schema_path(target.parent, case.kind, keys)
    files = {target: f"#:schema ./{link.name}\n\n".encode() + source.read_bytes()}
    files |= {} if link.is_file() else {link: keys}
    for path in input_files(case):
        copy = target.parent / path.resolve().relative_to(source.parent.resolve())
        if not holds(copy, path.read_bytes()):
            files[copy] = path.read_bytes()
    write_new(files)
    say(f"Wrote {', '.join(map(str, files))}")


def schema(kind: str | None = None, /, *, out: Path | None = None) -> None:
    """Print the JSON Schema of case files, with which an editor completes and checks keys.

    Args:
        kind: Give the schema of this kind alone; by default it serves every kind.
        out: Write it to this new file instead.
    """
    from tribofem.case import CaseError, Problem
    from tribofem.case.errors import suggestion
    from tribofem.kinds import kind_names
    from tribofem.store.folder import write_new

    names = kind_names()
    if kind is not None and kind.lower() not in names:
        raise CaseError(Problem(kind, f"is no kind; {suggestion(kind, names)}"))
    text = _schema_of([kind.lower()] if kind else names)
    if out is None:
        print(text, end="")
        return
    write_new({out.expanduser(): text.encode()})
    say(f"Wrote {out}")


def _schema_of(kinds: list[str]) -> str:
    from tribofem.case.schema import schema_text
    from tribofem.kinds import get_kind

    return schema_text({name: get_kind(name).case_type for name in kinds})


def _schema_path(folder: Path, kind: str, content: bytes) -> Path:
    """Return the first name that is free, or whose file holds just this schema."""
    from tribofem.store.files import holds

    stems = chain([kind], (f"{kind}-{number}" for number in count(2)))
    paths = (folder / f"{stem}.schema.json" for stem in stems)
    return next(path for path in paths if not os.path.lexists(path) or holds(path, content))


def check(case: CaseName, /, *, settings: Settings = (), picture: Path | None = None) -> None:
    """Check a case without solving, and report all of its errors at once.

    Args:
        picture: A PNG, SVG or PDF file in which to draw what was read from the outline files.
    """
    from tribofem.case import CaseError, Problem

    if picture and picture.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise CaseError(Problem("--picture", "must end in .png, .svg or .pdf"))
    try:
        warn(tribofem.check(case, overrides=settings))
    except CaseError as error:
        if picture:
            from tribofem.outlines.picture import picture_of_faults

            _write(picture, picture_of_faults(error.problems, picture.suffix[1:].lower()))
        raise
    say(f"{case} is a valid case.")
    if picture:
        from tribofem.outlines.picture import picture_of
        from tribofem.reader import read_case

        _write(picture, picture_of(read_case(case, settings), picture.suffix[1:].lower()))


def _write(path: Path, picture: bytes | None) -> None:
    if picture is None:
        warn(["--picture: no outline was read from a file, so nothing is drawn"])
        return
    path.expanduser().write_bytes(picture)
    say(f"Wrote {path}")
