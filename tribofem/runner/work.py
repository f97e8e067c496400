"""The `Work` that a kind solves through: tasks go to the workers, results to the folder."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, TypeVar, cast

from tribofem.records import Position, Row, SolveError
from tribofem.runner.allocator import release_memory
from tribofem.runner.progress import Progress
from tribofem.runner.rows import failed_position, pairs_by_angle
from tribofem.runner.workers import Failure, Task, Workers
from tribofem.store import formats, layout
from tribofem.store.draft import Draft
from tribofem.store.encoding import digest
from tribofem.store.files import Stamp
from tribofem.store.profiles import to_npz
from tribofem.store.vtu import to_vtu

ResultT = TypeVar("ResultT")


@dataclass(frozen=True)
class Packer:
    """Turns a position's meshes into the files wanted. It runs in the worker."""

    fields: bool
    slides: bool

    def __call__(self, position: Position) -> tuple[Position, dict[str, bytes]]:
        """Return the position without its meshes, and its files by their suffix."""
        files = {"npz": to_npz(position)} if position.contacts else {}
        if self.fields and position.parts:
            files["vtu"] = to_vtu(position)
        if self.slides and (position.parts or position.contacts):
            from tribofem.report import slide

            files["json"] = formats.to_json(slide(position)).encode()
        return replace(position, contacts=[], parts=[]), files

    @property
    def patterns(self) -> dict[str, str]:
        """The names of the files wanted, by their suffix."""
        wanted = [layout.FIELD_FILES] * self.fields + [layout.SLIDE_FILES] * self.slides
        return {pattern.rpartition(".")[2]: pattern for pattern in (*wanted, layout.CONTACT_FILES)}


class StoredWork:
    """Skips the tasks whose results the folder holds for the same `inputs` and arguments."""

    def __init__(
        self,
        workers: Workers,
        draft: Draft,
        inputs: str,
        packer: Packer,
        analytic_rows: list[Row],
        progress: Progress,
    ) -> None:
        self._workers = workers
        self._draft, self._solves = draft, draft.solves
        self._inputs = inputs
        self._packer = packer
        self._failed = partial(failed_position, pairs_by_angle(analytic_rows))
        self._progress = progress
        self._steps: set[str] = set()
        self.files: dict[str, dict[float, str]] = {
            pattern: {}
            for pattern in (layout.FIELD_FILES, layout.SLIDE_FILES, layout.CONTACT_FILES)
        }
        """The names of the files entered in the draft, by their pattern and angle."""

    def ahead(self, task: Callable[[], None]) -> None:
        self._workers.ahead(task)

    def map(
        self, stage: str, task: Callable[..., ResultT], arguments: Sequence[tuple[Any, ...]]
    ) -> list[ResultT]:
        return self.start(stage, task, arguments)()

    def start(
        self, stage: str, task: Callable[..., ResultT], arguments: Sequence[tuple[Any, ...]]
    ) -> Callable[[], list[ResultT]]:
        def stop(reason: str, *_: Any) -> ResultT:
            raise SolveError(f"{stage}: {reason}")

        return self._start(stage, task, arguments, stop)

    def probes(
        self, task: Callable[..., Position], arguments: Sequence[tuple[float, ...]]
    ) -> list[Position]:
        return self._start(
            "peaks", task, arguments, lambda reason, angle, *_: self._failed(reason, angle)
        )()

    def once(
        self, stage: str, compute: Callable[[], ResultT], shared: Sequence[object] = ()
    ) -> ResultT:
        key = digest([self._inputs, stage])
        with suppress(KeyError):
            return cast("ResultT", self._solves.load(key, shared)[0])
        self._steps = set()
        result = compute()
        self._solves.save(key, result, shared=shared)
        self._solves.discard(self._steps)
        release_memory()  # The steps' results may have been far larger than their outcome.
        return result

    def positions(
        self, task: Callable[[float], Position], angles_deg: Sequence[float]
    ) -> list[Position]:
        return self.sequences(partial(_each, task), [[angle] for angle in angles_deg])

    def sequences(
        self,
        task: Callable[[Sequence[float]], list[Position]],
        groups_deg: Sequence[Sequence[float]],
    ) -> list[Position]:
        angles = [float(angle) for group in groups_deg for angle in group]
        solved = {angle: position for angle in angles if (position := self._restore(angle))}
        missing = [([angle for angle in group if angle not in solved],) for group in groups_deg]
        done = {index for index, (group,) in enumerate(missing) if not group}
        packing = partial(_solve_and_pack, task, self._packer)
        for index, result in self._compute("positions", packing, missing, done):
            for number, angle in enumerate(map(float, missing[index][0])):
                if isinstance(result, Failure):
                    solved[angle] = self._failed(result.reason, angle)
                else:
                    solved[angle], files = result[number]
                    key = self._position_key(angle, self._packer)
                    self._enter(key, angle, self._solves.save(key, solved[angle], files))
        return [solved[angle] for angle in angles]

    def _position_key(self, angle: float, packer: Packer) -> str:
        return digest([self._inputs, "position", angle + 0.0, packer.fields, packer.slides])

    def _restore(self, angle: float) -> Position | None:
        """Take a stored position that has at least the files wanted."""
        ours = self._packer
        for fields, slides in dict.fromkeys(product((ours.fields, True), (ours.slides, True))):
            with suppress(KeyError):
                key = self._position_key(angle, Packer(fields, slides))
                position, stamps = self._solves.load(key)
                self._enter(key, angle, stamps)
                return cast("Position", position)
        return None

    def _enter(self, key: str, angle: float, stamps: dict[str, Stamp]) -> None:
        for suffix, pattern in self._packer.patterns.items():
            if suffix in stamps:
                name = self.files[pattern][angle] = layout.name_at(pattern, angle)
                self._draft.take(name, self._solves.file(key, suffix), stamps[suffix])

    def _start(
        self,
        stage: str,
        task: Callable[..., ResultT],
        arguments: Sequence[tuple[Any, ...]],
        on_failure: Callable[..., ResultT],
    ) -> Callable[[], list[ResultT]]:
        keys, results = [digest([self._inputs, stage, values]) for values in arguments], {}
        self._steps.update(keys)
        for index, key in enumerate(keys):
            with suppress(KeyError):
                results[index] = self._solves.load(key)[0]
        computed = self._compute(stage, task, arguments, set(results))

        def finish() -> list[ResultT]:
            for index, result in computed:
                if isinstance(result, Failure):
                    results[index] = on_failure(result.reason, *arguments[index])
                else:
                    self._solves.save(keys[index], result)
                    results[index] = result
            return [results[index] for index in range(len(arguments))]

        return finish

    def _compute(
        self, stage: str, task: Task, arguments: Sequence[tuple[Any, ...]], done: set[int]
    ) -> Iterator[tuple[int, Any]]:
        missing = {index: values for index, values in enumerate(arguments) if index not in done}
        self._progress.advance(stage, len(done), len(arguments))
        results = self._workers.for_stage(len(arguments)).stream(task, missing) if missing else ()

        def counted() -> Iterator[tuple[int, Any]]:
            for count, finished in enumerate(results, len(done) + 1):
                yield finished
                self._progress.advance(stage, count, len(arguments))

        return counted()


def _each(task: Callable[[float], Position], angles_deg: Sequence[float]) -> list[Position]:
    return [task(angle) for angle in angles_deg]


def _solve_and_pack(
    task: Callable[[Sequence[float]], list[Position]], packer: Packer, angles_deg: Sequence[float]
) -> list[tuple[Position, dict[str, bytes]]]:
    return [packer(position) for position in task(angles_deg)]
