"""Hand a solution on to another angle, at which the mechanism's stages have only changed places."""

import math
from dataclasses import replace

import numpy as np

from analytic.arrays import TENSOR_ORDER, Floats
from tribofem.model import Mechanism
from tribofem.records import ContactView, PartFields, Position, Row

_COMPONENTS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def handed_on(mechanism: Mechanism, position: Position, angle_deg: float) -> Position:
    """Give each pair's solution to the pair that stands in its place at another angle."""
    pairs, stages = mechanism.pairs, mechanism.stages
    shift = round(math.radians(angle_deg - position.angle_deg) / mechanism.period * stages)
    cos, sin = math.cos(shift * mechanism.stage_turn), math.sin(shift * mechanism.stage_turn)
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])

    def renumbered(number: int) -> int:
        run, stage = divmod(number - 1, stages)
        return run * stages + (stage + shift) % stages + 1

    successors = {
        part.name: (successor.name, np.array([0, 0, successor.level - part.level]))
        for number, pair in enumerate(pairs, start=1)
        for part, successor in zip(pair.parts, pairs[renumbered(number) - 1].parts, strict=True)
    }

    def rows(own: list[Row]) -> list[Row]:
        return sorted((r | {"pair": renumbered(r["pair"])} for r in own), key=lambda r: r["pair"])

    def moved(part: PartFields) -> PartFields:
        name, lift = successors[part.name]
        values = _turned(part.values, turn) if mechanism.stage_turn else part.values
        return replace(part, name=name, points=part.points @ turn.T + lift, values=values)

    def seen(view: ContactView) -> ContactView:
        x, y, z = (turn @ view.centre + successors[view.section[0].name][1]).tolist()
        across, up = (turn[:2, :2] @ view.normal).tolist()
        section, pair = tuple(map(moved, view.section)), renumbered(view.pair)
        return replace(view, pair=pair, centre=(x, y, z), normal=(across, up), section=section)

    order = [part.name for part in mechanism.parts]
    return Position(
        angle_deg,
        rows(position.rows),
        sorted(map(seen, position.contacts), key=lambda view: view.pair),
        sorted(map(moved, position.parts), key=lambda part: order.index(part.name)),
        {"contacts": rows(position.data.get("contacts", []))},
    )


def _turned(values: dict[str, Floats], turn: Floats) -> dict[str, Floats]:
    stress = turn @ values["stress"][:, TENSOR_ORDER] @ turn.T
    displacement = values["displacement"] @ turn.T
    return values | {"displacement": displacement, "stress": stress[:, *_COMPONENTS]}
