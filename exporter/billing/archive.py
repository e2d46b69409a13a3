"""What a report asks of Prometheus.

A month of raw samples is too much to fetch. So the server gives one value an hour, and raw samples
are fetched only at the boundaries and where something happened.
"""

import math
import re
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from multiprocessing.pool import ThreadPool
from typing import TypeVar

from exporter.billing.readings import DAY, FRESH, HOUR, Key, Reading, Source
from exporter.prometheus.client import Prometheus, Series, selector

Item = TypeVar("Item")
Result = TypeVar("Result")

SITE_LABELS = ("job", "site")
LOOK_BACK_DAYS = 3660

_HOURS_IN_A_QUERY = 96
_QUERIES_AT_ONCE = 3
# For more meters than this, a query names none.
_MOST_NAMES = 300


@dataclass
class Track:
    """One series' value at each hour that has one."""

    times: "array[float]" = field(default_factory=lambda: array("d"))
    values: "array[float]" = field(default_factory=lambda: array("d"))


Tracks = dict[Source, Track]


@dataclass(frozen=True)
class Archive:
    prometheus: Prometheus
    # The labels that tell apart two meters of one name.
    site_labels: Sequence[str] = SITE_LABELS
    only: Mapping[str, str] = field(default_factory=dict)
    look_back: float = LOOK_BACK_DAYS * DAY
    # Is told what is being done, how many steps of it are done, and how many there are.
    on_progress: Callable[[str, int, int], None] = lambda *_: None

    def instant(
        self, template: str, metric: str, at: float, keys: Collection[Key] | None = None
    ) -> dict[Key, list[Source]]:
        """The series that a query gives. The template has `{}` where the selector belongs."""
        found: dict[Key, list[Source]] = {}
        answer = self.prometheus.query(template.format(self._select(metric, keys)), at)
        for key, source, _ in self._keyed(answer, keys):
            found.setdefault(key, []).append(source)
        return found

    def present(
        self, metric: str, after: float, until: float, keys: Collection[Key] | None = None
    ) -> dict[Key, list[Source]]:
        return self.instant(f"last_over_time({{}}[{math.ceil(until - after)}s])", metric, until, keys)

    def hourly(
        self, template: str, metric: str, start: float, end: float, keys: Collection[Key] | None = None
    ) -> dict[Key, Tracks]:
        """A query at each whole hour, and at `end`. Some servers would move other steps to whole hours."""
        query, last = template.format(self._select(metric, keys)), int(end // HOUR * HOUR)
        length = _HOURS_IN_A_QUERY * HOUR

        def ask(first: int | None) -> list[Series]:
            if first is None:
                return self.prometheus.query(query, end)
            return self.prometheus.query_range(query, first, min(first + length - HOUR, last), HOUR)

        pieces = [*range(int(start // HOUR * HOUR), last + 1, length), *([None] if end > last else [])]
        found: dict[Key, Tracks] = {}
        for answer in self.each(f"Reading {metric.removeprefix('meter_').replace('_', ' ')}", ask, pieces):
            for key, source, series in self._keyed(answer, keys):
                if samples := [sample for sample in series.samples if math.isfinite(sample[1])]:
                    track = found.setdefault(key, {}).setdefault(source, Track())
                    track.times.extend([moment for moment, _ in samples])
                    track.values.extend([value for _, value in samples])
        return found

    def raw(self, metric: str, after: float, until: float, keys: Collection[Key]) -> dict[Key, list[Reading]]:
        """In order of time."""
        found: dict[Key, list[Reading]] = {}
        piece = max(HOUR, 30 * DAY // len(keys))
        answer = self.prometheus.samples(self._select(metric, keys), after, until, piece)
        for key, source, series in self._keyed(answer, keys):
            if readings := [
                Reading(at, value, source) for at, value in series.samples if math.isfinite(value)
            ]:
                found.setdefault(key, []).extend(readings)
        return {key: sorted(readings) for key, readings in found.items()}

    def last_readings(self, metric: str, at: float, keys: Collection[Key]) -> dict[Key, list[Reading]]:
        """Each total's last few readings at or before a time, however long ago they were."""
        found = self.raw(metric, at - FRESH, at, keys) if keys else {}
        missing, until, length = set(keys) - found.keys(), at - FRESH, float(HOUR)
        while missing and until > (earliest := max(0, at - self.look_back)):
            after = max(until - length, earliest)
            if here := self.present(metric, after, until, missing).keys():
                found |= self._narrow(metric, after, until, set(here))
            missing, until, length = missing - found.keys(), after, length * 8
        return found

    def each(self, title: str, work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """A few at once, in order. Unlike an executor's, this pool's threads do not hold up Ctrl-C."""
        with ThreadPool(_QUERIES_AT_ONCE) as pool:
            for done, result in enumerate(pool.imap(work, items), 1):
                self.on_progress(title, done, len(items))
                yield result

    def _narrow(self, metric: str, after: float, until: float, keys: set[Key]) -> dict[Key, list[Reading]]:
        """Halve a span until each total's last readings are within an hour."""
        if not keys:
            return {}
        if until - after <= HOUR:
            return self.raw(metric, after - FRESH, until, keys)
        middle = (after + until) // 2
        late = set(self.present(metric, middle, until, keys))
        return self._narrow(metric, after, middle, keys - late) | self._narrow(metric, middle, until, late)

    def _select(self, metric: str, keys: Collection[Key] | None) -> str:
        chosen = selector(metric, self.only)
        if keys is None or len(meters := {key.meter for key in keys}) > _MOST_NAMES:
            return chosen
        names = {"meter": meters, "circuit": {key.circuit for key in keys}}
        patterns = [f"{label}=~`{_any_of(values)}`" for label, values in names.items()]
        return f"{chosen[:-1]}{',' if self.only else ''}{','.join(patterns)}}}"

    def _keyed(
        self, answer: list[Series], keys: Collection[Key] | None
    ) -> Iterator[tuple[Key, Source, Series]]:
        for series in answer:
            labels = series.labels
            site = tuple((name, labels[name]) for name in self.site_labels if name in labels)
            key = Key(site, labels.get("meter", ""), labels.get("circuit", ""))
            if key.meter and (keys is None or key in keys):
                yield key, tuple(sorted(pair for pair in labels.items() if pair[0] != "__name__")), series


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(re.sub(r"[^\w-]", lambda match: f"\\x{{{ord(match[0]):x}}}", text) for text in texts)
