"""Say where a log does not reach back as far as the user asked."""

import heapq
import logging
import math
from collections import defaultdict
from itertools import pairwise

from exporter.history.family import Trace
from exporter.history.times import iso

log = logging.getLogger(__name__)

_DAY, _LISTED = 86400, 8


class LateStarts:
    def __init__(self, since: float) -> None:
        self._since = since
        # By the day on which the log starts, so that many circuits make one line.
        self._starts: dict[float, dict[str, float]] = defaultdict(dict)

    def note(self, trace: Trace) -> None:
        times = heapq.nsmallest(10, {moment for moment, _ in trace.samples})
        period = min((later - earlier for earlier, later in pairwise(times)), default=_DAY)
        # It is late only if an earlier record would have been wanted.
        if times and times[0] - period >= self._since > -math.inf:
            self._starts[times[0] // _DAY].setdefault(trace.point.circuit(trace.unit.number), times[0])

    def warn(self, title: str) -> None:
        for _, starts in sorted(self._starts.items()):
            circuits = list(filter(None, starts))
            listed = ", ".join(circuits[:_LISTED]) + " and more" * bool(circuits[_LISTED:])
            whose = f" of circuit{'s' * (len(circuits) > 1)} {listed}" if circuits else ""
            start = iso(min(starts.values()))
            log.warning("%s: a log%s starts at %s, which is after --since", title, whose, start)
