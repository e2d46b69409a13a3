"""What Prometheus already holds of a meter, and the part of a download that it lacks."""

import json
import logging
import math
import time
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from exporter.config.site import MeterConfig
from exporter.history.download import LoggedSeries
from exporter.history.falls import Sample
from exporter.history.gaps import Stretch, fillings
from exporter.history.session import LogError
from exporter.profiles.health import UP
from exporter.prometheus.client import Prometheus, selector

log = logging.getLogger(__name__)

Labels = Mapping[str, str]

# Prometheus sums the live samples up in stretches of this many seconds; a year of them is too much to fetch.
STRETCH = 300
# How long before the log's first sample a live one is looked for.
_LOOK_BACK = 7 * 86400
# Two series are side by side, and not one after the other, if they share more stretches than a restart takes.
_HANDOVER = 3
_ENERGY = "meter_active_energy_imported_watthours_total"


class LiveSeries:
    def __init__(self, prometheus: Prometheus, config: MeterConfig, chosen: Labels) -> None:
        """`chosen` narrows the live series down. Raises LogError or PrometheusError, before any download."""
        self._prometheus, self._config, self._chosen = prometheus, config, chosen
        # The site file's labels are not asked for, since they may have been others in the past.
        of_circuits = (name for circuit in config.circuits.values() for name in circuit.labels)
        self._user_labels = {*config.labels, *of_circuits} - chosen.keys()
        self._target = self._find_target()

    def lacking(
        self, found: Sequence[LoggedSeries], on_progress: Callable[[float], None]
    ) -> list[LoggedSeries]:
        """What fits into the gaps, under the labels of the live series."""
        fitted: list[LoggedSeries] = []
        for done, series in enumerate(found, 1):
            fitted += self._fit(series)
            on_progress(done / len(found))
        return fitted

    def _find_target(self) -> Labels:
        """The labels that the scrape adds, for a logged series that has no live one."""
        wanted, now = {"meter": self._config.name, **self._chosen}, time.time()
        up, energy = (selector(name, wanted) for name in (UP.name, _ENERGY))
        for query in up, f"last_over_time({up}[5y])", f"last_over_time({energy}[5y])":
            if not (found := [each.labels for each in self._prometheus.query(query, now)]):
                continue
            ours = [each for each in found if self._is_as_in_site_file(each)] or found
            if query is up and ours[1:]:
                raise _several(ours)
            own = {"__name__", "meter", "circuit", *self._user_labels}
            return {name: value for name, value in ours[0].items() if name not in own}
        if not {"job", "instance"} <= self._chosen.keys():
            raise LogError(
                f"Prometheus has no series {selector('', wanted)} to take `job` and `instance` from."
                " Let it scrape the exporter first, or give both with --label."
            )
        return {}

    def _is_as_in_site_file(self, labels: Labels) -> bool:
        return self._config.labels_of(labels.get("circuit", "")).items() <= labels.items()

    def _fit(self, series: LoggedSeries) -> Iterable[LoggedSeries]:
        name, misfits = series.metric.name, 0
        parts: dict[tuple[tuple[str, str], ...], list[Sample]] = defaultdict(list)
        logged = zip(series.times, series.values, strict=True)
        for filling in fillings(logged, self._stretches(series), series.metric.type == "counter"):
            parts[tuple((filling.labels or {**self._target, **series.labels}).items())] += filling.samples
            # The lag of live samples may cost one at each end of a gap.
            misfits += filling.misfits if filling.misfits > 2 else 0
        if misfits:
            why = "which would make the live total fall"
            log.warning("%s: left out %d samples in gaps, %s", selector(name, series.labels), misfits, why)
        for labels, samples in parts.items():
            if samples:
                times, values = (array("d", part) for part in zip(*samples, strict=True))
                yield replace(series, labels=dict(labels), times=times, values=values)

    def _stretches(self, series: LoggedSeries) -> list[Stretch]:
        """Of every live series that has been this one, from before the log's start until now."""
        name = series.metric.name
        wanted = {label: value for label, value in series.labels.items() if label not in self._user_labels}
        chosen = f"{selector(name, {'circuit': '', **wanted, **self._chosen})}[{STRETCH}s]"
        start = math.floor((series.times[0] - _LOOK_BACK) / STRETCH) * STRETCH

        def summed_up(function: str, end: float) -> dict[frozenset[tuple[str, str]], dict[float, float]]:
            found = self._prometheus.query_range(f"{function}_over_time({chosen})", start, end, STRETCH)
            # Only `last_over_time` keeps the name.
            return {
                frozenset(labels.items() - {("__name__", name)}): dict(values) for labels, values in found
            }

        end = time.time() + STRETCH
        lowest, lasts = summed_up("min", end), summed_up("last", end)
        each_series = []
        for key, values in lasts.items():
            labels, lows = dict(sorted(key)), lowest.get(key, {})
            each_series.append(
                [Stretch(at - STRETCH, at, lows.get(at, last), last, labels) for at, last in values.items()]
            )
        return self._joined(each_series)

    def _joined(self, each_series: list[list[Stretch]]) -> list[Stretch]:
        """One after the other. Of two side by side, one must be another site's, by its labels."""
        by_end: dict[float, Stretch] = {}
        # A series that ends later comes later, so a shared stretch is continued under its labels.
        in_order = sorted(each_series, key=lambda s: (not self._is_as_in_site_file(s[0].labels), s[-1].end))
        for stretches in in_order:
            labels = stretches[0].labels
            shared = [by_end[each.end] for each in stretches if each.end in by_end]
            if len(shared) > _HANDOVER:
                if self._is_as_in_site_file(shared[0].labels) and not self._is_as_in_site_file(labels):
                    continue
                raise _several([shared[0].labels, labels])
            for stretch in stretches:
                other = by_end.get(stretch.end, stretch)
                lowest, last = min(stretch.lowest, other.lowest), max(stretch.last, other.last)
                by_end[stretch.end] = stretch._replace(lowest=lowest, last=last)
        return [by_end[end] for end in sorted(by_end)]


def _several(label_sets: Sequence[Labels]) -> LogError:
    one, other = label_sets[:2]
    differing = sorted(name for name in {*one, *other} if one.get(name) != other.get(name))
    name = "instance" if "instance" in differing else differing[0]
    choices = " or ".join(f"--label {name}={json.dumps(each.get(name, ''))}" for each in (one, other))
    return LogError(f"Prometheus has several series of it side by side. Choose one: {choices}.")
