"""What a total has read since it left its course."""

from dataclasses import dataclass

_REMEMBERED_STRAYS = 8


@dataclass(slots=True)
class Doubt:
    """Its run is the latest values that belong together: each repeats the last, or is just above it."""

    # The latest value that the total slid to, by steps of less than half. At first its last good value.
    level: float
    # The run's first value, and how long the total had been off its course by then.
    first: float = 0.0
    waited: float = 0.0
    began_at: float = 0.0
    polls: int = 0
    rises: int = 0
    latest: float = 0.0
    seen_at: float = 0.0
    rose_at: float = 0.0
    # Of the latest rise, for each second.
    pace: float = 0.0
    # The large rises that led up to the run, with no fall between them.
    leaps: tuple[float, ...] = ()
    # The first values of the latest runs.
    strays: tuple[float, ...] = ()
    # Polls since it began.
    age: int = 0
    # The value at which the user reloaded the site, and so vouched for it.
    vouched: float | None = None

    def begin_run(self, value: float, now: float, waited: float) -> None:
        # However long a value has been stuck, it is no more likely than when it first came.
        self.waited = 0 if value in self.strays else waited
        self.strays = (*self.strays[1 - _REMEMBERED_STRAYS :], value)
        self.first, self.began_at, self.polls, self.rises = value, now, 0, 0

    def note(self, value: float, now: float) -> None:
        if self.age and value > self.latest:
            self.pace = (value - self.latest) / max(now - self.rose_at, 1e-3)
        elif value < self.latest:
            self.pace = 0
        self.rises += value > max(self.first, self.latest)
        if value != self.latest or not self.age:
            self.rose_at = now
        self.latest, self.seen_at, self.polls, self.age = value, now, self.polls + 1, self.age + 1
