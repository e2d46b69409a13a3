"""A meter's labels over time. A new tenant or parent starts a new series, and the old one ends."""

import math
from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from exporter.billing.archive import Archive, Tracks
from exporter.billing.hours import joined
from exporter.billing.period import Period
from exporter.billing.readings import HOUR, Key, Source


class Span(NamedTuple):
    # The time of the last sample with the labels before.
    after: float
    labels: dict[str, str]


def labels_at(spans: list[Span], moment: float) -> dict[str, str]:
    """The labels that hold just after a time."""
    return next((span.labels for span in reversed(spans) if span.after <= moment), {})


def find_spans(
    archive: Archive, metric: str, key: Key, tracks: Tracks, period: Period, keep: Callable[[str], bool]
) -> list[Span]:
    """The first span has always held. Only the labels whose names `keep` takes are looked at."""

    def kept(source: Source) -> Source:
        return tuple(pair for pair in source if keep(pair[0]))

    versions = {source: kept(source) for source, track in tracks.items() if track.times[-1] > period.start}
    if len(set(versions.values())) < 2:
        return [Span(-math.inf, dict(labels)) for labels in set(versions.values())]
    hours: dict[float, set[Source]] = {}
    for source, labels in versions.items():
        for moment in tracks[source].times:
            if moment > period.start:
                hours.setdefault(moment, set()).add(labels)
    times = sorted(hours)
    changes = [(then - HOUR, now) for then, now in pairwise(times) if hours[then] != hours[now]]
    ends = [(moment - HOUR, moment) for moment in (times[0], times[-1]) if len(hours[moment]) > 1]
    windows = joined((max(after - 1, period.start), until) for after, until in (*changes, *ends))
    seen = {
        (moment, labels)
        for moment in times
        if not any(after < moment <= until for after, until in windows)
        for labels in hours[moment]
    }
    for window in windows:
        seen.update(
            (each.time, kept(each.source)) for each in archive.raw(metric, *window, {key}).get(key, [])
        )
    return _spans(sorted(seen))


def _spans(seen: list[tuple[float, Source]]) -> list[Span]:
    """While two replicas run with old and new labels, the old ones hold."""
    times: dict[Source, list[float]] = {}
    for moment, labels in seen:
        times.setdefault(labels, []).append(moment)
    spans = [Span(-math.inf, dict(labels)) for _, labels in seen[:1]]
    for moment, labels in seen:
        if dict(labels) != spans[-1].labels:
            own = times[tuple(spans[-1].labels.items())]
            at = bisect_right(own, moment)
            if own[at - 1] < moment and (at == len(own) or own[at] - moment > HOUR):
                spans.append(Span(own[at - 1], dict(labels)))
    return spans
