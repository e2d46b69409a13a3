"""The requests that recur, each with its place in the slow interval."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from exporter.collector.readings import Batch
from exporter.registers.fields import Span

# Multiples of the golden ratio stay evenly spread over 0 to 1, however many are taken.
PHASES = (index * 0.6180339887 % 1 for index in count())


@dataclass(slots=True, eq=False)
class Step:
    """One request that recurs. One to a main unit may bring the readings of several sub-meters."""

    span: Span
    batches: tuple[Batch, ...]
    # 0 until the step's first turn.
    due: float = 0.0
    read_at: float = 0.0
    phase: float = field(default_factory=lambda: next(PHASES))

    def fail(self) -> None:
        for batch in self.batches:
            batch.fail()

    @property
    def has_counters(self) -> bool:
        return any(reading.guard for batch in self.batches for reading in batch.readings)

    @property
    def values(self) -> Iterator[Span]:
        for batch in self.batches:
            yield from batch.read.values


def carried_over(earlier: list[Step], steps: list[Step]) -> list[Step]:
    """The steps, keeping the earlier one, and so its turn, wherever it does the same."""

    def work(step: Step) -> object:
        return step.span, tuple(batch.readings for batch in step.batches)

    known = {work(step): step for step in earlier}
    return [known.get(work(step), step) for step in steps]
