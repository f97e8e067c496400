"""What the runner offers to an analysis: a way to run its tasks and keep their results."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

from tribofem.records import Position

ResultT = TypeVar("ResultT")


class Work(Protocol):
    """Runs pure functions on all cores or a cluster, and stores each result for later runs.

    A result is known again by its stage, its arguments and the case, without the sweep, the output
    and the limits. A task must depend on nothing else. Arguments and results are JSON's types,
    tuples, arrays and dataclasses.
    """

    def ahead(self, task: Callable[[], None]) -> None:
        """Offer a task that only fills the cache. It may run beside the next stage, or never."""

    def map(
        self, stage: str, task: Callable[..., ResultT], arguments: Sequence[tuple[Any, ...]]
    ) -> list[ResultT]:
        """Return `task(*a)` for each `a`, or raise SolveError."""

    def start(
        self, stage: str, task: Callable[..., ResultT], arguments: Sequence[tuple[Any, ...]]
    ) -> Callable[[], list[ResultT]]:
        """Let a short `map` run beside the stages that follow. Return what waits for it."""

    def probes(
        self, task: Callable[..., Position], arguments: Sequence[tuple[float, ...]]
    ) -> list[Position]:
        """Solve positions without fields, each from its angle on; a failure gives `failed`."""

    def once(
        self, stage: str, compute: Callable[[], ResultT], shared: Sequence[object] = ()
    ) -> ResultT:
        """Store the outcome of several stages in their place. It may refer to `shared` objects."""

    def positions(
        self, task: Callable[[float], Position], angles_deg: Sequence[float]
    ) -> list[Position]:
        """Solve each angle and store its fields; a task that raises or crashes gives `failed`.

        The positions come back without `contacts` and `parts`, so memory stays flat.
        """

    def sequences(
        self,
        task: Callable[[Sequence[float]], list[Position]],
        groups_deg: Sequence[Sequence[float]],
    ) -> list[Position]:
        """Like `positions`, where one task solves a group of angles that share their work."""
